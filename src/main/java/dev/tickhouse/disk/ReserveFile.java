package dev.tickhouse.disk;

import dev.tickhouse.support.Text;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ThreadLocalRandom;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Space that is held in a file beside the embedded engine's data, where no other program can take it. Deleting the file lets
 * the engine write again on a disk that something else has filled. Thread-safe.
 */
public final class ReserveFile {
    public static final String NAME = "reserve";

    private static final Logger LOG = LoggerFactory.getLogger(ReserveFile.class);
    private static final int CHUNK = 1 << 20;

    private final Path file;
    private final FileStore disk;
    private final long keepFree;

    private volatile long held;
    private volatile long lent;

    /** The engine writes nothing while less than {@code keepFree} bytes are free. */
    public ReserveFile(Path directory, long keepFree) {
        this.file = directory.resolve(NAME);
        this.keepFree = keepFree;
        try {
            disk = Files.getFileStore(directory);
            held = Files.exists(file) ? Files.size(file) : 0;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** What the engine may write at this moment. It costs one system call. */
    long room() {
        try {
            return Math.max(0, disk.getUsableSpace() - keepFree);
        } catch (IOException e) {
            LOG.debug("The free space cannot be read", e);
            return Long.MAX_VALUE;
        }
    }

    /** What has been given up, and is not to be used for new data. */
    long lent() {
        return lent;
    }

    /** Gives the space up if the engine has less than {@code bytes} of room. */
    public void releaseBelow(long bytes) {
        if (held > 0 && room() < bytes) {
            release();
        }
    }

    /** Holds enough for the engine to write {@code bytes} on a full disk, if that leaves it {@code spare} now. */
    synchronized void hold(long bytes, long spare) {
        long size = keepFree + bytes;
        if (size - held < CHUNK || room() - (size - held) < spare) {
            return;
        }
        // Random, since a file system may compress zeros away.
        byte[] chunk = new byte[CHUNK];
        ThreadLocalRandom.current().nextBytes(chunk);
        try (OutputStream out = Files.newOutputStream(file, StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
            for (long written = held; written < size && room() > spare; written += CHUNK) {
                out.write(chunk);
                held = written + CHUNK;
                lent = held >= size ? 0 : Math.max(0, lent - CHUNK);
            }
        } catch (IOException e) {
            LOG.warn("Cannot set space aside in {}: {}", file, Text.describe(e));
        }
    }

    /** Gives the space up, and owes nothing for it. */
    synchronized void discard() {
        release();
        lent = 0;
    }

    private synchronized void release() {
        if (held > 0) {
            try {
                Files.deleteIfExists(file);
                lent += held;
                held = 0;
            } catch (IOException e) {
                LOG.warn("Cannot delete {}: {}", file, Text.describe(e));
            }
        }
    }
}
