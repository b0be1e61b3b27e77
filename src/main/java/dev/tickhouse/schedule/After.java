package dev.tickhouse.schedule;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One slot an interval after each run ends. A preview shows it as if runs took no time. */
public record After(Duration interval) implements Schedule {
    public After {
        Durations.requireInterval(interval);
    }

    @Override
    public @Nullable Instant next(Instant after, Instant anchor) {
        return new Every(interval).next(after, anchor);
    }

    @Override
    public Stretch stretch(Instant first, Instant through, int keepLast) {
        return Stretch.ofOne(first, through, keepLast);
    }

    @Override
    public String text() {
        return Durations.inWords(interval) + " after the last run ends";
    }

    @Override
    public Duration shortestGap() {
        return interval;
    }
}
