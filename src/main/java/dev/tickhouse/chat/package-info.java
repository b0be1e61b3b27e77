/** What people write, through `messages` to the built-in agent, and its answers back through `events`. */
@NullMarked
package dev.tickhouse.chat;

import org.jspecify.annotations.NullMarked;
