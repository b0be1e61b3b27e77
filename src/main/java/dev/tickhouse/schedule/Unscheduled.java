package dev.tickhouse.schedule;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The schedule of a task that only data wakes. It has no slots of its own. */
public record Unscheduled() implements Schedule {
    @Override
    public @Nullable Instant next(Instant after, Instant anchor) {
        return null;
    }

    @Override
    public Stretch stretch(Instant first, Instant through, int keepLast) {
        return Stretch.ofOne(first, through, keepLast);
    }

    @Override
    public String text() {
        return "when a row matches";
    }

    @Override
    public Duration shortestGap() {
        return Duration.ofDays(36_500);
    }
}
