package dev.tickhouse.faults;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Threads;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Invariants;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.Waiting;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Creates, pauses, resumes, edits and deletes tasks at random, and remembers what the server acknowledged. */
final class Editor {
    private static final String EACH_SECOND = "@every 1s";
    private static final String EVEN_SECONDS = "*/2 * * * * *";
    private static final List<String> MISSED = List.of("run_once", "run_once", "skip", "run_all");

    /** A revision of a task, and when this client knew that it was stored. */
    record Version(JsonNode task, Instant acknowledged) {
        int revision() {
            return task.path("revision").asInt();
        }

        Instant madeAt() {
            return Instant.parse(task.path("updated_at").asText());
        }

        /** Seconds between slots; 0 while paused. */
        int step() {
            if (!task.path("enabled").asBoolean()) {
                return 0;
            }
            return task.path("schedule").asText().equals(EACH_SECOND) ? 1 : 2;
        }
    }

    private final ApiClient api;
    private final Random random;
    private final String webhook;
    private final Map<String, List<Version>> living = new ConcurrentHashMap<>();
    private final Map<String, Instant> deleted = new ConcurrentHashMap<>();
    private final AtomicInteger made = new AtomicInteger();
    private final AtomicInteger changes = new AtomicInteger();

    /** The tasks that no thread is changing. */
    private final List<String> idle = new ArrayList<>();

    /** Every task reports to {@code webhook}. */
    Editor(ApiClient api, Random random, int tasks, String webhook) {
        this.webhook = webhook;
        this.api = api;
        this.random = random;
        ObjectNode batch = Json.object();
        batch.putArray("tasks").addAll(Stream.generate(this::draft).limit(tasks).toList());
        api.post("/api/v1/tasks/batch", batch).expect(201).path("tasks").forEach(this::remember);
    }

    /** Makes one change, and repeats it until the server acknowledges it. Several threads may do so at once. */
    void change() {
        String id = takeIdle();
        int number = changes.incrementAndGet();
        Version last = living.get(id).getLast();
        switch (last.step() == 0 ? -1 : random.nextInt(8)) {
            case -1 -> patch(id, Json.object().put("enabled", true));
            case 0, 1 -> patch(id, Json.object().put("enabled", false));
            case 2, 3 -> patch(id, Json.object().put("schedule", last.step() == 1 ? EVEN_SECONDS : EACH_SECOND));
            case 4, 5 ->
                patch(
                        id,
                        Json.object()
                                .put(last.task().hasNonNull("prompt") ? "prompt" : "description", "edit " + number));
            case 6 ->
                patch(
                        id,
                        Json.object()
                                .put(
                                        "end_at",
                                        Instant.parse("2100-01-01T00:00:00Z")
                                                .plusSeconds(number)
                                                .toString()));
            default -> replace(id);
        }
        Threads.pause(Duration.ofMillis(random.nextInt(200)));
    }

    Map<String, List<Version>> living() {
        return living;
    }

    /** When each delete was acknowledged. */
    Map<String, Instant> deleted() {
        return deleted;
    }

    int changes() {
        return changes.get();
    }

    /** The slots that the living tasks have had up to {@code end}. */
    List<Invariants.SlotSpan> spans(Instant end) {
        List<Invariants.SlotSpan> spans = new ArrayList<>();
        living.forEach((id, versions) -> {
            for (int i = 0; i < versions.size(); i++) {
                Version version = versions.get(i);
                Instant through = i + 1 < versions.size() ? versions.get(i + 1).madeAt() : end;
                if (version.step() > 0) {
                    spans.add(new Invariants.SlotSpan(id, version.madeAt(), through, version.step()));
                }
            }
        });
        return spans;
    }

    private void patch(String id, ObjectNode fields) {
        remember(answered(() -> api.patch("/api/v1/tasks/" + id, fields)).expect(200));
    }

    private void replace(String id) {
        answered(() -> api.delete("/api/v1/tasks/" + id)).expect(200);
        living.remove(id);
        deleted.put(id, Instant.now());
        ObjectNode draft = draft();
        ApiClient.Response created = answered(() -> api.post("/api/v1/tasks", draft));
        // A conflict says that an attempt whose answer was lost was stored.
        remember(
                created.status() == 409
                        ? answered(() -> api.get(
                                        "/api/v1/tasks/" + draft.path("name").asText()))
                                .expect(200)
                        : created.expect(201));
    }

    private ObjectNode draft() {
        int number = made.getAndIncrement();
        ObjectNode work = number % 5 == 0
                ? ScriptedRoute.task("brief", "{'retries': %d, 'retry_backoff': '0s'}", random.nextInt(2))
                : Json.object().put("prompt", "first").put("route_id", number % 25 == 1 ? "agent" : "remind");
        work.put("output_mode", "notify_always")
                .putArray("notification_targets")
                .addObject()
                .put("type", "webhook")
                .put("target", webhook);
        return work.put("name", "task" + number)
                .put("schedule", EACH_SECOND)
                .put("missed", MISSED.get(random.nextInt(MISSED.size())))
                .put("max_catch_up", 3)
                // Runs that kills interrupt would trip the breaker, and a broken task has no slots.
                .put("break_after", 0);
    }

    private synchronized String takeIdle() {
        return idle.remove(random.nextInt(idle.size()));
    }

    private synchronized void remember(JsonNode task) {
        living.computeIfAbsent(task.path("id").asText(), _ -> new ArrayList<>()).add(new Version(task, Instant.now()));
        idle.add(task.path("id").asText());
    }

    static ApiClient.Response answered(Callable<ApiClient.Response> request) {
        // On a loaded machine, one kill after another can keep the server from answering for minutes.
        return Waiting.await()
                .atMost(Duration.ofMinutes(15))
                .ignoreException(UncheckedIOException.class)
                .until(request, response -> response.status() != 503);
    }
}
