/** Schedule expressions and their next slot. Pure: no I/O and no clock. */
@NullMarked
package dev.tickhouse.schedule;

import org.jspecify.annotations.NullMarked;
