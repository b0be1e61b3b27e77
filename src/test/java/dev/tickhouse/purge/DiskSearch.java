package dev.tickhouse.purge;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.luben.zstd.Zstd;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import net.jpountz.lz4.LZ4Factory;

/** Searches every file under a directory for a text, both as it is and with ClickHouse's compression undone. */
final class DiskSearch {
    private static final int CHECKSUM = 16;
    /** The method, the size with this header, and the size of the content. */
    private static final int HEADER = 9;

    private static final int PLAIN = 0x02;
    private static final int LZ4 = 0x82;
    private static final int ZSTD = 0x90;

    private DiskSearch() {}

    static List<Path> filesWith(String marker, Path directory) throws IOException {
        List<Path> found = new ArrayList<>();
        Files.walkFileTree(directory, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws IOException {
                try {
                    byte[] bytes = attributes.isRegularFile() ? Files.readAllBytes(file) : new byte[0];
                    if (new String(bytes, ISO_8859_1).contains(marker)
                            || unpack(bytes).contains(marker)) {
                        found.add(file);
                    }
                } catch (IOException e) {
                    return visitFileFailed(file, e);
                }
                return FileVisitResult.CONTINUE;
            }

            // The engine removes parts during the walk.
            @Override
            public FileVisitResult visitFileFailed(Path file, IOException failure) throws IOException {
                return failure instanceof NoSuchFileException
                        ? FileVisitResult.CONTINUE
                        : super.visitFileFailed(file, failure);
            }
        });
        return found;
    }

    /** The content of the compressed blocks that the file begins with. */
    private static String unpack(byte[] file) {
        ByteBuffer numbers = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN);
        StringBuilder text = new StringBuilder();
        for (int at = CHECKSUM; at + HEADER <= file.length; ) {
            int method = Byte.toUnsignedInt(file[at]);
            int packed = numbers.getInt(at + 1);
            int size = numbers.getInt(at + 5);
            if (!Set.of(PLAIN, LZ4, ZSTD).contains(method)
                    || packed < HEADER
                    || packed > file.length - at
                    || size < 0) {
                break;
            }
            byte[] block = Arrays.copyOfRange(file, at + HEADER, at + packed);
            byte[] content = switch (method) {
                case LZ4 -> LZ4Factory.safeInstance().safeDecompressor().decompress(block, size);
                case ZSTD -> Zstd.decompress(block, size);
                default -> block;
            };
            text.append(new String(content, ISO_8859_1));
            at += packed + CHECKSUM;
        }
        return text.toString();
    }
}
