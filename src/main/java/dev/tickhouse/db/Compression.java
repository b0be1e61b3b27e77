package dev.tickhouse.db;

import com.clickhouse.client.api.internal.CompressedBlockOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import net.jpountz.lz4.LZ4Factory;

/** ClickHouse's own framing of LZ4, which its Java driver asks for by default. */
public final class Compression {
    private static final int BLOCK = 1 << 16;

    private Compression() {}

    public static byte[] pack(byte[] bytes) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new CompressedBlockOutputStream.LZ4OutputStream(
                packed, LZ4Factory.safeInstance().fastCompressor(), BLOCK)) {
            out.write(bytes);
        }
        return packed.toByteArray();
    }
}
