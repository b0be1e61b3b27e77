package dev.tickhouse.streamtask;

import dev.tickhouse.stream.StreamKey;

/** A row of {@code stream_cursors}: no row of the stream up to {@code position} still waits for a run of the task. */
record TaskCursor(String taskId, StreamKey stream, long position) {}
