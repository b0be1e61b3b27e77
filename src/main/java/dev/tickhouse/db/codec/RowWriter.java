package dev.tickhouse.db.codec;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Takes rows value by value, into columns that ClickHouse converts to the table's types. Times are {@code DateTime64(3)}. */
public final class RowWriter {
    private final int expectedRows;
    private Column[] columns = {};
    private int row = -1;
    private int column;

    RowWriter(int expectedRows) {
        this.expectedRows = expectedRows;
    }

    @CanIgnoreReturnValue
    public RowWriter string(String value) {
        next(Column.ColumnType.STRING).put(row, value);
        return this;
    }

    @CanIgnoreReturnValue
    public RowWriter strings(List<String> values) {
        next(Column.ColumnType.STRINGS).put(values);
        return this;
    }

    @CanIgnoreReturnValue
    public RowWriter int64s(List<Long> values) {
        next(Column.ColumnType.INT64S)
                .put(values.stream().mapToLong(Long::longValue).toArray());
        return this;
    }

    @CanIgnoreReturnValue
    public RowWriter float64s(List<Double> values) {
        next(Column.ColumnType.FLOAT64S)
                .put(values.stream().mapToLong(Double::doubleToLongBits).toArray());
        return this;
    }

    @CanIgnoreReturnValue
    public RowWriter counts(Map<String, Long> counts) {
        next(Column.ColumnType.COUNTS).put(counts);
        return this;
    }

    @CanIgnoreReturnValue
    public RowWriter bool(boolean value) {
        next(Column.ColumnType.BOOL).put(row, value ? 1 : 0);
        return this;
    }

    @CanIgnoreReturnValue
    public RowWriter int32(int value) {
        next(Column.ColumnType.INT32).put(row, value);
        return this;
    }

    @CanIgnoreReturnValue
    public RowWriter int64(long value) {
        next(Column.ColumnType.INT64).put(row, value);
        return this;
    }

    @CanIgnoreReturnValue
    public RowWriter instant(Instant value) {
        next(Column.ColumnType.INSTANT).put(row, value.toEpochMilli());
        return this;
    }

    @CanIgnoreReturnValue
    public RowWriter nullableInstant(@Nullable Instant value) {
        next(Column.ColumnType.NULLABLE_INSTANT).put(row, value == null ? Column.NULL : value.toEpochMilli());
        return this;
    }

    void beginRow() {
        row++;
        column = 0;
    }

    int rows() {
        return row + 1;
    }

    List<Column> columns() {
        return List.of(columns);
    }

    private Column next(Column.ColumnType type) {
        if (row == 0) {
            columns = Arrays.copyOf(columns, column + 1);
            columns[column] = new Column(type, expectedRows);
        }
        return columns[column++];
    }
}
