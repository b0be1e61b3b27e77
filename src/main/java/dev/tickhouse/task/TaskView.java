package dev.tickhouse.task;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A task with its next slot, if that is known. */
public record TaskView(Task task, @Nullable Instant nextSlot) {
    public String scheduleText() {
        TaskStream on = task.spec().on();
        String rows = on.stream() + (on.where().isEmpty() ? "" : " where " + on.where());
        if (task.spec().wakesOnRows()) {
            return "on each row of " + rows;
        }
        try {
            return task.slots().schedule().text() + (on.present() ? ", with the new rows of " + rows : "");
        } catch (IllegalArgumentException unreadable) {
            return task.spec().schedule();
        }
    }

    /** When the next {@code count} runs are due, as far as that is known. */
    public List<Instant> upcoming(int count) {
        return nextSlot == null ? List.of() : task.slots().upcoming(nextSlot, count);
    }
}
