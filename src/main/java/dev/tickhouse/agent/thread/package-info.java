/** What was said in earlier runs and chats. */
@NullMarked
package dev.tickhouse.agent.thread;

import org.jspecify.annotations.NullMarked;
