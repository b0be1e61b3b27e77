/** What a task can call. */
@NullMarked
package dev.tickhouse.route;

import org.jspecify.annotations.NullMarked;
