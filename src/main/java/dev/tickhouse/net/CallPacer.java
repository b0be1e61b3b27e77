package dev.tickhouse.net;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Lets a crowd of calls begin a few at a time. The next begins when one of the latest has ended, or is 50 ms old. So a fast
 * server is reached over few connections, and a slow one still gets 640 new calls a second for each core. Thread-safe.
 */
public final class CallPacer {
    private static final Duration HOLD = Duration.ofMillis(50);

    /** A call that has begun. */
    public final class PacedCall implements AutoCloseable {
        private final long began = System.nanoTime();

        @Override
        public void close() {
            ended(this);
        }
    }

    private final int atATime;
    private final long holdNanos;

    /** Keeps the waiting calls in order, so that only the first watches the time. */
    private final ReentrantLock turn = new ReentrantLock(true);

    /** Guarded by this object's lock. */
    private final SequencedSet<PacedCall> latest = new LinkedHashSet<>();

    /** Keeps each owner's waiting calls in order. An entry lives only as long as one of them waits. */
    private final LoadingCache<String, ReentrantLock> ofOwner =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build(_ -> new ReentrantLock(true));

    public CallPacer() {
        this(32 * Runtime.getRuntime().availableProcessors(), HOLD);
    }

    CallPacer(int atATime, Duration hold) {
        this.atATime = atATime;
        this.holdNanos = hold.toNanos();
    }

    /** As {@link #begin()}, but only one call of each owner stands in line, so owners take turns. */
    public PacedCall begin(String owner) throws InterruptedException {
        ReentrantLock own = ofOwner.get(owner);
        own.lockInterruptibly();
        try {
            return begin();
        } finally {
            own.unlock();
        }
    }

    public PacedCall begin() throws InterruptedException {
        turn.lockInterruptibly();
        try {
            return takePlace();
        } finally {
            turn.unlock();
        }
    }

    private synchronized PacedCall takePlace() throws InterruptedException {
        while (latest.size() >= atATime) {
            long left = latest.getFirst().began + holdNanos - System.nanoTime();
            if (left > 0) {
                TimeUnit.NANOSECONDS.timedWait(this, left);
            } else {
                latest.removeFirst();
            }
        }
        PacedCall call = new PacedCall();
        latest.add(call);
        return call;
    }

    private synchronized void ended(PacedCall call) {
        if (latest.remove(call)) {
            notifyAll();
        }
    }
}
