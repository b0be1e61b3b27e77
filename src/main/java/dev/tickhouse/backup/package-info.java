/** Copies a data directory to one file as of one instant, and back. */
@NullMarked
package dev.tickhouse.backup;

import org.jspecify.annotations.NullMarked;
