/** Who is asking, and what they may see. */
@NullMarked
package dev.tickhouse.access;

import org.jspecify.annotations.NullMarked;
