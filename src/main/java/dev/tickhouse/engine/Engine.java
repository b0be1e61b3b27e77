package dev.tickhouse.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Resources;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts and stops the engine process. A supervisor thread restarts it whenever it dies. */
public final class Engine implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Engine.class);

    private static final long MAX_LOG_BYTES = 10 << 20;

    private final Path library;
    private final Path directory;
    private final String password;
    private final EngineAddress address;
    private final Thread supervisor;
    private volatile @Nullable Process process;

    /** Port 0 is any free one. With a ZooKeeper, the engine has {@code KeeperMap} tables. */
    public record EngineOptions(
            int port, String password, @Nullable InetSocketAddress zooKeeper) {
        @Override
        public String toString() {
            return "port " + port;
        }
    }

    /**
     * Returns once the engine answers. {@code udfDirectory} holds the bridge's script and function XML. Inserts and
     * merges are refused once they would leave less than {@code keepFreeBytes} on the disk.
     */
    public Engine(Path library, Path directory, Path udfDirectory, long keepFreeBytes, EngineOptions options)
            throws IOException {
        this.password = options.password();
        this.library = library;
        this.directory = directory;
        Files.createDirectories(directory);

        Path config = directory.resolve("config.xml");
        Files.writeString(
                config,
                Resources.text("engine/config.xml")
                        .replace("${keep_free}", String.valueOf(keepFreeBytes))
                        .replace("${config}", xml(config.toAbsolutePath().toString()))
                        .replace("${zookeeper}", zooKeeper(options.zooKeeper()))
                        .replace("${udf}", xml(udfDirectory.toString())));
        address = new EngineAddress(launch(options.port()), password);
        address.write(directory);
        supervisor = Threads.loop("engine-supervisor", this::restartOnExit);
    }

    public EngineAddress address() {
        return address;
    }

    @Override
    public void close() throws IOException {
        Threads.stop(supervisor);
        EngineAddress.erase(directory);
        Process running = requireNonNull(process);
        running.getOutputStream().close();
        try {
            if (!running.waitFor(Duration.ofSeconds(5))) {
                running.destroyForcibly();
            }
        } catch (InterruptedException e) {
            running.destroyForcibly();
            Thread.currentThread().interrupt();
        }
    }

    private static String zooKeeper(@Nullable InetSocketAddress node) {
        return node == null ? "" : """
                <zookeeper><node><host>%s</host><port>%d</port></node></zookeeper>
                <keeper_map_path_prefix>/keeper_map</keeper_map_path_prefix>""".formatted(xml(node.getHostString()), node.getPort());
    }

    private static String xml(String text) {
        return text.replace("&", "&amp;").replace("<", "&lt;");
    }

    private void restartOnExit() {
        int status = Threads.await(requireNonNull(process).onExit()).exitValue();
        LOG.warn(
                "The engine {}; starting it again",
                status == WriteGuard.EXIT_STATUS ? "could not write to " + directory : "ended with status " + status);
        try {
            launch(address.port());
        } catch (IOException | Refusal e) {
            LOG.warn("{}", e.getMessage());
            Threads.pause(Threads.RESTART_PAUSE);
        }
    }

    @CanIgnoreReturnValue
    private int launch(int port) throws IOException {
        Path log = directory.resolve("engine.log");
        if (Files.exists(log) && Files.size(log) > MAX_LOG_BYTES) {
            Files.delete(log);
        }
        String javaHome = System.getProperty("java.home");
        ProcessBuilder builder = new ProcessBuilder(
                        // Ctrl-C reaches the whole process group, but the server needs the engine while it drains.
                        "/bin/sh",
                        "-c",
                        "trap '' INT HUP; exec \"$@\"",
                        "sh",
                        Path.of(javaHome, "bin", "java").toString(),
                        "--enable-native-access=ALL-UNNAMED",
                        "-XX:+UseSerialGC",
                        "-XX:TieredStopAtLevel=1",
                        "-Xms16m",
                        "-Xmn8m",
                        // The JVM would wake four times a second to tidy its locks.
                        "-XX:+UnlockDiagnosticVMOptions",
                        "-XX:AsyncDeflationInterval=10000",
                        "-XX:ErrorFile=" + directory.resolve("crash.log"),
                        "-cp",
                        System.getProperty("java.class.path"),
                        EngineMain.class.getName(),
                        library.toString(),
                        directory.toString(),
                        String.valueOf(port))
                .redirectError(ProcessBuilder.Redirect.appendTo(log.toFile()));
        builder.environment().put("TZ", "UTC");
        // libchdb's allocator is otherwise kept ready for profiling, which slows each of its calls.
        builder.environment().putIfAbsent("JE_MALLOC_CONF", "prof:false");
        builder.environment().put("TICKHOUSE_JAVA_HOME", javaHome);
        Process started = builder.start();
        process = started;
        started.getOutputStream().write((password + "\n").getBytes(UTF_8));
        started.getOutputStream().flush();
        BufferedReader output = started.inputReader(UTF_8);
        for (String line = output.readLine(); line != null; line = output.readLine()) {
            if (line.startsWith(EngineMain.READY)) {
                return Integer.parseInt(line.substring(EngineMain.READY.length()));
            }
        }
        List<String> lines = new String(Files.readAllBytes(log), UTF_8).lines().toList();
        String cause = lines.isEmpty() ? "no message" : Text.abbreviate(lines.getLast(), 300);
        throw new Refusal(Refusal.Kind.UNAVAILABLE, "the engine did not start (" + cause + "); see " + log);
    }
}
