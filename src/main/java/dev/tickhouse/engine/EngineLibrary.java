package dev.tickhouse.engine;

import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Threads;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;

/** Finds libchdb in the user's cache, and fetches it with the npm client the first time. */
public final class EngineLibrary {
    private static final String VERSION = "26.7.3-stable.1";
    private static final String FILE = "libchdb.so";

    /** The SHA-512 of each platform's package. A platform without one is never downloaded. */
    private static final Map<String, String> PINNED = Map.of(
            "linux-x64-gnu",
            "XP97mMqnc5tZpKQywR8N7cLTsHNiTmHr30pC5mzo3jWmukjKn2IBa60c2B/gWUNcuFjOMjWoorQICCqBVj5wpw==");

    private EngineLibrary() {}

    /** The library that came in the archive, or else the one under {@code cache}, fetched first if need be. */
    public static synchronized Path locate(Path cache, PrintStream progress) throws IOException {
        String jar = System.getProperty("java.class.path");
        Path bundled = Path.of(jar).resolveSibling("engine").resolve(FILE);
        if (Files.isRegularFile(bundled)) {
            return bundled.toAbsolutePath();
        }
        String platform = platform();
        Path directory = cache.resolve("chdb-" + VERSION + "-" + platform);
        Path library = directory.resolve(FILE);
        if (Files.exists(library)) {
            return library;
        }
        String name = "@chdb/lib-" + platform + "@" + VERSION;
        String hash = PINNED.get(platform);
        if (hash == null) {
            throw unavailable("no checked download of the engine is known for " + platform + "; get " + name
                    + " with npm and set TICKHOUSE_ENGINE_LIBRARY to its " + FILE);
        }
        Files.createDirectories(directory);
        try (FileChannel lock =
                FileChannel.open(directory.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            lock.lock();
            if (!Files.exists(library)) {
                progress.print("Fetching the ClickHouse engine, once (178 MB) ");
                Path archive = download(name, directory, progress);
                progress.print(" checking and unpacking ");
                try {
                    unpack(archive, hash, library);
                } finally {
                    Files.delete(archive);
                }
                progress.println("done");
            }
        }
        return library;
    }

    private static Path download(String name, Path directory, PrintStream progress) throws IOException {
        Path log = directory.resolve("npm.log");
        Process npm;
        try {
            npm = new ProcessBuilder("npm", "pack", "--loglevel=error", name)
                    .directory(directory.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
        } catch (IOException e) {
            progress.println();
            throw unavailable("npm is needed to fetch the engine but is not on the PATH; install it, or set"
                    + " TICKHOUSE_ENGINE_LIBRARY to a " + FILE + " on disk");
        }
        while (npm.isAlive()) {
            progress.print(".");
            progress.flush();
            Threads.pause(Duration.ofSeconds(1));
        }
        if (npm.exitValue() != 0) {
            progress.println();
            throw unavailable("npm could not fetch " + name + "; its output is in " + log);
        }
        return directory.resolve(name.substring(1).replaceAll("[/@]", "-") + ".tgz");
    }

    static void unpack(Path archive, String expectedHash, Path library) throws IOException {
        if (!sha512(archive).equals(expectedHash)) {
            throw unavailable("the downloaded engine does not have the pinned checksum, so it was thrown away");
        }
        try (TarArchiveInputStream tar =
                new TarArchiveInputStream(new GZIPInputStream(Files.newInputStream(archive), 1 << 16))) {
            for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
                if (entry.getName().equals("package/" + FILE)) {
                    Path draft = library.resolveSibling(FILE + ".part");
                    Files.copy(tar, draft, StandardCopyOption.REPLACE_EXISTING);
                    Files.move(draft, library, StandardCopyOption.ATOMIC_MOVE);
                    return;
                }
            }
        }
        throw unavailable("the engine's package holds no " + FILE);
    }

    private static String sha512(Path file) throws IOException {
        try (DigestInputStream in =
                new DigestInputStream(Files.newInputStream(file), MessageDigest.getInstance("SHA-512"))) {
            in.transferTo(OutputStream.nullOutputStream());
            return Base64.getEncoder().encodeToString(in.getMessageDigest().digest());
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("every JDK has SHA-512", e);
        }
    }

    private static String platform() {
        String system = System.getProperty("os.name").toLowerCase(Locale.ROOT);
        String processor = System.getProperty("os.arch").replace("amd64", "x64").replace("x86_64", "x64");
        processor = processor.replace("aarch64", "arm64");
        return system.startsWith("mac") ? "darwin-" + processor : system + "-" + processor + "-gnu";
    }

    private static Refusal unavailable(String detail) {
        return new Refusal(Refusal.Kind.UNAVAILABLE, detail);
    }
}
