package dev.tickhouse.usersql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.support.Refusal;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Rewrites a result in the Native format for a client that named its {@code client_protocol_version}. Such a client
 * expects a header before each block and, from revision 54454, a byte before each column's data. The embedded engine
 * writes neither, and a column's length is written nowhere, so each column is walked by its type to find its end.
 */
final class NativeBlocks {

    /** Older clients would need each LowCardinality column decoded. */
    private static final int OLDEST = 54_405;

    private static final int WITH_SERIALIZATION_KIND = 54_454;

    /** Field 1, not an overflow block; field 2, no bucket; and the end of the fields. */
    private static final byte[] BLOCK_HEADER = {1, 0, 2, -1, -1, -1, -1, 0};

    private static final int NULL_VARIANT = 255;
    private static final long JSON_AS_STRING = 1;

    /** The name under which a Dynamic column keeps, as strings, the values of the types that it has no room for. */
    private static final String OTHER_TYPES = "SharedVariant";

    private final ByteBuffer in;

    private NativeBlocks(byte[] plain) {
        in = ByteBuffer.wrap(plain).order(ByteOrder.LITTLE_ENDIAN);
    }

    static byte[] forRevision(byte[] plain, int revision) {
        if (revision == 0) {
            return plain;
        } else if (revision < OLDEST) {
            throw new Refusal(
                    Refusal.Kind.MALFORMED, "client_protocol_version must be at least " + OLDEST + ", or be left out");
        }
        return new NativeBlocks(plain).rewrite(revision >= WITH_SERIALIZATION_KIND);
    }

    private byte[] rewrite(boolean withKind) {
        ByteArrayOutputStream out = new ByteArrayOutputStream(in.remaining() + 1024);
        while (in.hasRemaining()) {
            out.writeBytes(BLOCK_HEADER);
            int start = in.position();
            long columns = varint();
            long rows = varint();
            copy(start, out);
            for (long column = 0; column < columns; column++) {
                start = in.position();
                skip(varint());
                String type = string();
                copy(start, out);
                if (withKind) {
                    out.write(0);
                }
                start = in.position();
                if (rows > 0) {
                    skipData(readPrefix(NativeType.parse(type)), rows);
                }
                copy(start, out);
            }
        }
        return out.toByteArray();
    }

    /**
     * The versions and modes of all the nested types come before any data. Those of Dynamic and JSON say what the block
     * holds, so the result has the types that their data is laid out as.
     */
    private NativeType readPrefix(NativeType type) {
        String name = type.name();
        long version = Set.of("LowCardinality", "Variant", "Dynamic", "JSON").contains(name) ? in.getLong() : 0;
        if (name.equals("Dynamic")) {
            return readPrefix(new NativeType(
                    "Variant",
                    0,
                    Stream.concat(listedNames().stream(), Stream.of(OTHER_TYPES))
                            .sorted()
                            .map(variant -> NativeType.parse(variant.equals(OTHER_TYPES) ? "String" : variant))
                            .toList()));
        } else if (name.equals("JSON") && version == JSON_AS_STRING) {
            return NativeType.parse("String");
        } else if (name.equals("JSON")) {
            // The typed paths, the other paths that have a column, and the rest.
            List<NativeType> parts = new ArrayList<>(type.nested());
            parts.addAll(Collections.nCopies(listedNames().size(), NativeType.parse("Dynamic")));
            parts.add(NativeType.parse("Map(String, String)"));
            return readPrefix(new NativeType("Tuple", 0, parts));
        }
        return new NativeType(
                name, type.width(), type.nested().stream().map(this::readPrefix).toList());
    }

    /** The most that there may be, their number, and the names. */
    private List<String> listedNames() {
        var _ = varint();
        return LongStream.range(0, varint()).mapToObj(_ -> string()).toList();
    }

    private String string() {
        byte[] bytes = new byte[Math.toIntExact(varint())];
        in.get(bytes);
        return new String(bytes, UTF_8);
    }

    private void skipData(NativeType type, long rows) {
        if (rows == 0) {
            return;
        }
        switch (type.name()) {
            case "String" -> LongStream.range(0, rows).forEach(_ -> skip(varint()));
            case "Nullable" -> {
                skip(rows);
                skipData(type.nested().getFirst(), rows);
            }
            case "Array", "Map" -> {
                skip((rows - 1) * Long.BYTES);
                long elements = in.getLong();
                type.nested().forEach(part -> skipData(part, elements));
            }
            case "Tuple" -> type.nested().forEach(part -> skipData(part, rows));
            case "LowCardinality" -> {
                // The low byte of the flags gives the width of an index. A dictionary has no map of nulls.
                int indexBytes = 1 << (in.getLong() & 0xFF);
                NativeType key = type.nested().getFirst();
                skipData(key.name().equals("Nullable") ? key.nested().getFirst() : key, in.getLong());
                skip(in.getLong() * indexBytes);
            }
            case "Variant" -> {
                long[] counts = new long[NULL_VARIANT + 1];
                LongStream.range(0, rows).forEach(_ -> counts[Byte.toUnsignedInt(in.get())]++);
                for (int index = 0; index < type.nested().size(); index++) {
                    skipData(type.nested().get(index), counts[index]);
                }
            }
            default -> skip(rows * type.width());
        }
    }

    private long varint() {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = in.get();
            value |= (long) (next & 0x7F) << shift;
            if (next >= 0) {
                return value;
            }
        }
    }

    private void skip(long bytes) {
        in.position(Math.toIntExact(in.position() + bytes));
    }

    private void copy(int from, ByteArrayOutputStream out) {
        out.write(in.array(), from, in.position() - from);
    }
}
