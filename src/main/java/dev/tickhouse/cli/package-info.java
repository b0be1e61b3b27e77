/** The command line: a thin client of the HTTP API, and the command that serves it. */
@NullMarked
package dev.tickhouse.cli;

import org.jspecify.annotations.NullMarked;
