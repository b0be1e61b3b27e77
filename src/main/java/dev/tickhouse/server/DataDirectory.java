package dev.tickhouse.server;

import dev.tickhouse.support.Refusal;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;

/** Where a server keeps its data, and where local commands find its address and token. */
public record DataDirectory(Path root) {

    /** The directory {@code named}, or the user's default one if that is empty. */
    public static DataDirectory of(String named, Map<String, String> environment) {
        Path root = named.isEmpty() ? userPath(environment, "XDG_DATA_HOME", ".local/share") : Path.of(named);
        return new DataDirectory(root.toAbsolutePath().normalize());
    }

    /** Where downloads are kept, for all data directories together. */
    public static Path cache(Map<String, String> environment) {
        return userPath(environment, "XDG_CACHE_HOME", ".cache");
    }

    public Path engine() {
        return root.resolve("engine");
    }

    public Path udf() {
        return root.resolve("udf");
    }

    public Path tokenFile() {
        return root.resolve("token");
    }

    public Path urlFile() {
        return root.resolve("url");
    }

    Path bridgeSecretFile() {
        return root.resolve("bridge.secret");
    }

    Path sessionKeyFile() {
        return root.resolve("session.key");
    }

    /** Makes the directory if need be, and keeps other servers out until the result is closed. */
    public Closeable lock() throws IOException {
        FileChannel channel;
        try {
            if (!Files.isDirectory(root)) {
                Files.createDirectories(
                        root, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
            }
            channel = FileChannel.open(root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        } catch (FileSystemException e) {
            throw new Refusal(
                    Refusal.Kind.INVALID, root + " is not a directory that can be written; choose another with --data");
        }
        if (channel.tryLock() == null) {
            channel.close();
            throw new Refusal(
                    Refusal.Kind.CONFLICT,
                    "the data directory " + root
                            + " is in use by another server; stop that one, or choose another with --data");
        }
        return channel;
    }

    private static Path userPath(Map<String, String> environment, String variable, String underHome) {
        String base = environment.getOrDefault(variable, "");
        String home = environment.getOrDefault("HOME", System.getProperty("user.home"));
        return (base.isEmpty() ? Path.of(home, underHome) : Path.of(base)).resolve("tickhouse");
    }
}
