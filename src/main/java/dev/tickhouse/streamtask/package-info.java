/** Tasks that wait for the rows of a stream: matching rows, waking tasks, and giving each row to one run. */
@org.jspecify.annotations.NullMarked
package dev.tickhouse.streamtask;
