package dev.tickhouse.streamtask;

import dev.tickhouse.condition.RowCondition;
import dev.tickhouse.db.Database;
import dev.tickhouse.stream.Positions;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.streamtask.Watch.WatchState;
import dev.tickhouse.task.TaskStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;

/**
 * One query that matches a range of rows against many tasks' conditions. Its text has one branch for each shape, and
 * the constants come from {@code stream_conditions}. The limits keep it to a fraction of a second.
 */
final class Scan {
    static final long MAX_PAIRS = 1_000_000;
    static final long MAX_BYTES_READ = 200L << 20;
    private static final int MAX_SHAPES = 64;
    private static final int MAX_SQL = 90_000;
    private static final int MAX_STREAMS = 200;

    /** One owner's watches on one stream, and how many rows and bytes they have to look at. */
    record ScanPart(StreamKey stream, String owner, List<WatchState> watches, int conditions, long rows, long bytes) {}

    /** The condition that a row of {@code stream_rows} is in one of the streams of the parameter {@code streams}. */
    static final String IN_STREAMS = """
            (owner, stream) IN (SELECT splitByChar('/', name)[1], splitByChar('/', name)[2]
                                FROM (SELECT arrayJoin({streams:Array(String)}) AS name))""";

    private static final String QUERY = """
            SELECT task_id, stream_key, position, bytes, received_at, toBool(has(causes, task_id))
            FROM (SELECT concat(owner, '/', stream) AS stream_key, %1$s AS position, toUInt32(length(data)) AS bytes, received_at,
                         causes, if(stream = 'runs', JSONExtractString(data, 'task'), '') AS run_of%2$s
                  FROM stream_rows WHERE %3$s AND %4$s AND %1$s <= %5$d) AS r
            JOIN (SELECT toString(stream) AS stream_key, task_id, namespace, shape, numbers, texts, %6$s AS after
                  FROM stream_conditions FINAL
                  WHERE stream IN {streams:Array(String)} AND task_owner IN {owners:Array(String)} AND shape IN (%7$s)%8$s) AS c
            USING stream_key
            WHERE position > after AND (run_of = '' OR startsWith(run_of, namespace)) AND multiIf(%9$s, 0)
            ORDER BY position LIMIT %10$d BY task_id, stream_key
            SETTINGS query_plan_join_swap_table = 'false', join_algorithm = 'hash', use_query_condition_cache = 0, compile_expressions = 0""";

    private final List<ScanPart> parts = new ArrayList<>();
    private final Map<String, Long> shapes = new HashMap<>();
    private final Map<String, String> reads = new HashMap<>();
    private long size;
    private long pairs;
    private long bytes;
    private long copiedBytes;

    static Scan of(List<ScanPart> parts) {
        Scan scan = new Scan();
        parts.forEach(scan::add);
        return scan;
    }

    /** Takes from {@code watches} as many as have room in one query's text. */
    static List<WatchState> fitting(List<WatchState> watches) {
        Scan scan = new Scan();
        List<WatchState> taken = new ArrayList<>();
        for (WatchState watch : watches) {
            RowCondition condition = watch.condition();
            if (scan.shapes.containsKey(condition.sql())
                    || (scan.shapes.size() < MAX_SHAPES && scan.size + condition.size() <= MAX_SQL)) {
                scan.addShape(condition);
                taken.add(watch);
            }
        }
        return taken;
    }

    List<ScanPart> parts() {
        return parts;
    }

    /** Whether its work is within the limits. Its streams may still be too many for one query. */
    boolean isCheap() {
        return shapes.size() <= MAX_SHAPES
                && size <= MAX_SQL
                && pairs <= MAX_PAIRS
                && bytes * reads.size() + copiedBytes <= MAX_BYTES_READ;
    }

    /** Puts cheap scans together into as few queries as stay cheap. */
    static List<Scan> merge(List<Scan> scans) {
        List<Scan> merged = new ArrayList<>();
        for (Scan scan : scans) {
            for (List<ScanPart> some : scan.parts.stream()
                    .gather(Gatherers.windowFixed(MAX_STREAMS))
                    .toList()) {
                Scan last = merged.isEmpty() ? null : merged.getLast();
                if (last != null && last.hasRoomFor(of(some))) {
                    some.forEach(last::add);
                } else {
                    merged.add(of(some));
                }
            }
        }
        return merged;
    }

    /**
     * The matches among the rows after {@code after} and up to {@code through}, by task id. A task gets at most
     * {@link TaskStream#MAX_ROWS}. With {@code fromOwnCursors}, each watch's are those after its own position.
     */
    Map<String, List<Match>> run(Database database, long after, long through, boolean fromOwnCursors) {
        Map<String, WatchState> watches = new HashMap<>();
        parts.forEach(
                part -> part.watches().forEach(watch -> watches.put(watch.task().id(), watch)));
        String ids = fromOwnCursors ? join(watches.keySet(), id -> "'" + id + "'") : "";
        String sql = QUERY.formatted(
                Positions.SQL,
                RowCondition.columns(reads),
                IN_STREAMS,
                Positions.after(after),
                through,
                fromOwnCursors
                        ? "transform(task_id, [%s], [%s], toUInt64(0))"
                                .formatted(ids, join(watches.values(), WatchState::scanned))
                        : "0",
                join(shapes.values(), shape -> shape),
                fromOwnCursors ? " AND task_id IN (" + ids + ")" : "",
                join(
                        shapes.entrySet(),
                        shape -> "shape = %d, ifNull(%s, 0)".formatted(shape.getValue(), shape.getKey())),
                TaskStream.MAX_ROWS);
        Map<String, Object> parameters = Map.of(
                "streams",
                        parts.stream()
                                .map(part -> part.stream().toString())
                                .distinct()
                                .toList(),
                "owners", parts.stream().map(ScanPart::owner).distinct().toList());
        Map<String, List<Match>> matches = new HashMap<>();
        var _ = database.query(sql, parameters, row -> {
            WatchState watch = watches.get(row.string());
            String stream = row.string();
            Match match = new Match(row.int64(), row.int32(), row.int64(), row.bool());
            // The table may still have a task's condition for a stream that it has left.
            return watch != null
                    && watch.watch().stream.toString().equals(stream)
                    && matches.computeIfAbsent(watch.task().id(), _ -> new ArrayList<>())
                            .add(match);
        });
        return matches;
    }

    private boolean hasRoomFor(Scan other) {
        Scan both = new Scan();
        for (Scan scan : List.of(this, other)) {
            both.shapes.putAll(scan.shapes);
            both.reads.putAll(scan.reads);
            both.pairs += scan.pairs;
            both.bytes += scan.bytes;
            both.copiedBytes += scan.copiedBytes;
        }
        both.size = both.shapes.keySet().stream().mapToLong(String::length).sum()
                + RowCondition.columns(both.reads).length();
        return parts.size() + other.parts.size() <= MAX_STREAMS && both.isCheap();
    }

    private void add(ScanPart part) {
        parts.add(part);
        part.watches().forEach(watch -> addShape(watch.condition()));
        pairs += part.rows() * part.conditions();
        bytes += part.bytes();
        // The join copies a row's fields for each condition, and one field may be most of the row.
        copiedBytes += part.bytes() * part.conditions();
    }

    private void addShape(RowCondition condition) {
        if (!shapes.containsKey(condition.sql())) {
            shapes.put(condition.sql(), condition.shape());
            reads.putAll(condition.reads());
            size += condition.size();
        }
    }

    private static <T> String join(Collection<T> items, Function<T, Object> text) {
        return items.stream().map(text).map(Object::toString).collect(Collectors.joining(", "));
    }
}
