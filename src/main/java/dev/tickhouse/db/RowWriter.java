package dev.tickhouse.db;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes values in ClickHouse's RowBinary format. Times are {@code DateTime64(3)}. */
public final class RowWriter {
    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private final OutputStream out;
    private final byte[] buffer = new byte[1 << 15];
    private final String[] lastStrings = new String[32];
    private final byte[][] lastBytes = new byte[32][];
    private int size;
    private int column;

    RowWriter(OutputStream out) {
        this.out = out;
    }

    @CanIgnoreReturnValue
    public RowWriter string(String value) {
        if (value.isEmpty()) {
            return bool(false);
        }
        byte[] bytes = encode(value);
        length(bytes.length);
        for (int at = 0; at < bytes.length; ) {
            makeRoom(1);
            int piece = Math.min(bytes.length - at, buffer.length - size);
            System.arraycopy(bytes, at, buffer, size, piece);
            size += piece;
            at += piece;
        }
        return this;
    }

    @CanIgnoreReturnValue
    public RowWriter strings(Collection<String> values) {
        length(values.size());
        values.forEach(this::string);
        return this;
    }

    /** A {@code Map(String, Int64)}. */
    @CanIgnoreReturnValue
    public RowWriter counts(Map<String, Long> counts) {
        length(counts.size());
        counts.forEach((name, count) -> string(name).int64(count));
        return this;
    }

    @CanIgnoreReturnValue
    public RowWriter bool(boolean value) {
        makeRoom(1);
        buffer[size++] = (byte) (value ? 1 : 0);
        return this;
    }

    @CanIgnoreReturnValue
    public RowWriter int32(int value) {
        return littleEndian(value, Integer.BYTES);
    }

    @CanIgnoreReturnValue
    public RowWriter int64(long value) {
        return littleEndian(value, Long.BYTES);
    }

    @CanIgnoreReturnValue
    public RowWriter instant(Instant value) {
        return int64(value.toEpochMilli());
    }

    @CanIgnoreReturnValue
    public RowWriter nullableInstant(@Nullable Instant value) {
        return value == null ? bool(true) : bool(false).instant(value);
    }

    void beginRow() {
        column = 0;
    }

    /** Most columns hold the very same string as in the row before. */
    @SuppressWarnings("ReferenceEquality")
    private byte[] encode(String value) {
        int at = column++ & (lastStrings.length - 1);
        if (lastStrings[at] != value) {
            lastStrings[at] = value;
            lastBytes[at] = value.getBytes(UTF_8);
        }
        return lastBytes[at];
    }

    void flush() {
        try {
            out.write(buffer, 0, size);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        size = 0;
    }

    private void length(int length) {
        makeRoom(5);
        int rest = length;
        for (; rest >= 0x80; rest >>>= 7) {
            buffer[size++] = (byte) (rest | 0x80);
        }
        buffer[size++] = (byte) rest;
    }

    private RowWriter littleEndian(long value, int bytes) {
        makeRoom(Long.BYTES);
        // All eight are written, and those beyond the value are then written over.
        LONG.set(buffer, size, value);
        size += bytes;
        return this;
    }

    private void makeRoom(int bytes) {
        if (size + bytes > buffer.length) {
            flush();
        }
    }
}
