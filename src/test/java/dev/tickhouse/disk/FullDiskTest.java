package dev.tickhouse.disk;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tickhouse.stream.TestStream;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.Invariants;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server on a small file system that really fills up. Mounting it takes the rights of root. */
@Tag("slow")
class FullDiskTest {
    private static final int MIB = 1 << 20;

    private static Path mounted;
    private static FileStore disk;
    private static TestServer server;

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException {
        assumeTrue(
                succeeds("mount", "-t", "tmpfs", "-o", "size=96m", "tickhouse-test", directory.toString()),
                "FullDiskTest is skipped: this user cannot mount a tmpfs");
        mounted = directory;
        disk = Files.getFileStore(directory);
        server = new TestServer(directory.resolve("data"), Map.of("TICKHOUSE_ENGINE_KEEP_FREE_MB", "8"));
    }

    @AfterAll
    static void stop() {
        if (server != null) {
            server.close();
        }
        if (mounted != null) {
            assertThat(succeeds("umount", "--lazy", mounted.toString())).isTrue();
        }
    }

    @Test
    void aMemberWhoHasFilledTheDiskIsPurgedAndEverythingResumes() throws IOException {
        TestStream flood = TestStream.of(server, "flood");
        String name = flood.api().name();
        TestTask paused = server.api().create("{'schedule': '2s'}");
        TestTask deleted = server.api().create("{}");
        try (TestTask ticking = server.api().create("{'schedule': '1s'}")) {
            // A merge would take room and give it back at moments of its own.
            server.sql("SYSTEM STOP MERGES stream_rows");
            int warned = warnings("low");
            postUntil(flood, () -> warnings("low") > warned);
            server.api().get("/health").expect(200);
            postUntil(flood, () -> server.api().get("/health").status() == 503);

            assertGrowthIsRefused(flood, ticking);
            assertThat(paused.pause().path("state").asText()).isEqualTo("paused");
            server.api().delete(deleted.path()).expect(200);
            Waiting.await().until(() -> warnings("full") > 0);

            long before = disk.getUsableSpace();
            server.sql("SYSTEM START MERGES stream_rows");
            server.api().delete("/api/v1/users/" + name + "?purge=true").expect(200);
            Waiting.await().until(() -> disk.getUsableSpace() > before + 25 * MIB);
            assertResumed(ticking);
        }
    }

    @Test
    void pauseDeleteAndPurgeWorkAfterAnotherProgramHasTakenTheLastByte() throws IOException {
        TestStream stream = TestStream.of(server, "rows");
        String name = stream.api().name();
        stream.post("{}").expect(202);
        TestTask paused = server.api().create("{'schedule': '2s'}");
        TestTask deleted = server.api().create("{}");
        Path reserve = server.data().resolve(ReserveFile.NAME);
        Path filler = mounted.resolve("filler");
        try (TestTask ticking = server.api().create("{'schedule': '1s'}")) {
            // A try that fails fills the disk for a moment, so the server may have to make its reserve again.
            Waiting.await().until(() -> {
                long room = disk.getUsableSpace();
                return reserve.toFile().length() > 12 * MIB
                        && succeeds("fallocate", "--length", String.valueOf(room), filler.toString());
            });
            try {
                server.api().delete(deleted.path()).expect(200);
                assertThat(paused.pause().path("state").asText()).isEqualTo("paused");
                assertThat(reserve).doesNotExist();
                assertGrowthIsRefused(stream, ticking);
                server.api().delete("/api/v1/users/" + name + "?purge=true").expect(200);
                assertThat(server.count("stream_rows WHERE owner = '" + name + "'"))
                        .isZero();
            } finally {
                Files.delete(filler);
            }
            assertResumed(ticking);
            Waiting.await().until(() -> Files.exists(reserve));
        }
    }

    private static void assertGrowthIsRefused(TestStream stream, TestTask task) {
        assertThat(List.of(
                        stream.post("{}"),
                        server.api()
                                .post("/api/v1/tasks", json("{'name': 'refused', 'schedule': '1h', 'prompt': 'p'}")),
                        server.api().post(task.path() + "/run"),
                        server.api().post("/chat", json("{'text': 'Hello'}")),
                        server.api().get("/health")))
                .allSatisfy(response -> assertThat(response.problem(503)).contains("the disk is full"));
    }

    private static void assertResumed(TestTask ticking) {
        server.awaitHealthy();
        server.api().create("{}").runToEnd();
        Instant created = Instant.parse(ticking.created().path("created_at").asText());
        Invariants.assertCovered(
                server,
                List.of(new Invariants.SlotSpan(
                        ticking.id(), created, Instant.now().plusSeconds(1), 1)));
    }

    /** Posts text that cannot be compressed, a megabyte at a time. */
    private static void postUntil(TestStream stream, Callable<Boolean> condition) {
        Waiting.await().pollInterval(Duration.ofMillis(100)).until(() -> {
            byte[] noise = new byte[48 << 10];
            String rows = Stream.generate(() -> {
                        ThreadLocalRandom.current().nextBytes(noise);
                        return Json.object().put("noise", noise).toString();
                    })
                    .limit(20)
                    .collect(Collectors.joining(",", "[", "]"));
            assertThat(stream.post(rows).status()).isIn(202, 429, 503);
            return condition.call();
        });
    }

    private static int warnings(String level) {
        return (int) server.count(
                "events WHERE event_type = 'disk_space' AND JSONExtractString(payload, 'level') = '" + level + "'");
    }

    private static boolean succeeds(String... command) {
        try {
            return new ProcessBuilder(command)
                            .inheritIO()
                            .start()
                            .onExit()
                            .join()
                            .exitValue()
                    == 0;
        } catch (IOException notInstalled) {
            return false;
        }
    }
}
