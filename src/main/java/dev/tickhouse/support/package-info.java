/** Small pieces that every layer uses: ids, JSON, refusals and private files. */
@NullMarked
package dev.tickhouse.support;

import org.jspecify.annotations.NullMarked;
