/** Due slots in, messages out: exactly one for each slot. */
@NullMarked
package dev.tickhouse.trigger;

import org.jspecify.annotations.NullMarked;
