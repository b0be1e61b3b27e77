package dev.tickhouse.sqltask;

import dev.tickhouse.support.Threads;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/** Bounds how many queries of SQL tasks and backtests run at once. They take their turns in the order of arrival. */
public final class QueryPermits {
    private final Semaphore permits;

    QueryPermits(int count) {
        this.permits = new Semaphore(count, true);
    }

    public <T> T holding(Supplier<T> query) {
        try {
            permits.acquire();
        } catch (InterruptedException e) {
            throw Threads.cancelled();
        }
        try {
            return query.get();
        } finally {
            permits.release();
        }
    }
}
