package dev.tickhouse.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;

/** Debian's PostgreSQL on a scratch directory, with its default durability and room for the whole table in memory. */
final class Postgres implements AutoCloseable {
    private static final boolean ROOT = System.getProperty("user.name").equals("root");

    private final Path programs;
    private final Path directory = Files.createTempDirectory("tickhouse-bench-postgres");
    private final int port;

    Postgres() throws IOException {
        Path installed = Path.of("/usr/lib/postgresql");
        if (!Files.isDirectory(installed)) {
            throw new IOException("PostgreSQL is needed for the comparison; install Debian's package postgresql");
        }
        try (Stream<Path> versions = Files.list(installed);
                ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            programs = versions.max(Comparator.naturalOrder()).orElseThrow().resolve("bin");
            port = free.getLocalPort();
        }
        if (ROOT) {
            Files.setOwner(
                    directory,
                    directory.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("postgres"));
        }
        run("initdb", "-D", "data", "-U", "bench", "-A", "trust");
        String options = "-p %d -k %s -c listen_addresses=127.0.0.1 -c shared_buffers=512MB -c max_connections=200"
                .formatted(port, directory);
        run("pg_ctl", "-D", "data", "-l", "log", "-o", options, "-w", "start");
    }

    String url() {
        return "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=bench";
    }

    @Override
    public void close() throws IOException {
        run("pg_ctl", "-D", "data", "-m", "immediate", "-w", "stop");
        PathUtils.deleteDirectory(directory);
    }

    private void run(String program, String... args) throws IOException {
        // PostgreSQL refuses to run as root.
        List<String> command = new ArrayList<>(ROOT ? List.of("runuser", "-u", "postgres", "--") : List.of());
        command.add(programs.resolve(program).toString());
        command.addAll(List.of(args));
        Process process = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.onExit().join().exitValue()).as(output).isZero();
    }
}
