package dev.tickhouse.db;

import com.clickhouse.client.api.query.QuerySettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;

/** A {@code SELECT ... STREAM}. */
final class StreamingFeed<T> implements Feed<T> {
    /** ClickHouse ends the query before the client's socket would time out on a quiet stream. */
    private static final Duration LIFETIME = Duration.ofMinutes(4);

    private final Database database;
    private final StreamTable<T> table;

    /** Stands in the query's text so that KILL QUERY can find it: the embedded engine takes no query id. */
    private final String marker = "tail-" + UUID.randomUUID();

    StreamingFeed(Database database, StreamTable<T> table) {
        this.database = database;
        this.table = table;
    }

    @Override
    public void follow(Cursor after, Runnable connected, Consumer<List<Entry<T>>> consumer) {
        // The query before this one may live on, if it was the client's end that broke.
        release();
        connected.run();
        QuerySettings settings = new QuerySettings()
                .serverSetting("enable_streaming_queries", "1")
                .serverSetting("max_threads", "1")
                .serverSetting("max_execution_time", String.valueOf(LIFETIME.toSeconds()))
                // In microseconds. A quiet stream wakes this often to report progress; rows and a KILL wake it at once.
                .serverSetting("interactive_delay", "2000000")
                // Any of these, if the user's profile had it on, would hold rows back until more came.
                .serverSetting("http_wait_end_of_query", "0")
                .serverSetting("http_response_buffer_size", "0")
                .serverSetting("enable_http_compression", "0")
                .serverSetting("output_format_parallel_formatting", "0");
        long began = System.nanoTime();
        try {
            database.read(
                    table.streamQuery(after) + " AND '" + marker + "' != ''",
                    Map.of(),
                    settings,
                    rows -> forward(rows, consumer));
        } catch (DatabaseException e) {
            if (System.nanoTime() - began < LIFETIME.toNanos() / 2) {
                throw e;
            }
        }
    }

    @Override
    public void release() {
        database.execute("KILL QUERY WHERE position(query, '" + marker + "') > 0 AND query_id != queryID() ASYNC");
    }

    private void forward(RowReader rows, Consumer<List<Entry<T>>> consumer) {
        while (rows.hasRow()) {
            List<Entry<T>> batch = new ArrayList<>();
            do {
                batch.add(table.decode(rows));
                // A server that fails in mid-response writes its message into the body. Text has no zeros; a row ends
                // in them.
                if (rows.int64() != 0) {
                    throw new IllegalStateException("the response broke off with an error");
                }
            } while (rows.hasBufferedRow() && batch.size() < MAX_BATCH);
            consumer.accept(batch);
        }
    }
}
