/** The route that calls other routes in order, and passes their results on as data. */
@NullMarked
package dev.tickhouse.steps;

import org.jspecify.annotations.NullMarked;
