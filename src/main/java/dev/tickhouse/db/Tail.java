package dev.tickhouse.db;

import com.clickhouse.client.api.query.QuerySettings;
import dev.tickhouse.support.Threads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A {@code SELECT ... STREAM} that reconnects at its cursor, so its consumer gets each row once. */
public final class Tail<T> implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Tail.class);
    private static final int MAX_BATCH = 2_000;
    private static final Duration RECONNECT_PAUSE = Duration.ofMillis(200);

    /** ClickHouse ends the query before the client's socket would time out on a quiet stream. */
    private static final Duration LIFETIME = Duration.ofMinutes(4);

    private final Database database;
    private final StreamTable<T> table;
    private final Consumer<List<Entry<T>>> consumer;

    /** Stands in the query's text so that KILL QUERY can find it: the embedded engine takes no query id. */
    private final String marker = "tail-" + UUID.randomUUID();

    private final Thread thread;
    private Cursor position;
    private volatile @Nullable String obstacle;

    Tail(Database database, StreamTable<T> table, Cursor after, Consumer<List<Entry<T>>> consumer) {
        this.database = database;
        this.table = table;
        this.position = after;
        this.consumer = consumer;
        this.thread = Threads.start(table.name() + "-tail", this::follow);
    }

    /** Why the database keeps refusing this tail, if it does. */
    public Optional<String> obstacle() {
        return Optional.ofNullable(obstacle);
    }

    @Override
    public void close() {
        Threads.stop(thread);
        try {
            kill();
        } catch (DatabaseException e) {
            LOG.debug("The tail of {} was not killed", table.name(), e);
        }
    }

    private void follow() {
        while (true) {
            QuerySettings settings = new QuerySettings()
                    .serverSetting("enable_streaming_queries", "1")
                    .serverSetting("max_threads", "1")
                    .serverSetting("max_execution_time", String.valueOf(LIFETIME.toSeconds()));
            long began = System.nanoTime();
            try {
                // The query before this one may live on, if it was the client's end that broke.
                kill();
                obstacle = null;
                database.read(
                        table.streamQuery(position) + " AND '" + marker + "' != ''", Map.of(), settings, this::forward);
            } catch (DatabaseException e) {
                if (System.nanoTime() - began < LIFETIME.toNanos() / 2) {
                    obstacle = "cannot tail " + table.name() + ": " + e.getMessage();
                    LOG.debug("The tail of {} broke", table.name(), e);
                    Threads.pause(RECONNECT_PAUSE);
                }
            }
        }
    }

    private void forward(RowReader rows) {
        while (rows.hasRow()) {
            List<Entry<T>> batch = new ArrayList<>();
            do {
                batch.add(table.decode(rows));
            } while (rows.hasBufferedRow() && batch.size() < MAX_BATCH);
            consumer.accept(batch);
            position = batch.getLast().cursor();
        }
    }

    private void kill() {
        database.execute("KILL QUERY WHERE position(query, '" + marker + "') > 0 AND query_id != queryID() ASYNC");
    }
}
