package dev.tickhouse.server;

import dev.tickhouse.support.Threads;
import java.time.Duration;

/**
 * Gives memory back after heavy work. The serial collector would rather grow the heap than collect all of it, so a large
 * import would leave hundreds of megabytes of garbage resident for good.
 */
final class HeapTrimmer implements Upkeep.Chore {
    private static final long SMALL = 200L << 20;

    /** Less allocation than this between two looks means that nothing much is going on. */
    private static final long QUIET = 8L << 20;

    private long usedBefore;
    private long usedAfterTrim;

    @Override
    public void run() {
        long used = used();
        long tolerated = Math.max(SMALL, usedAfterTrim * 3 / 2);
        boolean quiet = Math.abs(used - usedBefore) < QUIET;
        if (used > (quiet ? tolerated : tolerated * 3)) {
            // The pause belongs between two ticks of the clock.
            Threads.pause(Duration.ofMillis(Math.floorMod(400 - System.currentTimeMillis(), 1_000)));
            System.gc();
            usedAfterTrim = used();
        }
        usedBefore = used();
    }

    private static long used() {
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }
}
