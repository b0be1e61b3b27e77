/** Posting rows to a stream: reading the body, the limits, idempotency keys and the insert. */
@org.jspecify.annotations.NullMarked
package dev.tickhouse.stream.post;
