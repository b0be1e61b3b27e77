package dev.tickhouse.backup;

import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.regex.Pattern;

/**
 * Copies the files of a paused engine, quickly. ClickHouse never changes a part of a MergeTree table once it has its
 * name, so those files, which are nearly all the bytes, are only hard-linked.
 */
final class Snapshot extends SimpleFileVisitor<Path> {
    private static final Pattern PART = Pattern.compile(".+_\\d+_\\d+_\\d+(_\\d+)?");
    /** Parts that are half written or half removed, which a start would throw away. */
    private static final Pattern UNFINISHED = Pattern.compile("(tmp|delete_tmp)[-_].*");
    /** The depth of {@code store/PREFIX/UUID/PART}. */
    private static final int PART_DEPTH = 4;

    private final Path from;
    private final Path to;

    private Snapshot(Path from, Path to) {
        this.from = from;
        this.to = to;
    }

    static void take(Path from, Path to) throws IOException {
        Files.walkFileTree(from, new Snapshot(from, to));
    }

    @Override
    public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes) throws IOException {
        Path path = from.relativize(directory);
        if (within(UNFINISHED, path) || path.startsWith("tmp")) {
            return FileVisitResult.SKIP_SUBTREE;
        }
        Files.createDirectory(to.resolve(path));
        return FileVisitResult.CONTINUE;
    }

    @Override
    public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws IOException {
        Path path = from.relativize(file);
        if (attributes.isRegularFile() && path.getNameCount() > PART_DEPTH && within(PART, path)) {
            Files.createLink(to.resolve(path), file);
        } else if (!attributes.isOther()) {
            Files.copy(file, to.resolve(path), LinkOption.NOFOLLOW_LINKS);
        }
        return FileVisitResult.CONTINUE;
    }

    private static boolean within(Pattern part, Path path) {
        return path.startsWith("store")
                && path.getNameCount() >= PART_DEPTH
                && part.matcher(path.getName(PART_DEPTH - 1).toString()).matches();
    }
}
