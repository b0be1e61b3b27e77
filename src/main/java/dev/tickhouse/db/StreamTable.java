package dev.tickhouse.db;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** Reads an append-only table in the order of its inserts. */
public final class StreamTable<T> {
    private final Database database;
    private final String table;
    private final String columns;
    private final String filter;
    private final Function<RowReader, T> decoder;

    /** Reads {@code columns} of the rows that pass {@code filter}, a constant SQL condition. */
    public StreamTable(Database database, String table, String columns, String filter, Function<RowReader, T> decoder) {
        this.database = database;
        this.table = table;
        this.columns = columns;
        this.filter = filter;
        this.decoder = decoder;
    }

    /** The place of the newest row. */
    public Cursor head() {
        String sql = """
                SELECT _block_number, _block_offset FROM %s
                ORDER BY _block_number DESC, _block_offset DESC LIMIT 1""";
        return database.queryFirst(sql.formatted(table), Map.of(), Cursor::read).orElse(Cursor.START);
    }

    /** Up to {@code limit} rows in ({@code after}, {@code through}] that also pass {@code condition}. */
    public List<Entry<T>> page(Cursor after, Cursor through, String condition, Map<String, ?> parameters, int limit) {
        String sql = """
                SELECT _block_number, _block_offset, %s FROM %s
                WHERE %s AND (%s) AND (%s)
                ORDER BY _block_number, _block_offset LIMIT %d""";
        return database.query(
                sql.formatted(columns, table, Cursor.between(after, through), filter, condition, limit),
                parameters,
                this::decode);
    }

    /** Starts handing every row after {@code after} to {@code consumer}, once and in order. */
    public Tail<T> tail(Cursor after, Consumer<List<Entry<T>>> consumer) {
        return new Tail<>(database, this, after, consumer);
    }

    String name() {
        return table;
    }

    String streamQuery(Cursor after) {
        return """
                SELECT _block_number, _block_offset, %s
                FROM %s STREAM CURSOR {'all': {'block_number': %d, 'block_offset': %d}}
                WHERE %s""".formatted(columns, table, after.block(), after.offset(), filter);
    }

    Entry<T> decode(RowReader row) {
        return new Entry<>(Cursor.read(row), decoder.apply(row));
    }
}
