package dev.tickhouse.testing;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** A task that a test made, with the answer to its create. Closing it deletes it. */
public record TestTask(ApiClient api, JsonNode created) implements AutoCloseable {
    private static final Set<String> UNFINISHED = Set.of("queued", "running");

    public String id() {
        return created.path("id").asText();
    }

    public String name() {
        return created.path("name").asText();
    }

    public String path() {
        return "/api/v1/tasks/" + id();
    }

    public JsonNode show() {
        return api.get(path()).expect(200);
    }

    @CanIgnoreReturnValue
    public JsonNode patch(String singleQuoted, Object... values) {
        return api.patch(path(), ApiClient.json(singleQuoted, values)).expect(200);
    }

    @CanIgnoreReturnValue
    public JsonNode pause() {
        return api.post(path() + "/pause").expect(200);
    }

    @CanIgnoreReturnValue
    public JsonNode resume() {
        return api.post(path() + "/resume").expect(200);
    }

    /** Starts a manual run, and gives its id. */
    @CanIgnoreReturnValue
    public String runNow() {
        return api.post(path() + "/run").expect(202).path("id").asText();
    }

    /** Starts a manual run, and gives it once it has ended. */
    @CanIgnoreReturnValue
    public JsonNode runToEnd() {
        return awaitEnd(runNow());
    }

    public JsonNode run(String runId) {
        return api.get("/api/v1/runs/" + runId).expect(200);
    }

    @CanIgnoreReturnValue
    public JsonNode awaitEnd(String runId) {
        return awaitRun(runId, run -> !UNFINISHED.contains(run.path("status").asText()));
    }

    @CanIgnoreReturnValue
    public JsonNode awaitRun(String runId, Predicate<JsonNode> condition) {
        return Waiting.await()
                // A look at once would nearly always come too early.
                .pollDelay(Duration.ofMillis(60))
                .until(() -> api.get("/api/v1/runs/" + runId), run -> run.status() == 200 && condition.test(run.json()))
                .json();
    }

    /** Oldest first. */
    public List<JsonNode> runs() {
        return api.get(path() + "/runs?limit=1000")
                .expect(200)
                .path("runs")
                .valueStream()
                .toList()
                .reversed();
    }

    /** The runs with this status, oldest first, once there are at least {@code count}. */
    @CanIgnoreReturnValue
    public List<JsonNode> awaitRuns(String status, int count) {
        return Waiting.await()
                .until(
                        () -> runs().stream()
                                .filter(run -> run.path("status").asText().equals(status))
                                .toList(),
                        found -> found.size() >= count);
    }

    @CanIgnoreReturnValue
    public JsonNode awaitState(String state) {
        return Waiting.await()
                .until(this::show, task -> task.path("state").asText().equals(state));
    }

    @Override
    public void close() {
        api.delete(path()).expect(200);
    }
}
