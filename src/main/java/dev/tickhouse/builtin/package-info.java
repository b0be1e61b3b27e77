/** The routes that come with Tickhouse, other than the agent and steps. */
@NullMarked
package dev.tickhouse.builtin;

import org.jspecify.annotations.NullMarked;
