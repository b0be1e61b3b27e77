package dev.tickhouse.delivery;

import dev.tickhouse.support.Threads;
import dev.tickhouse.task.Target;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** The channels that a task has been given a target on, since this server started. Thread-safe. */
public final class ChannelDemand {
    private final Set<Target.ChannelType> wanted = ConcurrentHashMap.newKeySet();
    private final Semaphore changes = new Semaphore(0);

    void add(Target.ChannelType type) {
        if (wanted.add(type)) {
            changes.release();
        }
    }

    public boolean includes(Target.ChannelType type) {
        return wanted.contains(type);
    }

    public void awaitChange(Duration timeout) {
        Threads.block(() -> changes.tryAcquire(timeout.toNanos(), TimeUnit.NANOSECONDS));
    }
}
