package dev.tickhouse.run.service;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.route.RouteResult;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Tag("slow")
@Execution(ExecutionMode.CONCURRENT)
class RunExplorerTest {
    private final TestServer server = TestServer.shared();
    private final String org = "org-" + UUID.randomUUID();
    private final ApiClient member = server.user("member", org);

    private static ObjectNode ids(String... ids) {
        ObjectNode body = Json.object();
        Stream.of(ids).forEach(body.putArray("ids")::add);
        return body;
    }

    private static List<String> found(ApiClient api, String query) {
        return api.get("/api/v1/runs?" + query)
                .expect(200)
                .path("runs")
                .valueStream()
                .map(run -> run.path("id").asText())
                .toList();
    }

    private static String idOf(JsonNode run) {
        return run.path("id").asText();
    }

    @Test
    void runsOfAllTasksAreFilteredPagedAndGroupedWithinTheCallersReach() {
        AtomicInteger port = new AtomicInteger(40_000);
        TestTask failing = member.create(ScriptedRoute.task(
                _ -> {
                    throw new IOException("port " + port.incrementAndGet() + " is Closed");
                },
                "{'name': 'Night Export', 'retries': 1, 'retry_backoff': '0s'}"));
        TestTask fine = member.create("{'prompt': 'Grüße'}");
        TestTask deleted = member.create(ScriptedRoute.task("fail", "{}"));
        String first = idOf(failing.runToEnd());
        JsonNode middle = fine.runToEnd();
        deleted.runToEnd();
        deleted.close();
        String last = idOf(failing.runToEnd());
        String greeting = idOf(middle);

        assertThat(found(member, "")).containsExactly(last, greeting, first);
        assertThat(found(member, "status=failed,timed_out&reason=error")).containsExactly(last, first);
        assertThat(found(member, "status=queued,running")).isEmpty();
        assertThat(found(member, "task=" + fine.id())).containsExactly(greeting);
        assertThat(found(member, "q=closed")).containsExactly(last, first);
        assertThat(found(member, "q=night+exp")).containsExactly(last, first);
        assertThat(found(member, "q=GR%C3%9C")).containsExactly(greeting);
        assertThat(found(member, "from=" + middle.path("scheduled_for").asText()))
                .containsExactly(last, greeting);
        assertThat(found(member, "from=1h&to=" + middle.path("scheduled_for").asText()))
                .containsExactly(first);
        JsonNode page = member.get("/api/v1/runs?limit=2").expect(200);
        assertThat(page.at("/runs/0/display_name").asText()).isEqualTo("Night Export");
        assertThat(found(member, "cursor=" + page.path("next_cursor").asText())).containsExactly(first);
        assertThat(found(server.user("admin", org), "owner=" + member.name())).hasSize(3);
        assertThat(found(server.user("member", org), "owner=" + member.name())).isEmpty();
        assertThat(member.get("/api/v1/runs?status=bad").problem(422)).startsWith("status");

        JsonNode causes = member.get("/api/v1/failures").expect(200).path("causes");
        assertThat(causes).hasSize(1);
        assertThat(causes.get(0).path("runs").asInt()).isEqualTo(2);
        assertThat(causes.get(0).path("last_run_id").asText()).isEqualTo(last);
        assertThat(found(member, "cause=" + causes.get(0).path("cause").asText()))
                .containsExactly(last, first);
    }

    @Test
    void aRetryIsANewRunWithTheOldOnesInputAndSlotAlsoOfACompletedTask() {
        TestTask task = member.create(ScriptedRoute.task(
                call -> RouteResult.text(
                        call.run().facts().scheduledFor() + " " + call.run().input()),
                "{'schedule': '1s', 'max_runs': 1}"));
        task.awaitState("completed");
        JsonNode scheduled = task.awaitRuns("succeeded", 1).getFirst();
        JsonNode manual = task.awaitEnd(idOf(member.post(task.path() + "/run", json("{'input': {'city': 'Oslo'}}"))
                .expect(202)));

        JsonNode retries = member.post("/api/v1/runs/retry", ids(idOf(manual), idOf(scheduled)))
                .expect(202)
                .path("runs");

        assertThat(retries)
                .extracting(run -> run.path("retry_of").asText())
                .containsExactly(idOf(manual), idOf(scheduled));
        assertThat(task.awaitEnd(idOf(retries.get(0))).path("output")).isEqualTo(manual.path("output"));
        assertThat(task.awaitEnd(idOf(retries.get(1))).path("output")).isEqualTo(scheduled.path("output"));
        JsonNode again = member.post("/api/v1/runs/retry", ids(idOf(retries.get(1))))
                .expect(202)
                .at("/runs/0");
        assertThat(task.awaitEnd(idOf(again)).path("output")).isEqualTo(scheduled.path("output"));
        int runs = task.runs().size();
        assertThat(member.post("/api/v1/runs/retry", ids(idOf(manual), "nothing"))
                        .problem(404))
                .contains("nothing");
        assertThat(task.runs()).hasSize(runs);
    }

    @Test
    void aRetryOfAStreamTasksRunHasItsRows() {
        try (TestTask task = member.create("{'schedule': null, 'on': {'stream': 's'}}")) {
            member.post("/api/v1/streams/s", json("{'n': 1}")).expect(202);
            JsonNode woken = task.awaitRuns("succeeded", 1).getFirst();

            String retry = idOf(member.post("/api/v1/runs/retry", ids(idOf(woken)))
                    .expect(202)
                    .at("/runs/0"));

            assertThat(task.awaitEnd(retry).path("output")).isEqualTo(woken.path("output"));
            assertThat(member.get("/api/v1/runs/" + retry + "/trace")
                            .expect(200)
                            .at("/spans/1/rows")
                            .toString())
                    .isEqualTo("[{\"n\":1}]");
        }
    }

    @Test
    void aTraceHasEachAttemptAndStepWithoutSecretsAndAlsoWhileItRuns() {
        CompletableFuture<String> release = new CompletableFuture<>();
        JsonNode second = ScriptedRoute.task(
                        call -> {
                            if (call.run().facts().attempt() == 1) {
                                throw new IOException("not yet");
                            }
                            return RouteResult.data(json("{'access_token': '%s'}", release.get()));
                        },
                        "{}")
                .path("config");
        TestTask task = member.create("""
                {'route_id': 'cron-steps', 'retries': 1, 'retry_backoff': '0s', 'config': {'steps': [
                  {'route_id': 'remind', 'args': {'prompt': 'See https://u:s1@example.com/a?api_key=s2&page=3'}},
                  {'route_id': 'test:script', 'args': %s}]}}""", second);
        String run = task.runNow();
        Callable<JsonNode> spans =
                () -> member.get("/api/v1/runs/" + run + "/trace").expect(200).path("spans");
        Function<JsonNode, String> line = span -> span.path("attempt") + " "
                + span.path("kind").asText() + " " + span.path("status").asText();
        Waiting.await()
                .untilAsserted(() -> assertThat(spans.call())
                        .map(line)
                        .endsWith("2 attempt running", "2 step succeeded", "2 step running"));
        assertThat(member.post("/api/v1/runs/retry", ids(run)).problem(409)).contains("still running");
        release.complete("s3");
        task.awaitEnd(run);

        JsonNode trace =
                member.get("/api/v1/runs/" + run + "/trace").expect(200).path("spans");

        assertThat(trace)
                .map(line)
                .containsExactly(
                        "1 attempt failed",
                        "1 step succeeded",
                        "1 step failed",
                        "2 attempt succeeded",
                        "2 step succeeded",
                        "2 step succeeded");
        assertThat(trace).allMatch(span -> span.hasNonNull("started_at") && span.hasNonNull("finished_at"));
        assertThat(trace.at("/1/arguments/prompt").asText())
                .isEqualTo("See https://example.com/a?api_key=[hidden]&page=3");
        assertThat(trace.at("/2/error").asText()).isEqualTo("not yet");
        assertThat(trace.at("/5/result/access_token").asText()).isEqualTo("[hidden]");
    }

    @Test
    void aTraceIsBoundedAndKeepsItsEnd() {
        TestTask task = member.create(ScriptedRoute.task(
                call -> {
                    IntStream.range(0, 1_000)
                            .forEach(n -> call.run()
                                    .span("tool", "call " + n)
                                    .detail("result", "x".repeat(9_000))
                                    .succeed());
                    throw new IOException("again");
                },
                "{'retries': 3, 'retry_backoff': '0s'}"));

        JsonNode spans = member.get("/api/v1/runs/" + idOf(task.runToEnd()) + "/trace")
                .expect(200)
                .path("spans");

        assertThat(spans.toString().length()).isLessThan(200 * 1024);
        assertThat(spans)
                .filteredOn(span -> span.path("kind").asText().equals("attempt"))
                .hasSize(4);
        assertThat(spans)
                .anyMatch(span -> span.path("kind").asText().equals("omitted")
                        && span.path("count").asInt() >= 600);
        assertThat(spans.get(spans.size() - 1).path("result").asText()).hasSize(4_000);
    }

    @Test
    void aBulkActionHasAResultForEachId() {
        TestTask one = member.create("{}");
        TestTask two = member.create("{}");
        TestTask foreign = server.user("member", org).create("{}");
        Function<String, JsonNode> bulk = action -> member.post(
                        "/api/v1/tasks/bulk",
                        ids(one.id(), foreign.id(), two.name()).put("action", action))
                .expect(200)
                .path("results");

        assertThat(bulk.apply("pause"))
                .extracting(result ->
                        result.path("status") + " " + result.path("state").asText())
                .containsExactly("200 paused", "404 ", "200 paused");
        assertThat(foreign.show().path("state").asText()).isEqualTo("active");
        assertThat(bulk.apply("resume").at("/2/state").asText()).isEqualTo("active");
        assertThat(two.awaitEnd(bulk.apply("run").at("/2/run_id").asText())
                        .path("status")
                        .asText())
                .isEqualTo("succeeded");
        assertThat(bulk.apply("delete"))
                .extracting(result -> result.path("ok").asBoolean())
                .containsExactly(true, false, true);
        member.get(one.path()).problem(404);
        assertThat(member.post("/api/v1/tasks/bulk", ids(one.id()).put("action", "stop"))
                        .problem(422))
                .startsWith("action");
    }

    @Test
    void theTaskListSortsCountsAndFindsTheFailingOnes() {
        member.create("{'name': 'b', 'schedule': '500h'}");
        member.create("{'name': 'C', 'schedule': '400h'}");
        member.create(ScriptedRoute.task("fail", "{'name': 'a', 'schedule': '1s', 'break_after': 1}"))
                .awaitState("broken");
        Function<String, String> names = query -> {
            StringBuilder all = new StringBuilder();
            for (String cursor = ""; cursor != null; ) {
                JsonNode page = member.get("/api/v1/tasks?limit=1&" + query + "&cursor=" + cursor)
                        .expect(200);
                all.append(page.at("/tasks/0/display_name").asText());
                cursor = page.path("next_cursor").textValue();
            }
            return all.toString();
        };

        assertThat(Stream.of(
                                "sort=",
                                "sort=-created_at",
                                "sort=name",
                                "sort=next_run_at",
                                "sort=-failures",
                                "failing=true")
                        .map(names))
                .containsExactly("bCa", "aCb", "abC", "Cba", "aCb", "a");
        assertThat(member.get("/api/v1/tasks?limit=1&total=true")
                        .expect(200)
                        .path("total")
                        .asInt())
                .isEqualTo(3);

        String first = member.get("/api/v1/tasks?limit=1&sort=name")
                .expect(200)
                .path("next_cursor")
                .asText();
        member.delete("/api/v1/tasks/" + first).expect(200);
        assertThat(member.get("/api/v1/tasks?sort=name&cursor=" + first).problem(409))
                .contains("has been deleted");
    }
}
