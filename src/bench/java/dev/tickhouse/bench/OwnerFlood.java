package dev.tickhouse.bench;

import static dev.tickhouse.bench.Benchmark.say;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.TaskSpec;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Invariants;
import dev.tickhouse.testing.TestTask;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** One member floods the server within the limits of a task, while another's task fires each second. */
final class OwnerFlood {
    private static final int SECONDS = 30;

    private OwnerFlood() {}

    /** Each of the flood's tasks fires every second, and has a prompt of 64 KiB of random text. */
    static void run(int tasks) throws IOException {
        try (Launched server = Launched.started()) {
            ApiClient flooder = server.user("member", "flood");
            TestTask bystander = server.user("member", "other").create("{'schedule': '1s'}");
            long before = bytesIn(server.data());
            Random random = new Random(1);
            ObjectNode batch = Json.object();
            for (int task = 0; task < tasks; task++) {
                byte[] noise = new byte[TaskSpec.MAX_PROMPT / 4 * 3];
                random.nextBytes(noise);
                batch.withArrayProperty("tasks")
                        .addObject()
                        .put("name", "flood " + task)
                        .put("schedule", "1s")
                        .put("prompt", Base64.getEncoder().encodeToString(noise));
            }
            Instant began = Instant.now();
            flooder.post("/api/v1/tasks/batch", batch).expect(201);
            long most = 0;
            while (Instant.now().isBefore(began.plusSeconds(SECONDS))) {
                most = Math.max(most, bytesIn(server.data()) - before);
                Threads.pause(Duration.ofMillis(500));
            }
            say(
                    "the disk grew by %d MB at most, and by %d MB in the end",
                    most >> 20, (bytesIn(server.data()) - before) >> 20);
            Instant paused = Instant.parse(bystander.pause().path("updated_at").asText());
            Invariants.assertCovered(server, List.of(new Invariants.SlotSpan(bystander.id(), began, paused, 1)));
            server.sql("""
                    SELECT org, status, reason, sum(slot_count) AS slots, max(dateDiff('millisecond', scheduled_for, started_at)) AS worst_lag_ms
                    FROM runs WHERE owner != '' GROUP BY ALL ORDER BY ALL""").forEach(System.out::println);
            say("warnings: %d", server.count("events WHERE event_type = 'task_warning'"));
        }
    }

    /** Parts come and go while it counts. */
    private static long bytesIn(Path directory) {
        File[] files = directory.toFile().listFiles();
        return files == null
                ? directory.toFile().length()
                : Stream.of(files)
                        .filter(file -> !Files.isSymbolicLink(file.toPath()))
                        .mapToLong(file -> bytesIn(file.toPath()))
                        .sum();
    }
}
