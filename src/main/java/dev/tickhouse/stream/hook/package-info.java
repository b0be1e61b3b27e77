/** Streams' secret URLs, and the signatures and delivery ids of those who send to them. */
@org.jspecify.annotations.NullMarked
package dev.tickhouse.stream.hook;
