package dev.tickhouse.schedule;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** When a task is due: a series of slots, each a whole second. Immutable and thread-safe. */
public sealed interface Schedule permits Cron, Every, After, Once, Unscheduled {
    /**
     * The first slot strictly after {@code after}, or null if there is none before the year 2200.
     *
     * @param anchor the whole second from which an interval counts; cron and one-shots ignore it
     */
    @Nullable
    Instant next(Instant after, Instant anchor);

    /** The first {@code count} slots strictly after {@code after}; fewer if the schedule runs out. */
    default List<Instant> upcoming(Instant after, Instant anchor, int count) {
        List<Instant> slots = new ArrayList<>();
        Instant slot = after;
        while (slots.size() < count) {
            slot = next(slot, anchor);
            if (slot == null) {
                break;
            }
            slots.add(slot);
        }
        return List.copyOf(slots);
    }

    /** Counts the slots from the slot {@code first} to {@code through}, both included, without visiting each. */
    Stretch stretch(Instant first, Instant through, int keepLast);

    /** The schedule in plain English, with the zone where it matters. */
    String text();

    /** The smallest distance between neighbouring slots, ignoring clock changes; 100 years for a single slot. */
    Duration shortestGap();
}
