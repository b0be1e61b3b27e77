package dev.tickhouse.support;

import java.time.Instant;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Judges an outside service by its calls: degraded after three failures in a row, until one succeeds. Thread-safe. */
public final class CallHealth {
    private static final int THRESHOLD = 3;

    /**
     * Why a service is degraded.
     *
     * @param summary the kind of failure, which holds nothing of any user's
     * @param error the last failure in full, for operators
     * @param since the first of the failures, if that is known
     */
    public record Degraded(
            String summary, String error, @Nullable Instant since) {}

    private final InstantSource clock;
    private final Set<String> counted = new HashSet<>();
    private @Nullable Instant since;
    private volatile int failures;
    private volatile @Nullable Degraded degraded;

    public CallHealth(InstantSource clock) {
        this.clock = clock;
    }

    /** Null while the service works. */
    public @Nullable Degraded degraded() {
        return degraded;
    }

    public void succeeded() {
        if (failures > 0) {
            restore(null);
        }
    }

    /** Neither text may hold a secret. */
    public synchronized void failed(String summary, String error) {
        if (failures == 0) {
            since = clock.instant();
        }
        failures = Math.min(failures + 1, THRESHOLD);
        if (failures == THRESHOLD) {
            degraded = new Degraded(summary, Text.abbreviate(error, 500), since);
        }
    }

    /** A failure that may be the fault of {@code source} alone, which therefore counts only once in a row. */
    public synchronized void failedFor(String source, String summary, String error) {
        if (failures < THRESHOLD && counted.add(source)) {
            failed(summary, error);
        }
    }

    /** Takes over a verdict from before. */
    public synchronized void restore(@Nullable Degraded verdict) {
        counted.clear();
        degraded = verdict;
        failures = verdict == null ? 0 : THRESHOLD;
        since = verdict == null ? null : verdict.since();
    }
}
