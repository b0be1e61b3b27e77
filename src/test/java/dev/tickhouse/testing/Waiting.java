package dev.tickhouse.testing;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Waiting on conditions. The limit only ends a test that has failed, so it is generous. */
public final class Waiting {
    /** Most polls are queries, so a wait that has outlasted this many goes on at a slower pace. */
    private static final int QUICK_POLLS = 8;

    private Waiting() {}

    public static ConditionFactory await() {
        return Awaitility.await()
                .atMost(Duration.ofSeconds(90))
                .pollDelay(Duration.ZERO)
                .pollInterval((poll, _) -> Duration.ofMillis(poll <= QUICK_POLLS ? 150 : 400))
                .pollInSameThread()
                .dontCatchUncaughtExceptions();
    }
}
