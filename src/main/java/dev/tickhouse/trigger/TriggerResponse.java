package dev.tickhouse.trigger;

import dev.tickhouse.task.NextSlot;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the clock is to append for one due row, and where the task goes next. With no fires, it appends nothing. */
public record TriggerResponse(
        String taskName,
        String owner,
        String prompt,
        List<Fire> fires,
        @Nullable NextSlot next) {
    public static final TriggerResponse NOTHING = new TriggerResponse("", "", "", List.of(), null);
}
