package dev.tickhouse.trigger;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;

/** Whether a burst is still on its way to its runs and events, judged by how many rows the clock has brought lately. */
public final class Rush {
    /** About twice what a fire takes from the tick to its last event. */
    private static final Duration PER_ROW = Duration.ofNanos(40_000);

    /** So that a server which has been overloaded does not count as busy for as long again. */
    private static final Duration LONGEST = Duration.ofSeconds(10);

    private final InstantSource clock;
    private Instant until = Instant.EPOCH;

    public Rush(InstantSource clock) {
        this.clock = clock;
    }

    public synchronized void add(int rows) {
        Instant now = clock.instant();
        Instant end = (underWay() ? until : now).plus(PER_ROW.multipliedBy(rows));
        until = Collections.min(List.of(end, now.plus(LONGEST)));
    }

    public synchronized boolean underWay() {
        Instant now = clock.instant();
        // The second test fails once the machine's clock has stepped back.
        return until.isAfter(now) && !until.isAfter(now.plus(LONGEST));
    }
}
