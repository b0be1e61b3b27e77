package dev.tickhouse.trigger;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Invariants;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Tag("slow")
@Execution(ExecutionMode.CONCURRENT)
class FireLimiterTest {
    private final TestServer server = TestServer.shared();
    private final ApiClient member = server.user("member", "org-" + UUID.randomUUID());

    private void limit(String name, long value) {
        server.api()
                .patch("/api/v1/users/" + member.name(), Json.object().put(name, value))
                .expect(200);
    }

    @Test
    void pastTheFiresOfAMinuteASlotIsARecordedSkipWithOneWarning() {
        limit("fires_per_minute", 1);
        try (Listener socket = member.listen();
                TestTask first = member.create("{'schedule': '1s'}");
                TestTask second = member.create("{'schedule': '1s'}")) {
            Callable<List<JsonNode>> warnings = () -> socket.frames().stream()
                    .filter(frame -> frame.path("type").asText().equals("task_warning"))
                    .toList();
            for (TestTask task : List.of(first, second)) {
                Waiting.await()
                        .untilAsserted(() -> assertThat(task.runs())
                                .anyMatch(run -> run.path("reason").asText().equals("over_limit")
                                        && run.path("error").asText().contains("fires_per_minute of 1")));
            }
            assertThat(Waiting.await().until(warnings, found -> !found.isEmpty()))
                    .singleElement()
                    .returns("fires_per_minute", frame -> frame.path("reason").asText());
            limit("fires_per_minute", 0);
            assertThat(member.post(first.path() + "/run").problem(429)).contains("fires_per_minute");

            Instant paused = Instant.parse(first.pause().path("updated_at").asText());

            Invariants.assertCovered(
                    server,
                    List.of(new Invariants.SlotSpan(
                            first.id(),
                            Instant.parse(first.created().path("created_at").asText()),
                            paused,
                            1)));
        }
    }

    @Test
    void pastTheBytesOfADayOnlyWhatStoresNothingNewGoesOn() {
        TestTask task = member.create("{'prompt': '%s'}", "x".repeat(10_000));
        limit("bytes_per_day", 25_000);
        task.runToEnd();

        assertThat(member.post(task.path() + "/run").problem(429)).contains("bytes_per_day of 25000");
        assertThat(member.patch(task.path(), json("{'prompt': 'y'}")).problem(429))
                .contains("bytes_per_day");
        task.pause();
        task.close();
    }

    @Test
    void aLongPromptIsStoredOnceAndReadsWholeInSql() {
        String prompt = "ü" + UUID.randomUUID().toString().repeat(200);
        try (TestTask task = member.create("{'prompt': '%s', 'schedule': '1s', 'max_runs': 1}", prompt)) {
            task.awaitState("completed");
            task.runToEnd();
            String own = " WHERE task_id = '" + task.id() + "'";
            Function<String, JsonNode> rows = sql -> server.api()
                    .post("/api/v1/sql", Json.object().put("query", sql))
                    .expect(200)
                    .path("rows");

            assertThat(server.count("prompts" + own)).isEqualTo(1);
            assertThat(server.count("messages" + own + " AND length(content) > 300"))
                    .isZero();
            assertThat(server.count("task_triggers" + own + " AND length(prompt) > 300"))
                    .isZero();
            assertThat(rows.apply("SELECT * FROM messages" + own + " AND message_type = 'scheduled_task'"))
                    .hasSizeGreaterThan(1)
                    .allMatch(row -> row.path("content").asText().equals(prompt));
            assertThat(rows.apply(
                            "SELECT t.prompt AS p, m.content AS c FROM tickhouse.task_triggers t JOIN messages m ON m.id = t.execution_id WHERE kind = 'manual' AND t.task_id = '"
                                    + task.id() + "'"))
                    .containsExactly(Json.object().put("p", prompt).put("c", prompt));
        }
    }
}
