/** Wires the parts into one server, and keeps it in order. */
@NullMarked
package dev.tickhouse.server;

import org.jspecify.annotations.NullMarked;
