package dev.tickhouse.db.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads values in ClickHouse's RowBinary format, in the order of the query's columns. */
public final class RowReader {
    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private final InputStream in;
    private final Function<Exception, RuntimeException> failure;
    private final byte[] buffer = new byte[1 << 15];
    private int position;
    private int limit;

    /** {@code failure} says what to throw when the stream cannot be read. */
    public RowReader(InputStream in, Function<Exception, RuntimeException> failure) {
        this.failure = failure;
        this.in = in;
    }

    public String string() {
        int length = length();
        if (length <= limit - position) {
            position += length;
            return length == 0 ? "" : new String(buffer, position - length, length, UTF_8);
        }
        byte[] bytes = new byte[length];
        for (int at = 0; at < length; ) {
            require();
            int piece = Math.min(length - at, limit - position);
            System.arraycopy(buffer, position, bytes, at, piece);
            position += piece;
            at += piece;
        }
        return new String(bytes, UTF_8);
    }

    public List<String> strings() {
        List<String> values = new ArrayList<>();
        for (int left = length(); left > 0; left--) {
            values.add(string());
        }
        return values;
    }

    public List<Long> int64s() {
        List<Long> values = new ArrayList<>();
        for (int left = length(); left > 0; left--) {
            values.add(int64());
        }
        return values;
    }

    /** A {@code Map(String, Int64)}. */
    public Map<String, Long> counts() {
        Map<String, Long> counts = new LinkedHashMap<>();
        for (int left = length(); left > 0; left--) {
            counts.put(string(), int64());
        }
        return counts;
    }

    public boolean bool() {
        return nextByte() != 0;
    }

    public int int32() {
        return (int) littleEndian(Integer.BYTES);
    }

    public long int64() {
        return littleEndian(Long.BYTES);
    }

    /** A {@code DateTime64(3)}. */
    public Instant instant() {
        return Instant.ofEpochMilli(int64());
    }

    public @Nullable Instant nullableInstant() {
        return bool() ? null : instant();
    }

    /** Waits for another row, or the end. */
    public boolean hasRow() {
        if (position == limit) {
            try {
                limit = Math.max(0, in.read(buffer));
            } catch (IOException | RuntimeException e) {
                throw failure.apply(e);
            }
            position = 0;
        }
        return position < limit;
    }

    /** Whether the start of another row has already arrived. */
    public boolean hasBufferedRow() {
        return position < limit;
    }

    private int length() {
        int length = 0;
        for (int shift = 0; ; shift += 7) {
            int next = nextByte();
            length |= (next & 0x7F) << shift;
            if (next < 0x80) {
                return length;
            }
        }
    }

    /** Only the lowest {@code bytes} of the result count. */
    private long littleEndian(int bytes) {
        if (limit - position >= Long.BYTES) {
            position += bytes;
            return (long) LONG.get(buffer, position - bytes);
        }
        long value = 0;
        for (int i = 0; i < bytes; i++) {
            value |= (long) nextByte() << (8 * i);
        }
        return value;
    }

    private int nextByte() {
        if (position == limit) {
            require();
        }
        return buffer[position++] & 0xFF;
    }

    private void require() {
        if (!hasRow()) {
            // A connection that breaks fails the read itself. This response is whole.
            throw new IllegalStateException("the response ended inside a row, so its decoder does not fit its columns");
        }
    }
}
