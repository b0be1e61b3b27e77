package dev.tickhouse.db.stream;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** Reads an append-only table in the order of its inserts. Thread-safe. */
public final class StreamTable<T> {
    private final Database database;
    private final String table;
    private final String columns;
    private final String filter;
    private final Function<RowReader, T> decoder;
    private final CommitWatermark watermark;

    /** Reads {@code columns} of the rows that pass {@code filter}, a constant SQL condition. */
    public StreamTable(Database database, String table, String columns, String filter, Function<RowReader, T> decoder) {
        this.database = database;
        this.table = table;
        this.columns = columns;
        this.filter = filter;
        this.decoder = decoder;
        this.watermark = new CommitWatermark(new TableParts(database, table));
    }

    /** The cursor of the newest row before which no other can still appear. */
    public Cursor head() {
        String sql = """
                SELECT _block_number, _block_offset FROM %s WHERE _block_number <= %d
                ORDER BY _block_number DESC, _block_offset DESC LIMIT 1""";
        return database.queryFirst(sql.formatted(table, watermark.advance()), Map.of(), Cursor::read)
                .orElse(Cursor.START);
    }

    /**
     * Up to {@code limit} rows in ({@code after}, {@code through}] that also pass {@code condition}. The range is complete
     * if {@code through} came from {@link #head} or from a tail.
     */
    public List<StreamEntry<T>> page(
            Cursor after, Cursor through, String condition, Map<String, ?> parameters, int limit) {
        String sql = """
                SELECT _block_number, _block_offset, %s FROM %s
                WHERE toInt64(splitByChar('_', _part)[3]) >= %d AND %s AND (%s) AND (%s)
                ORDER BY _block_number, _block_offset LIMIT %d""";
        // A part's name holds its last block, so older parts are not read at all.
        return database.query(
                sql.formatted(columns, table, after.block(), Cursor.between(after, through), filter, condition, limit),
                parameters,
                this::decode);
    }

    /** Starts handing every row after {@code after} to {@code consumer}, once and in order. */
    public Tail<T> tail(Cursor after, Consumer<List<StreamEntry<T>>> consumer) {
        Feed<T> streaming = new StreamingFeed<>(database, this);
        Feed<T> polling = new PollingFeed<>(database, this);
        return new Tail<>(table, () -> database.whyTailsPoll().isEmpty() ? streaming : polling, after, consumer);
    }

    /** A cursor after every row so far, and before every later one. Unlike {@link #head}, it reads no rows. */
    public Cursor watermark() {
        return new Cursor(watermark.advance(), Long.MAX_VALUE);
    }

    String streamQuery(Cursor after) {
        return """
                SELECT _block_number, _block_offset, %s, toInt64(0) AS end_of_row
                FROM %s STREAM CURSOR {'all': {'block_number': %d, 'block_offset': %d}}
                WHERE %s""".formatted(columns, table, after.block(), after.offset(), filter);
    }

    StreamEntry<T> decode(RowReader row) {
        return new StreamEntry<>(Cursor.read(row), decoder.apply(row));
    }
}
