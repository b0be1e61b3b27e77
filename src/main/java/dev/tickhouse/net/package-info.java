/** Outgoing HTTP to addresses that users choose, kept away from the server's own network. */
@NullMarked
package dev.tickhouse.net;

import org.jspecify.annotations.NullMarked;
