package dev.tickhouse.task;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a task's runs behave. docs/policies.md explains each.
 *
 * @param maxRuns 0 for no limit
 * @param warnAfter 0 to never warn
 * @param breakAfter 0 to never break
 */
public record Policies(
        Missed missed,
        Duration grace,
        int maxCatchUp,
        Overlap overlap,
        Duration timeout,
        int retries,
        Duration retryBackoff,
        int priority,
        Duration jitter,
        @Nullable Instant startAt,
        @Nullable Instant endAt,
        int maxRuns,
        int warnAfter,
        int breakAfter) {
    /** What becomes of slots that passed while nothing could fire. */
    public enum Missed {
        RUN_ONCE,
        SKIP,
        RUN_ALL
    }

    /** What becomes of a slot while an earlier run of the task is unfinished. */
    public enum Overlap {
        SKIP,
        QUEUE,
        ALLOW,
        REPLACE
    }

    /** Only differences from these are stored, so changing one changes stored tasks. */
    public static final Policies DEFAULT = new Policies(
            Missed.RUN_ONCE,
            Duration.ofHours(1),
            100,
            Overlap.SKIP,
            Duration.ofMinutes(15),
            0,
            Duration.ofSeconds(10),
            0,
            Duration.ZERO,
            null,
            null,
            0,
            3,
            5);

    private static final Duration LONGEST_BACKOFF = Duration.ofHours(1);

    /** The wait after failed attempt number {@code attempt}: it doubles each time, up to an hour. */
    public Duration backoffAfter(int attempt) {
        Duration doubled = retryBackoff.multipliedBy(1L << Math.min(attempt - 1, 12));
        Duration cap = Collections.max(List.of(retryBackoff, LONGEST_BACKOFF));
        return Collections.min(List.of(doubled, cap));
    }

    boolean sameSlots(Policies other) {
        return jitter.equals(other.jitter)
                && Objects.equals(startAt, other.startAt)
                && Objects.equals(endAt, other.endAt)
                && maxRuns == other.maxRuns;
    }
}
