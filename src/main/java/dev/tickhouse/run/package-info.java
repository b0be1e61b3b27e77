/** The run state machine, its policies, and the executor that drives it. */
@NullMarked
package dev.tickhouse.run;

import org.jspecify.annotations.NullMarked;
