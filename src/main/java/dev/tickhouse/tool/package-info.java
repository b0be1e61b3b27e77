/** The scheduler as tools for a language model. */
@NullMarked
package dev.tickhouse.tool;

import org.jspecify.annotations.NullMarked;
