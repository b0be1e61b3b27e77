package dev.tickhouse.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.cli.Main;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A server in a process of its own, started as {@code tickhouse serve}, for tests that send it signals. */
public final class ServerProcess extends Instance {
    private static final Pattern LISTENING = Pattern.compile("listening on (\\S+)\\n");

    private final Path log;
    private final Supplier<List<String>> classes;
    private List<String> wrapper = List.of();
    private volatile Process process;
    private volatile String url = "http://127.0.0.1:0";

    /** Keeps its data and its log under {@code directory}. It is not started yet. */
    public ServerProcess(Path directory, Map<String, String> settings) {
        this(directory, settings, ClassArchive::options);
    }

    /** {@code classes} gives the JVM's options for where its classes come from. */
    ServerProcess(Path directory, Map<String, String> settings, Supplier<List<String>> classes) {
        super(directory.resolve("data"), settings);
        this.classes = classes;
        this.log = directory.resolve("server.log");
    }

    /** The command line of the product with these arguments, on the tests' class path. */
    public static ProcessBuilder command(Map<String, String> environment, String... args) {
        return command(ClassArchive.options(), environment, args);
    }

    private static ProcessBuilder command(List<String> classes, Map<String, String> environment, String... args) {
        List<String> line = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "--enable-native-access=ALL-UNNAMED"));
        line.addAll(classes);
        line.add(Main.class.getName());
        line.addAll(List.of(args));
        ProcessBuilder builder = new ProcessBuilder(line);
        builder.environment().keySet().removeIf(name -> name.startsWith("TICKHOUSE_"));
        builder.environment().putAll(environment);
        return builder;
    }

    /** From the next start on it leads a process group and heeds SIGINT, as a command typed in a terminal does. */
    public ServerProcess asForegroundJob() {
        wrapper = List.of("setsid", "env", "--default-signal=INT");
        return this;
    }

    /** Does what Ctrl-C does to a foreground job, and gives the exit status. */
    public int interrupt() throws IOException, InterruptedException {
        assertThat(wrapper).isNotEmpty();
        assertThat(new ProcessBuilder("bash", "-c", "kill -INT -- -" + process.pid())
                        .start()
                        .waitFor())
                .isZero();
        return awaitExit();
    }

    /** Starts the process, and does not wait. */
    public void launch() {
        try {
            ProcessBuilder builder = command(classes.get(), environment, "serve");
            builder.command().addAll(0, wrapper);
            process = builder.redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns once the server has printed its address. */
    @CanIgnoreReturnValue
    public ServerProcess start() {
        launch();
        Waiting.await()
                .until(() -> !process.isAlive() || LISTENING.matcher(output()).find());
        Matcher listening = LISTENING.matcher(output());
        assertThat(listening.find()).as(output()).isTrue();
        url = listening.group(1);
        return this;
    }

    /** Sends SIGTERM, and gives the exit status. */
    @CanIgnoreReturnValue
    public int stop() {
        process.destroy();
        return awaitExit();
    }

    /** Sends SIGKILL to the server alone. */
    public void kill() {
        process.destroyForcibly();
        awaitExit();
    }

    @CanIgnoreReturnValue
    public int awaitExit() {
        return process.onExit().join().exitValue();
    }

    /** What the latest start has printed. */
    public String output() {
        try {
            return new String(Files.readAllBytes(log), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public String url() {
        return url;
    }

    @Override
    public ProcessHandle root() {
        return process.toHandle();
    }

    @Override
    public void close() {
        if (process != null) {
            stop();
        }
    }
}
