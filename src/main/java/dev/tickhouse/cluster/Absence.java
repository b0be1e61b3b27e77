package dev.tickhouse.cluster;

import java.time.Duration;
import java.util.Collections;
import java.util.List;

/**
 * For how long a faulty server stands aside. Only work shows whether it is well again, so it tries after a while, and waits
 * twice as long each time that the fault soon comes back. Times are those of {@link System#nanoTime}.
 */
final class Absence {
    private static final Duration LONGEST = Duration.ofMinutes(30);

    private final Duration first;
    private Duration length = Duration.ZERO;
    private long endsAt;

    Absence(Duration first) {
        this.first = first;
    }

    /** Returns how long it lasts. */
    Duration begin(long now) {
        boolean soonAgain = length.isPositive() && now - endsAt < LONGEST.toNanos();
        length = soonAgain ? Collections.min(List.of(length.multipliedBy(2), LONGEST)) : first;
        endsAt = now + length.toNanos();
        return length;
    }

    boolean over(long now) {
        return now - endsAt >= 0;
    }
}
