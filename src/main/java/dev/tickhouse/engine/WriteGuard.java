package dev.tickhouse.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.support.Threads;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;

/**
 * Ends the engine as soon as one of its writes to a file has failed.
 *
 * <p>Unlike a ClickHouse server, libchdb only counts such a failure: it goes on to commit the torn part and reports
 * success. Ending before the answer is sent makes the failure a crash. The next start sets the torn part aside, and goes
 * back to the sources of a torn merge, which are kept for longer than {@link #WATCH_EVERY}.
 */
final class WriteGuard {
    /** EX_IOERR of sysexits.h. */
    static final int EXIT_STATUS = 74;

    private static final Duration WATCH_EVERY = Duration.ofSeconds(3);

    /** Gives no row until a write has failed. A sum would give 0, but would double the query's cost. */
    private static final ChdbConnection.EngineStatement FAILURES = ChdbConnection.EngineStatement.of(
            "SELECT value FROM system.events WHERE event = 'WriteBufferFromFileDescriptorWriteFailed'", Map.of());

    /** Every write waits for that query, and these halve its cost. */
    private static final ConnectionPool.Profile CHEAP = new ConnectionPool.Profile(
            "", Map.of("enable_analyzer", "0", "query_plan_enable_optimizations", "0", "max_threads", "1"));

    private final ConnectionPool pool;

    /** The failures at startup: on a full disk the status file fails, which must not keep the data from being read. */
    private final long atStart;

    WriteGuard(ConnectionPool pool) throws IOException {
        this.pool = pool;
        this.atStart = failures();
    }

    /** Returns only if every write so far has succeeded. */
    void check() throws IOException {
        if (failures() > atStart) {
            Chdb.exitNow(EXIT_STATUS);
        }
    }

    /** Never returns. It is for merges and scheduled queries, whose writes no request waits for. */
    void watch() throws IOException {
        while (true) {
            Threads.pause(WATCH_EVERY);
            try {
                check();
            } catch (EngineException e) {
                System.err.println(e.getMessage());
            }
        }
    }

    /** On a connection of its own, because a request's own settings may forbid or change the query. */
    private long failures() throws IOException {
        ByteArrayOutputStream count = new ByteArrayOutputStream();
        ChdbConnection connection = pool.take(CHEAP);
        try {
            connection.query(FAILURES, data -> Chdb.copy(data, count));
        } finally {
            pool.giveBack(CHEAP, connection);
        }
        return count.size() == 0 ? 0 : Long.parseLong(count.toString(UTF_8).strip());
    }
}
