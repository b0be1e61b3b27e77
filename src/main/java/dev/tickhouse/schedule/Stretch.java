package dev.tickhouse.schedule;

import java.time.Instant;
import java.util.List;

/** How many slots lie in a period, and the last few of them, oldest first. */
public record Stretch(long count, List<Instant> last) {
    static final Stretch EMPTY = new Stretch(0, List.of());

    public Stretch {
        last = List.copyOf(last);
    }

    static Stretch ofOne(Instant slot, Instant through, int keepLast) {
        return slot.isAfter(through) ? EMPTY : new Stretch(1, keepLast > 0 ? List.of(slot) : List.of());
    }
}
