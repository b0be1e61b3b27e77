package dev.tickhouse.task;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A row of {@code schedule}. One without a slot ends its revision permanently. One with a slot and no due time is that
 * of a task that waits for rows: any later slot outranks it, and wakes the task.
 */
public record NextSlot(
        String taskId,
        int scheduleRevision,
        @Nullable Instant slot,
        @Nullable Instant dueAt) {
    public static NextSlot of(Task task, @Nullable Instant slot) {
        return new NextSlot(
                task.id(), task.status().scheduleRevision(), slot, slot == null ? null : Slots.dueAt(task, slot));
    }

    /** The row of a task that has nothing to fire after {@code slot}, until rows wake it. */
    public static NextSlot waiting(Task task, @Nullable Instant slot) {
        return new NextSlot(task.id(), task.status().scheduleRevision(), slot, null);
    }

    /** Where the task's schedule revision begins. Writing it again later is harmless: later slots outrank it. */
    public static NextSlot first(Task task) {
        Instant slot = task.status().firstSlot();
        if (task.status().pausedUntil() != null) {
            return new NextSlot(task.id(), task.status().scheduleRevision(), slot, slot);
        }
        return task.spec().wakesOnRows() ? waiting(task, slot) : of(task, slot);
    }
}
