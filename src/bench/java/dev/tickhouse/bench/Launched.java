package dev.tickhouse.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.service.TaskService;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Instance;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;

/** A server as users start it: by the launcher, with its defaults, on a scratch directory. */
final class Launched extends Instance {
    /** Of the server, the engine and the bridge together. */
    record Usage(double cpuSeconds, long residentMegabytes) {}

    private final String launcher;
    private Process process;
    private String url = "";

    Launched(Map<String, String> settings) throws IOException {
        this(System.getProperty("launched"), settings);
    }

    Launched(String launcher, Map<String, String> settings) throws IOException {
        super(Files.createTempDirectory("tickhouse-bench"), settings);
        this.launcher = launcher;
        environment.remove("TICKHOUSE_SYSTEM_ENABLED");
    }

    static Launched started() throws IOException {
        Launched server = new Launched(Map.of());
        server.start();
        return server;
    }

    /** Gives the milliseconds until {@code /health} answered 200. */
    @CanIgnoreReturnValue
    double start() throws IOException {
        ProcessBuilder builder = new ProcessBuilder(launcher, "serve").redirectError(ProcessBuilder.Redirect.INHERIT);
        builder.environment().putAll(environment);
        Instant began = Instant.now();
        process = builder.start();
        url = requireNonNull(process.inputReader(UTF_8).readLine(), "the server did not start")
                .replaceFirst(".* ", "");
        awaitHealthy();
        return Benchmark.millisSince(began);
    }

    void stop() {
        process.destroy();
        process.onExit().join();
    }

    /** Creates tasks named {@code prefix} and a number, which have {@code fields}. */
    void create(String prefix, int count, ObjectNode fields) {
        create(api(), prefix, count, fields);
    }

    void create(ApiClient owner, String prefix, int count, ObjectNode fields) {
        for (int from = 0; from < count; from += TaskService.MAX_BATCH) {
            ObjectNode batch = Json.object();
            ArrayNode tasks = batch.putArray("tasks");
            IntStream.range(from, Math.min(count, from + TaskService.MAX_BATCH))
                    .forEach(i -> tasks.add(fields.deepCopy().put("name", prefix + " " + i)));
            ApiClient.Response answer = owner.post("/api/v1/tasks/batch", batch);
            assertThat(answer.status()).as(Text.abbreviate(answer.text(), 500)).isEqualTo(201);
        }
    }

    /** A daily schedule whose next slot is {@code slot}. */
    static String dailyAt(Instant slot) {
        return DateTimeFormatter.ofPattern("s m H '* * *'", Locale.ROOT).format(slot.atZone(ZoneOffset.UTC));
    }

    Usage usage() throws IOException {
        double cpu = 0;
        double megabytes = 0;
        for (ProcessHandle each :
                Stream.concat(Stream.of(root()), root().descendants()).toList()) {
            cpu += each.info().totalCpuDuration().orElseThrow().toMillis() / 1e3;
            megabytes += residentMegabytes(each);
        }
        return new Usage(cpu, Math.round(megabytes));
    }

    @Override
    public String url() {
        return url;
    }

    @Override
    protected ProcessHandle root() {
        return process.toHandle();
    }

    @Override
    public void close() {
        stop();
        try {
            PathUtils.deleteDirectory(data);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
