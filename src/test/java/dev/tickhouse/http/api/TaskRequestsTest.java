package dev.tickhouse.http.api;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Idempotency keys, preconditions, the input of a run, and pauses that end. */
@Tag("slow")
@Execution(ExecutionMode.CONCURRENT)
class TaskRequestsTest {
    private static final String TASK = "{\"name\": \"once\", \"schedule\": \"900h\", \"prompt\": \"p\"}";

    private final TestServer server = TestServer.shared();
    private final ApiClient member = server.user("member", "org-" + UUID.randomUUID());

    private ApiClient.Response keyed(String path, String body, String key) {
        return member.send("POST", "/api/v1/tasks" + path, body, "Idempotency-Key", key);
    }

    /** As if the server had died after the work, and before it stored the answer. */
    private void forgetAnswers() {
        server.sql(
                "INSERT INTO idempotency_keys SELECT * REPLACE (version + 1 AS version, '' AS answer) FROM idempotency_keys FINAL WHERE owner = '%s'"
                        .formatted(member.name()));
    }

    @Test
    void aRepeatGivesTheFirstAnswerAndAnotherBodyIsRefused() {
        assertThat(keyed("", "{\"name\": \"once\"}", "k").problem(422)).startsWith("schedule");
        List<JsonNode> answers = IntStream.range(0, 4)
                .parallel()
                .mapToObj(_ -> keyed("", TASK, "k").expect(201))
                .toList();
        assertThat(Set.copyOf(answers)).hasSize(1);
        member.patch("/api/v1/tasks/once", json("{'prompt': 'later'}")).expect(200);

        ApiClient.Response repeat = keyed("", "{\"prompt\":\"p\",\"name\":\"once\",\"schedule\":\"900h\"}", "k");

        assertThat(repeat.expect(201)).isEqualTo(answers.getFirst());
        assertThat(repeat.headers().firstValue("Idempotent-Replayed")).contains("true");
        assertThat(keyed("", TASK.replace("once", "twice"), "k").problem(422)).contains("another request");
        assertThat(keyed("", TASK, "other").status()).isEqualTo(409);
        assertThat(server.user("member", "x")
                        .send("POST", "/api/v1/tasks", TASK, "Idempotency-Key", "k")
                        .expect(201))
                .isNotEqualTo(answers.getFirst());
    }

    @Test
    void aRepeatAfterACrashFindsWhatTheFirstTryDid() {
        String batch = "{\"tasks\": [" + TASK + "]}";
        JsonNode made = keyed("/batch", batch, "batch").expect(201);
        JsonNode run = keyed("/once/run", null, "run").expect(202);
        assertThat(keyed("/batch", batch, "batch").expect(201)).isEqualTo(made);
        assertThat(keyed("/once/run", null, "run").expect(202)).isEqualTo(run);
        forgetAnswers();

        assertThat(keyed("/batch", batch, "batch").expect(201)).isEqualTo(made);
        assertThat(keyed("/once/run", null, "run").expect(202).path("id")).isEqualTo(run.path("id"));
        assertThat(server.count("messages WHERE user_id = '" + member.name() + "'"))
                .isEqualTo(1);
    }

    @Test
    void aWriteWithAStaleTagIsRefused() {
        TestTask task = member.create("{}");
        String first = member.get(task.path()).headers().firstValue("ETag").orElseThrow();
        ApiClient.Response edited = member.send("PATCH", task.path(), "{\"prompt\": \"mine\"}", "If-Match", first);
        String second = edited.headers().firstValue("ETag").orElseThrow();
        assertThat(edited.expect(200).path("etag").asText()).isEqualTo(second).isNotEqualTo(first);

        assertThat(member.send("PATCH", task.path(), "{\"prompt\": \"theirs\"}", "If-Match", first)
                        .problem(412))
                .contains(second);
        member.send("POST", task.path() + "/pause", null, "If-Match", first).problem(412);
        member.send("DELETE", task.path(), null, "If-Match", first).problem(412);
        assertThat(task.show().path("prompt").asText()).isEqualTo("mine");
        member.send("DELETE", task.path(), null, "If-Match", first + ", W/" + second)
                .expect(200);
    }

    @Test
    void theInputOfARunReachesItsPromptItsConfigOrItsSteps() {
        BiFunction<TestTask, String, String> output = (task, input) -> task.awaitEnd(
                        member.post(task.path() + "/run", json("{'input': %s}", input.replace('\'', '"')))
                                .expect(202)
                                .path("id")
                                .asText())
                .path("output")
                .asText();
        TestTask reminder = member.create("{'prompt': 'Hello'}");
        assertThat(output.apply(reminder, "'Oslo'")).isEqualTo("Hello\n\nInput:\nOslo");
        assertThat(output.apply(reminder, "{'prompt': 'Hi', 'model': 'X1'}"))
                .isEqualTo("Hi\n\nInput:\n{\"model\":\"X1\"}");
        assertThat(reminder.runs().getFirst().path("input").asText()).isEqualTo("Oslo");

        TestTask scripted = member.create(ScriptedRoute.task("fail", "{}"));
        assertThat(output.apply(scripted, "{'key': 'succeed'}")).isEqualTo("done");
        assertThat(member.post(scripted.path() + "/run", json("{'input': {'key': 1}}"))
                        .problem(422))
                .startsWith("input.key");

        TestTask steps = member.create(
                "{'route_id': 'cron-steps', 'config': {'steps': [{'route_id': 'remind', 'args': {'prompt': 'To $run_input.city'}}]}}");
        assertThat(output.apply(steps, "{'city': 'Bergen'}")).contains("To Bergen");
        assertThat(member.post(reminder.path() + "/run", json("{'inptu': 1}"))
                        .expect(202)
                        .path("warnings")
                        .toString())
                .contains("inptu");
    }

    @Test
    void theClockEndsAPauseThatHasAnEnd() {
        try (TestTask task = member.create("{'schedule': '1s', 'missed': 'run_all'}")) {
            assertThat(member.post(task.path() + "/pause", json("{'until': '2020-01-01T00:00:00Z'}"))
                            .problem(422))
                    .startsWith("until: is in the past");
            JsonNode far =
                    member.post(task.path() + "/pause", json("{'until': '9h'}")).expect(200);
            assertThat(member.patch(task.path(), far).expect(200).path("etag")).isEqualTo(far.path("etag"));
            assertThat(task.pause().path("paused_until").isNull()).isTrue();

            JsonNode paused =
                    member.post(task.path() + "/pause", json("{'until': '3s'}")).expect(200);

            assertThat(paused.path("state").asText()).isEqualTo("paused");
            Instant from = Instant.parse(paused.path("updated_at").asText());
            Callable<Optional<String>> first = () -> task.runs().stream()
                    .map(run -> run.path("scheduled_for").asText())
                    .filter(slot -> Instant.parse(slot).isAfter(from))
                    .findFirst();
            assertThat(Waiting.await().until(first, Optional::isPresent))
                    .contains(paused.path("paused_until").asText());
            assertThat(task.show().path("state").asText()).isEqualTo("active");
        }
    }

    @Test
    void metadataIsABoundedObject() {
        TestTask task = member.create("{'metadata': {'chat': 'c42'}}");
        assertThat(task.patch("{'reply_to': 'silent'}").path("metadata")).isEqualTo(json("{'chat': 'c42'}"));
        assertThat(member.patch(task.path(), json("{'metadata': [1]}")).problem(422))
                .startsWith("metadata");
        assertThat(member.patch(task.path(), json("{'metadata': {'a': '%s'}}", "x".repeat(4_096)))
                        .problem(413))
                .contains("4 KiB");
        assertThat(task.patch("{'metadata': null}").path("metadata")).isEmpty();
    }
}
