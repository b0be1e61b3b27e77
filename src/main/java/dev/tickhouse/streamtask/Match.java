package dev.tickhouse.streamtask;

import java.time.Instant;

/** A row that passed a task's condition. {@code looped} says that a run of that same task led to it. */
record Match(long position, int bytes, long receivedAtMillis, boolean looped) {
    Instant receivedAt() {
        return Instant.ofEpochMilli(receivedAtMillis);
    }
}
