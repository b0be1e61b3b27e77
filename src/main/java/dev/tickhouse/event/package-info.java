/** The {@code events} stream: writing it, and fanning it out to listeners. */
@NullMarked
package dev.tickhouse.event;

import org.jspecify.annotations.NullMarked;
