package dev.tickhouse.db;

import dev.tickhouse.support.Threads;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows a stream and reconnects at its cursor, so its consumer gets each row once. */
public final class Tail<T> implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Tail.class);
    private static final Duration RECONNECT_PAUSE = Duration.ofMillis(200);

    private final String table;
    private final Feed<T> feed;
    private final Consumer<List<Entry<T>>> consumer;
    private final Thread thread;
    private Cursor position;
    private volatile @Nullable String obstacle;

    Tail(String table, Feed<T> feed, Cursor after, Consumer<List<Entry<T>>> consumer) {
        this.table = table;
        this.feed = feed;
        this.position = after;
        this.consumer = consumer;
        this.thread = Threads.start(table + "-tail", this::follow);
    }

    /** Why the database keeps refusing this tail, if it does. */
    public Optional<String> obstacle() {
        return Optional.ofNullable(obstacle);
    }

    @Override
    public void close() {
        Threads.stop(thread);
        // A database that is frozen must not hold up a stop.
        Threads.join(Threads.start("tail-release", this::release), Duration.ofSeconds(1));
    }

    private void release() {
        try {
            feed.release();
        } catch (DatabaseException e) {
            LOG.debug("The tail of {} was not killed", table, e);
        }
    }

    private void follow() {
        while (true) {
            try {
                feed.follow(position, () -> obstacle = null, this::deliver);
            } catch (CancellationException stopped) {
                throw stopped;
            } catch (RuntimeException e) {
                obstacle = "cannot tail " + table + ": " + e.getMessage();
                LOG.debug("The tail of {} broke", table, e);
                Threads.pause(RECONNECT_PAUSE);
            }
        }
    }

    private void deliver(List<Entry<T>> batch) {
        consumer.accept(batch);
        position = batch.getLast().cursor();
    }
}
