/** The SQL statements that create, show and change tasks, such as {@code CREATE TASK}. */
@org.jspecify.annotations.NullMarked
package dev.tickhouse.statement;
