/** The HTTP and WebSocket API: thin adapters over the services. */
@NullMarked
package dev.tickhouse.http;

import org.jspecify.annotations.NullMarked;
