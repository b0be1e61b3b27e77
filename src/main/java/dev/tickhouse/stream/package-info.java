/** Streams of JSON rows: who may read them, posting rows, and reading them back. */
@org.jspecify.annotations.NullMarked
package dev.tickhouse.stream;
