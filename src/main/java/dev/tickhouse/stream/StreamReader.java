package dev.tickhouse.stream;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.stream.CommittedBlocks;
import dev.tickhouse.db.stream.Cursor;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Threads;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lists streams and reads their rows, with the caller's rights. Any server can do so. Thread-safe. */
public final class StreamReader {
    /** A page ends with the row that takes it past this size. */
    public static final int MAX_PAGE_BYTES = 4 << 20;

    /** How many reads of one user may wait for a row at once. Each has a thread, and queries whenever any stream grows. */
    static final int MAX_WAITING = 100;

    private static final int ROWS_FOR_FIELDS = 100;
    private static final Duration POLL_INTERVAL = Duration.ofMillis(200);

    /** The runs have no block number that would show cheaply whether there is a new one. */
    private static final Duration RUNS_POLL_INTERVAL = Duration.ofSeconds(1);

    private static final String PAGE = """
            SELECT position, received_at, data
            FROM (SELECT position, received_at, data,
                         sum(length(data)) OVER (ORDER BY position %2$s ROWS UNBOUNDED PRECEDING) - length(data) AS bytes_before
                  FROM (SELECT position, received_at, data FROM (%1$s) WHERE position <= %3$d
                        ORDER BY position %2$s LIMIT %4$d))
            WHERE bytes_before < %5$d
            ORDER BY position %2$s""";

    /** Some rows, and the position after which a follower finds the next ones. */
    public record RowPage(List<StreamRow> rows, long next) {}

    /**
     * What a stream's recent rows look like.
     *
     * @param fields as {@link StreamFields#of} gives them
     * @param rows the newest first
     */
    public record StreamSample(Map<String, Set<String>> fields, List<StreamRow> rows) {}

    private record RowCount(long rows, @Nullable Instant last) {
        static RowCount read(RowReader row) {
            return new RowCount(row.int64(), row.nullableInstant());
        }
    }

    private final Database database;
    private final StreamCatalog catalog;
    private final CommittedBlocks blocks;
    private final Map<String, Integer> waiting = new ConcurrentHashMap<>();

    public StreamReader(Database database, StreamCatalog catalog) {
        this.database = database;
        this.catalog = catalog;
        this.blocks = new CommittedBlocks(database, "stream_rows");
    }

    /** The caller's own streams with {@code runs}, and then those shared with them. */
    public List<StreamSummary> streams(Caller caller) {
        return summaries(
                caller,
                readable(caller, caller.name()).stream()
                        .filter(key -> key.owner().equals(caller.name())
                                || catalog.store()
                                        .find(key)
                                        .filter(stream -> StreamCatalog.isSharedWith(caller, stream))
                                        .isPresent())
                        .toList());
    }

    /** Every stream that the caller may read, their own first. Of the built-in ones it has only that of {@code runsOf}. */
    public List<StreamKey> readable(Caller caller, String runsOf) {
        catalog.store().refresh();
        Stream<StreamRecord> candidates = caller.role().includes(Role.ADMIN)
                ? catalog.store().all()
                : Stream.concat(
                        catalog.store().of(caller.name()), catalog.store().sharedIn(caller.org()));
        return Stream.concat(
                        Stream.of(new StreamKey(runsOf, StreamKey.RUNS)),
                        candidates.map(StreamRecord::key).distinct())
                .filter(key -> catalog.mayRead(caller, key))
                .sorted(order(caller))
                .toList();
    }

    /** The order of {@link #readable}. */
    public static Comparator<StreamKey> order(Caller caller) {
        return Comparator.comparing((StreamKey key) -> !key.owner().equals(caller.name()))
                .thenComparing(StreamKey::owner)
                .thenComparing(StreamKey::name);
    }

    public StreamSummary summary(Caller caller, StreamKey key) {
        catalog.store().refresh();
        catalog.requireExisting(caller, key);
        return summaries(caller, List.of(key)).getFirst();
    }

    /** The keys are from {@link #readable}. */
    public List<StreamSummary> summaries(Caller caller, List<StreamKey> keys) {
        Map<StreamKey, RowCount> counts = new HashMap<>();
        database.queryByKeys(
                        """
                SELECT toString(owner), toString(stream), count(), maxOrNull(received_at) FROM stream_rows
                WHERE owner IN {owners:Array(String)} AND stream IN {keys:Array(String)}
                GROUP BY owner, stream""",
                        keys.stream()
                                .filter(key -> !key.builtIn())
                                .map(StreamKey::name)
                                .distinct()
                                .toList(),
                        Map.of(
                                "owners",
                                keys.stream().map(StreamKey::owner).distinct().toList()),
                        row -> Map.entry(new StreamKey(row.string(), row.string()), RowCount.read(row)))
                .forEach(count -> counts.put(count.getKey(), count.getValue()));
        return keys.stream()
                .map(key -> summarize(
                        caller,
                        key,
                        key.builtIn() ? countRuns(caller, key) : counts.getOrDefault(key, new RowCount(0, null))))
                .toList();
    }

    /** The fields of the stream's recent rows, and up to {@code rows} of those. It refuses a stream that does not exist. */
    public StreamSample sample(Caller caller, StreamKey key, int rows) {
        List<StreamRow> recent =
                peek(caller, key, Math.max(rows, ROWS_FOR_FIELDS)).rows();
        return new StreamSample(
                StreamFields.of(recent), recent.stream().limit(rows).toList());
    }

    /** The newest rows, newest first. */
    public RowPage peek(Caller caller, StreamKey key, int limit) {
        catalog.requireExisting(caller, key);
        List<StreamRow> rows = read(StreamSource.of(caller, key, 0), "DESC", end(key, Duration.ZERO), limit);
        return new RowPage(rows, rows.isEmpty() ? 0 : rows.getFirst().position());
    }

    /**
     * The rows after a position, oldest first. It waits up to {@code wait} for one, also if the stream is yet to be made.
     *
     * @param reader gives the caller with the rights that they have now, or refuses; it is asked before each look
     */
    public RowPage follow(Supplier<Caller> reader, StreamKey key, long after, int limit, Duration wait) {
        long deadline = System.nanoTime() + wait.toNanos();
        Caller caller = reader.get();
        RowPage page = look(caller, key, after, limit, Duration.ZERO);
        if (!page.rows().isEmpty() || wait.isZero()) {
            return page;
        }
        Duration interval = key.builtIn() ? RUNS_POLL_INTERVAL : POLL_INTERVAL;
        int others = waiting.merge(caller.name(), 1, Integer::sum) - 1;
        try {
            if (others >= MAX_WAITING) {
                throw new Refusal(
                        Refusal.Kind.TOO_MANY,
                        "wait",
                        "a user may have %d reads waiting for rows at once; try again when one has ended"
                                .formatted(MAX_WAITING));
            }
            while (page.rows().isEmpty() && deadline - System.nanoTime() > 0) {
                Threads.pause(Duration.ofNanos(Math.clamp(deadline - System.nanoTime(), 0, interval.toNanos())));
                page = look(reader.get(), key, page.next(), limit, interval);
            }
            return page;
        } finally {
            waiting.computeIfPresent(caller.name(), (_, count) -> count == 1 ? null : count - 1);
        }
    }

    private RowPage look(Caller caller, StreamKey key, long after, int limit, Duration maxAge) {
        catalog.require(caller, key);
        long end = end(key, maxAge);
        if (end <= after) {
            return new RowPage(List.of(), after);
        }
        List<StreamRow> rows = read(StreamSource.of(caller, key, after), "ASC", end, limit);
        return rows.isEmpty()
                ? new RowPage(rows, key.builtIn() ? after : end)
                : new RowPage(rows, rows.getLast().position());
    }

    /** The position up to which no further row can appear. One executor stores all of an owner's runs, in order. */
    private long end(StreamKey key, Duration maxAge) {
        return key.builtIn() ? Long.MAX_VALUE : Positions.of(new Cursor(blocks.last(maxAge) + 1, 0)) - 1;
    }

    private List<StreamRow> read(StreamSource source, String direction, long end, int limit) {
        List<StreamRow> rows = database.query(
                PAGE.formatted(source.sql(), direction, end, limit, MAX_PAGE_BYTES),
                source.parameters(),
                StreamRow::read);
        // A run whose write was repeated is there twice until its parts are merged.
        return rows.stream().distinct().toList();
    }

    private RowCount countRuns(Caller caller, StreamKey key) {
        StreamSource source = StreamSource.of(caller, key, 0);
        return database.query(
                        "SELECT count(), maxOrNull(received_at) FROM (" + source.sql() + ")",
                        source.parameters(),
                        RowCount::read)
                .getFirst();
    }

    private StreamSummary summarize(Caller caller, StreamKey key, RowCount count) {
        Optional<StreamRecord> stream = catalog.store().find(key);
        boolean writable = !key.builtIn() && catalog.mayChange(caller, key);
        return new StreamSummary(
                key,
                stream.filter(StreamRecord::shared).isPresent(),
                writable,
                stream.filter(_ -> writable)
                        .map(StreamRecord::hook)
                        .map(StreamHook::verify)
                        .orElse(null),
                stream.map(StreamRecord::createdAt).orElse(null),
                count.rows(),
                count.last());
    }
}
