package dev.tickhouse.db.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.support.Bytes;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;

/** One column of an insert, in the Native format. Most hold one value all the way down, and those cost no work for each row. */
final class Column {
    static final long NULL = Long.MIN_VALUE;

    /** From this many rows on, one text is sent as a dictionary. */
    private static final int MANY = 100;

    /** Of a LowCardinality column: its indexes are bytes, and a dictionary comes with them. */
    private static final long BYTE_INDEXES_WITH_KEYS = 1 << 9 | 1 << 10;

    enum ColumnType {
        BOOL("Bool", 1),
        INT32("UInt32", Integer.BYTES),
        INT64("UInt64", Long.BYTES),
        INSTANT("DateTime64(3, 'UTC')", Long.BYTES),
        NULLABLE_INSTANT("Nullable(DateTime64(3, 'UTC'))", Long.BYTES),
        STRING("String", 0),
        STRINGS("Array(String)", 0),
        INT64S("Array(UInt64)", 0),
        FLOAT64S("Array(Float64)", 0),
        COUNTS("Map(String, Int64)", 0);

        private final String sql;
        private final int width;

        ColumnType(String sql, int width) {
            this.sql = sql;
            this.width = width;
        }
    }

    private final ColumnType type;
    private final int expectedRows;

    /** Which rows are null, or where each row's elements end. */
    private final Bytes shape = new Bytes(0);

    private final Bytes texts = new Bytes(0);
    private final Bytes numbers = new Bytes(0);
    private long elements;

    /** While true, every row has had the first one's value, which is written only once. */
    private boolean constant;

    private long firstNumber;
    private String firstText = "";

    Column(ColumnType type, int expectedRows) {
        this.type = type;
        this.expectedRows = expectedRows;
    }

    void put(int row, long value) {
        if (row == 0) {
            constant = true;
            firstNumber = value;
        } else if (constant) {
            if (value == firstNumber) {
                return;
            }
            spread(row);
        }
        if (type == ColumnType.NULLABLE_INSTANT) {
            shape.addNumber(value == NULL ? 1 : 0, 1);
            numbers.addNumber(value == NULL ? 0 : value, Long.BYTES);
        } else {
            numbers.addNumber(value, type.width);
        }
    }

    void put(int row, String value) {
        if (row == 0) {
            constant = true;
            firstText = value;
        } else if (constant) {
            if (value.equals(firstText)) {
                return;
            }
            spread(row);
        }
        addText(value, texts);
    }

    void put(List<String> values) {
        values.forEach(value -> addText(value, texts));
        endElements(values.size());
    }

    void put(long[] values) {
        for (long value : values) {
            numbers.addNumber(value, Long.BYTES);
        }
        endElements(values.length);
    }

    void put(Map<String, Long> counts) {
        if (!counts.isEmpty()) {
            counts.forEach((name, count) -> {
                addText(name, texts);
                numbers.addNumber(count, Long.BYTES);
            });
        }
        endElements(counts.size());
    }

    /** Once all the rows are in. */
    void writeTo(OutputStream out, String name, int rows) throws IOException {
        Bytes head = new Bytes(128);
        addText(name, head);
        if (constant && type == ColumnType.STRING && rows >= MANY) {
            long version = 1;
            long keys = 1;
            addText("LowCardinality(String)", head);
            head.addNumber(version, Long.BYTES);
            head.addNumber(BYTE_INDEXES_WITH_KEYS, Long.BYTES);
            head.addNumber(keys, Long.BYTES);
            addText(firstText, head);
            head.addNumber(rows, Long.BYTES);
            head.add(new byte[rows]);
            head.writeTo(out);
            return;
        }
        addText(type.sql, head);
        if (constant) {
            spread(rows);
        }
        for (Bytes part : List.of(head, shape, texts, numbers)) {
            part.writeTo(out);
        }
    }

    /** Gives the first value to the first {@code count} rows. */
    private void spread(int count) {
        constant = false;
        texts.expect(5L * texts.size() / 4 * expectedRows);
        numbers.expect((long) numbers.size() * expectedRows + Long.BYTES);
        for (Bytes part : List.of(shape, texts, numbers)) {
            part.repeat(count);
        }
    }

    private void endElements(int count) {
        elements += count;
        shape.addNumber(elements, Long.BYTES);
    }

    private static void addText(String text, Bytes to) {
        byte[] bytes = text.getBytes(UTF_8);
        to.addVarying(bytes.length);
        to.add(bytes);
    }
}
