package dev.tickhouse.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.disk.ReserveFile;
import dev.tickhouse.engine.EnginePause;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Resources;
import dev.tickhouse.support.Text;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.compressors.gzip.GzipCompressorOutputStream;
import org.apache.commons.compress.compressors.gzip.GzipParameters;

/**
 * Writes a data directory as a {@code .tar.gz} that holds every table of every database as of one instant.
 *
 * <p>That is the state which a crash at that instant would leave, so a restored server recovers as after any crash, with
 * the same guarantees. ClickHouse's own BACKUP would not do: it reads tables one after another, and RESTORE gives parts
 * new block numbers, which are what the stored cursors name.
 */
public final class Backup {
    static final String MANIFEST = "tickhouse-backup.json";
    static final int FORMAT = 1;

    private static final String STAGING = "backup.tmp";
    private static final String LOCK = "backup.lock";
    /** What belongs to one process, or is written again at each start. The engine's tables come from the snapshot. */
    private static final Set<String> LEFT_OUT =
            Set.of("engine", "udf", "url", "lock", "lost+found", ReserveFile.NAME, STAGING, LOCK);

    /** {@code pause} is how long a running engine was paused. */
    public record BackupInfo(Instant at, Optional<Duration> pause) {}

    private Backup() {}

    /** The file appears only once it is whole and on disk, readable by its owner alone. */
    public static BackupInfo write(Path data, Path file) throws IOException {
        Path engine = data.resolve("engine");
        if (!Files.isDirectory(engine.resolve("db"))) {
            throw Refusal.invalid(
                    data.toString(),
                    "holds no data of the embedded engine that you can read; name the directory with --data");
        }
        Path folder = folderOf(file, data);
        try (FileChannel lock =
                FileChannel.open(data.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            if (lock.tryLock() == null) {
                throw new Refusal(Refusal.Kind.CONFLICT, "another backup of " + data + " is under way");
            }
            // Hard links need the same file system.
            Path staging = engine.resolve(STAGING);
            remove(staging);
            Path draft = Files.createTempFile(folder, ".backup", ".part");
            try {
                Optional<Duration> pause = EnginePause.during(
                        engine, () -> Snapshot.take(engine.resolve("db").toRealPath(), staging));
                BackupInfo taken = new BackupInfo(Instant.now().truncatedTo(ChronoUnit.SECONDS), pause);
                pack(data, staging, taken.at(), draft);
                sync(draft);
                Files.move(draft, file);
                sync(folder);
                return taken;
            } finally {
                Files.deleteIfExists(draft);
                remove(staging);
            }
        }
    }

    static void sync(Path path) throws IOException {
        try (FileChannel channel = FileChannel.open(path)) {
            channel.force(true);
        }
    }

    /** Never follows a link, and never changes the mode of a file, which a hard link shares with the original. */
    static void remove(Path tree) throws IOException {
        if (Files.exists(tree, LinkOption.NOFOLLOW_LINKS)) {
            for (Path path : walk(tree).reversed()) {
                Files.delete(path);
            }
        }
    }

    static List<Path> walk(Path tree, FileVisitOption... options) throws IOException {
        try (Stream<Path> paths = Files.walk(tree, options)) {
            return paths.toList();
        } catch (UncheckedIOException e) {
            throw new IOException("cannot read " + Text.describe(e), e);
        }
    }

    private static Path folderOf(Path file, Path data) throws IOException {
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            throw new Refusal(Refusal.Kind.CONFLICT, file.toString(), "exists already; name a new file");
        }
        Path folder = file.toAbsolutePath().getParent();
        if (folder == null || !Files.isDirectory(folder) || !Files.isWritable(folder)) {
            throw Refusal.invalid(file.toString(), "is not in a directory that can be written");
        }
        if (folder.toRealPath().startsWith(data.toRealPath())) {
            throw Refusal.invalid(file.toString(), "is inside the data directory; keep a backup elsewhere");
        }
        return folder;
    }

    private static void pack(Path data, Path staging, Instant at, Path archive) throws IOException {
        GzipParameters gzip = new GzipParameters();
        // The tables are compressed already; gzip is here for its checksum.
        gzip.setCompressionLevel(Deflater.BEST_SPEED);
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(
                new GzipCompressorOutputStream(new BufferedOutputStream(Files.newOutputStream(archive), 1 << 16), gzip),
                UTF_8.name())) {
            tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
            tar.setBigNumberMode(TarArchiveOutputStream.BIGNUMBER_POSIX);
            byte[] manifest = Json.object()
                    .put("format", FORMAT)
                    .put("version", Resources.version())
                    .put("taken_at", at.toString())
                    .toString()
                    .getBytes(UTF_8);
            tar.putArchiveEntry(entry(MANIFEST, manifest.length));
            tar.write(manifest);
            tar.closeArchiveEntry();
            try (Stream<Path> top = Files.list(data)) {
                for (Path item : top.filter(
                                path -> !LEFT_OUT.contains(path.getFileName().toString()))
                        .toList()) {
                    // What the operator has linked in, such as a plugin, is stored itself.
                    for (Path path : walk(item, FileVisitOption.FOLLOW_LINKS)) {
                        add(tar, data.relativize(path).toString(), path);
                    }
                }
            }
            for (Path path : walk(staging)) {
                String name = Path.of("engine", "db")
                        .resolve(staging.relativize(path))
                        .toString();
                if (Files.isSymbolicLink(path)) {
                    TarArchiveEntry link = new TarArchiveEntry(name, TarConstants.LF_SYMLINK);
                    link.setLinkName(Files.readSymbolicLink(path).toString());
                    tar.putArchiveEntry(link);
                    tar.closeArchiveEntry();
                } else {
                    add(tar, name, path);
                }
            }
        }
    }

    private static void add(TarArchiveOutputStream tar, String name, Path path) throws IOException {
        if (Files.isDirectory(path)) {
            tar.putArchiveEntry(new TarArchiveEntry(name + "/"));
            tar.closeArchiveEntry();
        } else if (Files.isRegularFile(path)) {
            tar.putArchiveEntry(entry(name, Files.size(path)));
            Files.copy(path, tar);
            tar.closeArchiveEntry();
        }
    }

    private static TarArchiveEntry entry(String name, long size) {
        TarArchiveEntry entry = new TarArchiveEntry(name);
        entry.setSize(size);
        entry.setMode(0600);
        return entry;
    }
}
