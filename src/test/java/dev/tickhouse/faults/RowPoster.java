package dev.tickhouse.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Threads;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Instance;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Posts numbered rows until each post is acknowledged, for stream tasks that it also pauses and resumes. */
final class RowPoster {
    /** Task {@code n} waits for the rows whose number is a multiple of {@code n}. */
    private static final int TASKS = 6;

    private static final int SLOW = 2;
    private static final int DIGEST = 3;
    private static final int DEBOUNCED = 4;
    private static final int PAUSED = 5;
    private static final int OVERLAPPING = 6;

    private final ApiClient api;
    private final Random random;
    private final Map<Integer, TestTask> tasks = new TreeMap<>();
    private int posted;

    /** Every task reports to {@code webhook}. */
    RowPoster(ApiClient api, Random random, String webhook) {
        this.api = api;
        this.random = random;
        for (int n = 1; n <= TASKS; n++) {
            ObjectNode fields = n == SLOW || n == OVERLAPPING
                    ? ScriptedRoute.task("rows", "{}")
                    : Json.object().put("route_id", "remind").put("prompt", "Rows");
            fields.put("schedule", n == DIGEST ? "2s" : null)
                    .put("overlap", n == OVERLAPPING ? "allow" : "skip")
                    // Enough for a run that several kills in a row interrupt.
                    .put("retries", 10)
                    .put("break_after", 0);
            fields.putObject("on")
                    .put("stream", "numbers")
                    .put("where", "data.n % " + n + " = 0")
                    .put("debounce", n == DEBOUNCED ? "1s" : "0s");
            fields.putArray("notification_targets")
                    .addObject()
                    .put("type", "webhook")
                    .put("target", webhook);
            tasks.put(n, api.create(fields));
        }
        // More than one run takes, so that the first kill finds rows that wait.
        post(2_500);
    }

    /** Makes one post, and sometimes a pause or a resume. */
    void post() {
        post(1 + random.nextInt(random.nextInt(50) == 0 ? 1_500 : 5));
        if (random.nextInt(8) == 0) {
            enable(random.nextBoolean());
        }
        Threads.pause(Duration.ofMillis(random.nextInt(300)));
    }

    /** Checks what the runs of each task really got. */
    void assertEachRowIsInOneRun(Instance server) {
        enable(true);
        assertThat(server.count("stream_rows")).isEqualTo(posted);
        tasks.forEach((n, task) -> Waiting.await()
                .pollInterval(Duration.ofSeconds(1))
                .untilAsserted(() -> {
                    List<JsonNode> rows = server.sql("""
                            SELECT toInt64(arrayJoin(extractAll(output, '"n":(\\\\d+)'))) AS n
                            FROM runs WHERE task_id = '%s' AND status = 'succeeded'""".formatted(task.id()));
                    int[] got = rows.stream()
                            .mapToInt(row -> row.path("n").asInt())
                            .sorted()
                            .toArray();
                    int[] wanted = IntStream.range(0, posted)
                            .filter(number -> number % n == 0)
                            .toArray();
                    assertThat(Arrays.mismatch(got, wanted))
                            .as("the first wrong row of task %d, of %d", n, wanted.length)
                            .isEqualTo(-1);
                }));
        System.out.printf("Streams: %d rows, %d runs%n", posted, server.count("stream_claims FINAL"));
    }

    private void post(int count) {
        int first = posted;
        posted += count;
        String rows = IntStream.range(first, posted)
                .mapToObj(n -> "{\"n\":" + n + "}\n")
                .collect(Collectors.joining());
        Editor.answered(() -> api.send("POST", "/api/v1/streams/numbers", rows, "Idempotency-Key", "from-" + first))
                .expect(202);
    }

    private void enable(boolean enabled) {
        Editor.answered(() -> api.patch(tasks.get(PAUSED).path(), Json.object().put("enabled", enabled)))
                .expect(200);
    }
}
