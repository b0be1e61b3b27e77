/** The {@code where} of a stream task: parsed, checked, and written out again as null-safe SQL. No I/O. */
@org.jspecify.annotations.NullMarked
package dev.tickhouse.condition;
