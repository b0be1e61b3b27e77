package dev.tickhouse.trigger;

/** What caused a run. */
public enum Trigger {
    SCHEDULED,
    MANUAL,
    BACKFILL,
    /** Rows of a stream matched the task's condition. */
    STREAM;

    /** Whether the task fired by itself, as opposed to on request. */
    public boolean automatic() {
        return this == SCHEDULED || this == STREAM;
    }
}
