package dev.tickhouse.server;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.support.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Repeats the chores that keep the database in step. They mend and tidy; none of them fires a task. */
final class Upkeep implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Upkeep.class);

    /** A chore may take this share of the time between its rounds, so a large database is not kept busy by them. */
    private static final int REST_PER_WORK = 100;

    @FunctionalInterface
    interface Chore {
        void run() throws IOException;
    }

    private final List<Thread> threads = new ArrayList<>();

    /** Does the chore now, in the background, and again each {@code period} or so. */
    void every(Duration period, String name, Chore chore) {
        threads.add(Threads.start(name, () -> {
            while (true) {
                long began = System.nanoTime();
                boolean done = attempt(name, chore);
                Duration rest = Duration.ofNanos(done ? (System.nanoTime() - began) * REST_PER_WORK : 0);
                Threads.pause(Collections.max(List.of(period, Collections.min(List.of(rest, period.multipliedBy(4))))));
            }
        }));
    }

    @CanIgnoreReturnValue
    static boolean attempt(String name, Chore chore) {
        try {
            chore.run();
            return true;
        } catch (CancellationException stopped) {
            throw stopped;
        } catch (DatabaseException e) {
            LOG.atLevel(e.answered() ? Level.WARN : Level.DEBUG).log("Could not {}: {}", name, e.getMessage());
        } catch (IOException | RuntimeException e) {
            LOG.warn("Could not {}", name, e);
        }
        return false;
    }

    @Override
    public void close() {
        threads.forEach(Thread::interrupt);
        threads.forEach(Threads::stop);
    }
}
