package dev.tickhouse.streamtask;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.stream.StreamEntry;
import dev.tickhouse.db.stream.StreamTable;
import dev.tickhouse.db.stream.Tail;
import dev.tickhouse.stream.Positions;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.support.Batcher;
import dev.tickhouse.support.Threads;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;

/** Reads {@code stream_rows} for stream tasks. Thread-safe. */
final class StreamRowStore {
    private static final int POSITIONS_PER_QUERY = 8_000;
    private static final int STREAMS_PER_QUERY = 200;
    private static final int ROWS_PER_PAGE = 50_000;

    /** What the tail reads of a row. */
    record RowSummary(StreamKey stream, int bytes) {}

    record RowContent(String data, List<String> causes) {}

    /** {@code from} and {@code to} bound when the rows were received, which spares reading the rest of the stream. */
    record RowRequest(StreamKey stream, List<Long> positions, Instant from, Instant to) {}

    private final Database database;
    private final StreamTable<RowSummary> table;
    private final Batcher<RowRequest, Map<Long, RowContent>> reads = new Batcher<>("stream-reader", this::readAll);
    private final Batcher<Long, Long> heads = new Batcher<>("stream-head", this::newestAfter);

    StreamRowStore(Database database) {
        this.database = database;
        this.table = new StreamTable<>(
                database,
                "stream_rows",
                "toString(owner), toString(stream), toUInt32(length(data))",
                "1",
                row -> new RowSummary(new StreamKey(row.string(), row.string()), row.int32()));
    }

    /** A position after every row so far, and before every later one. */
    long watermark() {
        return Positions.of(table.watermark());
    }

    Tail<RowSummary> tail(long after, Consumer<List<StreamEntry<RowSummary>>> consumer) {
        return table.tail(Positions.cursor(after), consumer);
    }

    /** The position of the newest row of any stream, or 0 if none is after {@code known}. Callers share a query. */
    long head(long known) {
        return Threads.await(heads.submit(List.of(known)));
    }

    /** For each of the streams that has a row in the range, the position of its newest. */
    Map<StreamKey, Long> newest(Set<StreamKey> streams, long after, long through) {
        String sql =
                "SELECT toString(owner), toString(stream), max(%1$s) FROM stream_rows WHERE %2$s AND %3$s AND %1$s <= %4$d GROUP BY owner, stream"
                        .formatted(Positions.SQL, Scan.IN_STREAMS, Positions.after(after), through);
        return streams.stream()
                .map(StreamKey::toString)
                .gather(Gatherers.windowFixed(STREAMS_PER_QUERY))
                .flatMap(some -> database
                        .query(
                                sql,
                                Map.of("streams", some),
                                row -> Map.entry(new StreamKey(row.string(), row.string()), row.int64()))
                        .stream())
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    /** Where a page of the stream's rows ends that has about {@code maxRows} and {@code maxBytes} at most. */
    long endOfPage(StreamKey stream, long after, long through, long maxRows, long maxBytes) {
        long rows = Math.clamp(maxRows, 1, ROWS_PER_PAGE);
        String sql = """
                SELECT position FROM (
                    SELECT position, row_number() OVER (ORDER BY position) AS rows, sum(bytes) OVER (ORDER BY position) AS total
                    FROM (SELECT %1$s AS position, length(data) AS bytes FROM stream_rows
                          WHERE %2$s AND %3$s AND position <= %4$d ORDER BY position LIMIT %5$d))
                WHERE rows = %5$d OR total >= %6$d ORDER BY position LIMIT 1""".formatted(Positions.SQL, Scan.IN_STREAMS, Positions.after(after), through, rows, maxBytes);
        return database.queryFirst(sql, Map.of("streams", List.of(stream.toString())), RowReader::int64)
                .orElse(through);
    }

    /** The rows in order, without those that have expired or were deleted. Callers share a query. */
    List<RowContent> read(RowRequest request) {
        Map<Long, RowContent> found = Threads.await(reads.submit(List.of(request)));
        return request.positions().stream()
                .map(found::get)
                .filter(Objects::nonNull)
                .toList();
    }

    private long newestAfter(List<Long> known) {
        String sql = "SELECT max(%s) FROM stream_rows WHERE %s"
                .formatted(Positions.SQL, Positions.after(Collections.min(known)));
        return database.query(sql, Map.of(), RowReader::int64).getFirst();
    }

    private Map<Long, RowContent> readAll(List<RowRequest> requests) {
        Map<Long, RowContent> found = new HashMap<>();
        List<RowRequest> group = new ArrayList<>();
        Set<Long> positions = new HashSet<>();
        for (RowRequest request : requests) {
            if (positions.size() + request.positions().size() > POSITIONS_PER_QUERY
                    || group.size() == STREAMS_PER_QUERY) {
                readInto(found, group, positions);
                group.clear();
                positions.clear();
            }
            group.add(request);
            positions.addAll(request.positions());
        }
        readInto(found, group, positions);
        return found;
    }

    private void readInto(Map<Long, RowContent> found, List<RowRequest> requests, Set<Long> positions) {
        String sql = """
                SELECT %1$s, data, causes FROM stream_rows
                WHERE %2$s AND received_at BETWEEN {from:DateTime64(3, 'UTC')} AND {to:DateTime64(3, 'UTC')}
                  AND %3$s AND %1$s IN %4$s""".formatted(
                        Positions.SQL, Scan.IN_STREAMS, Positions.after(Collections.min(positions) - 1), positions);
        Map<String, Object> parameters = Map.of(
                "streams",
                        requests.stream()
                                .map(request -> request.stream().toString())
                                .distinct()
                                .toList(),
                "from", Collections.min(requests.stream().map(RowRequest::from).toList()),
                "to", Collections.max(requests.stream().map(RowRequest::to).toList()));
        database.query(sql, parameters, row -> Map.entry(row.int64(), new RowContent(row.string(), row.strings())))
                .forEach(row -> found.put(row.getKey(), row.getValue()));
    }
}
