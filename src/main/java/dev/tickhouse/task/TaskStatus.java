package dev.tickhouse.task;

import dev.tickhouse.support.Text;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Whether a task fires, and from when.
 *
 * @param scheduleRevision rises whenever the slots change; a trigger or a queued run with another value is stale
 * @param anchor what an {@code @every} counts from; null until the task is first enabled
 * @param firstSlot the first slot of this schedule revision, if it has any; that of a paused task ends its pause
 * @param scheduleError why the task cannot fire, or empty
 */
public record TaskStatus(
        TaskState state,
        int scheduleRevision,
        @Nullable Instant anchor,
        @Nullable Instant firstSlot,
        String scheduleError) {
    static final TaskStatus NEW = new TaskStatus(TaskState.PAUSED, 0, null, null, "");

    /** Stopped in the state {@code next}, with every pending slot made stale. */
    public TaskStatus stopped(TaskState next) {
        return new TaskStatus(next, scheduleRevision + 1, anchor, null, "");
    }

    /** Paused until the clock reaches {@code until}, or for good. */
    public TaskStatus paused(@Nullable Instant until) {
        return new TaskStatus(TaskState.PAUSED, scheduleRevision + 1, anchor, until, "");
    }

    public @Nullable Instant pausedUntil() {
        return state == TaskState.PAUSED ? firstSlot : null;
    }

    /** Active from {@code slot} on, or completed if there is none. */
    public TaskStatus armed(@Nullable Instant slot) {
        return slot == null
                ? stopped(TaskState.COMPLETED)
                : new TaskStatus(TaskState.ACTIVE, scheduleRevision + 1, anchor, slot, scheduleError);
    }

    /** Out of slots. The revision stays, so that runs still queued or retrying go on. */
    public TaskStatus exhausted() {
        return new TaskStatus(TaskState.COMPLETED, scheduleRevision, anchor, firstSlot, "");
    }

    public TaskStatus withError(String error) {
        return new TaskStatus(state, scheduleRevision, anchor, firstSlot, error);
    }

    public TaskStatus withAnchor(@Nullable Instant next) {
        return new TaskStatus(state, scheduleRevision, next, firstSlot, scheduleError);
    }

    public boolean orphan() {
        return state == TaskState.ACTIVE && !scheduleError.isEmpty();
    }

    /** The state as users see it. */
    public String label() {
        return orphan() ? "orphan" : Text.wire(state);
    }
}
