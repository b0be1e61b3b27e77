package dev.tickhouse.steps;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.route.RouteResult;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StepsTest {
    private static final String SAY = "{'route_id': 'remind', 'args': {'prompt': 'hi'}}";

    private final ApiClient api = TestServer.shared().user("member", "steps");

    @Test
    void resultsPassOnAndEachStepIsStoredAndAnnounced() {
        try (Listener listener = api.listen()) {
            TestTask task = create("""
                    {'type': 'call', 'route_id': 'cron:list'},
                    {'route_id': 'remind', 'args': {'prompt': 'none'}, 'run_if': '$step_0.result.count == 0'},
                    {'type': 'ai_agent', 'prompt': '$step_0_result.count task', 'run_if': '$step_0.result.count > 0'}""");
            JsonNode run = task.runToEnd();
            assertThat(statuses(run)).containsExactly("succeeded", "skipped", "succeeded");
            assertThat(run.at("/step_results/0/result/tasks/0/id").asText()).isEqualTo(task.id());
            assertThat(run.at("/step_results/2/duration_ms").isNumber()).isTrue();
            assertThat(listener.await("task_notification", task, 1)
                            .getFirst()
                            .path("text")
                            .asText())
                    .isEqualTo("1 task");
            assertThat(listener.await("run_progress", task, 5))
                    .extracting(frame ->
                            frame.path("step") + " " + frame.path("status").asText())
                    .containsSubsequence("0 running", "0 succeeded", "1 skipped", "2 running", "2 succeeded");
        }
    }

    @Test
    void aSkippedAlertDeliversNothingButTheBranchTakenDoes() {
        String never = "{'route_id': 'remind', 'args': {'prompt': 'no'}, 'run_if': '!$step_0_result'}";
        try (Listener listener = api.listen()) {
            TestTask quiet = create(SAY + "," + never);
            TestTask branching = create(
                    SAY + ", {'route_id': 'remind', 'args': {'prompt': 'yes'}, 'run_if': '$step_0_result'}," + never);
            quiet.runToEnd();
            branching.runNow();
            assertThat(listener.await("task_notification", branching, 1)
                            .getFirst()
                            .path("text")
                            .asText())
                    .isEqualTo("yes");
            assertThat(listener.frames("task_notification", quiet)).isEmpty();
        }
    }

    @Test
    void neighbouringParallelStepsRunTogetherAndJoin() {
        CyclicBarrier both = new CyclicBarrier(2);
        ScriptedRoute.Script meet = call -> {
            both.await();
            call.run().addTokens(5);
            return RouteResult.text("met");
        };
        JsonNode run = create(parallel(meet) + "," + parallel(meet)
                        + ", {'route_id': 'remind', 'args': {'prompt': '$step_0_result $step_1_result'}}")
                .runToEnd();
        assertThat(run.path("output").asText()).isEqualTo("met met");
        assertThat(run.path("token_count").asInt()).isEqualTo(10);
    }

    @Test
    void aFailedStepEndsTheRunOnceItsGroupHasJoined() {
        JsonNode run = create(parallel(_ -> {
                            throw new IOException("it broke");
                        })
                        + "," + parallel(_ -> RouteResult.text("fine")) + "," + SAY)
                .runToEnd();
        assertThat(run.path("error").asText()).isEqualTo("step 0 (test:script): it broke");
        assertThat(statuses(run)).containsExactly("failed", "succeeded", "not_run");
    }

    @Test
    void aCancelInterruptsTheStepAndKeepsTheEarlierResults() throws InterruptedException {
        CountDownLatch begun = new CountDownLatch(1);
        CountDownLatch ended = new CountDownLatch(1);
        TestTask task = create(SAY + ","
                + parallel(_ -> {
                    begun.countDown();
                    try {
                        return RouteResult.text(new CompletableFuture<String>().get());
                    } finally {
                        ended.countDown();
                    }
                })
                + "," + SAY);
        String run = task.runNow();
        begun.await();
        assertThat(statuses(api.post("/api/v1/runs/" + run + "/cancel").expect(200)))
                .containsExactly("succeeded", "interrupted", "not_run");
        ended.await();
    }

    @Test
    void aNestedListNumbersItsOwnSteps() {
        JsonNode run = create(SAY + "," + nested("""
                {'route_id': 'remind', 'args': {'prompt': '$$step_0_result'}},
                {'route_id': 'remind', 'args': {'prompt': 'inner $step_0_result'}}""")).runToEnd();
        assertThat(run.path("output").asText()).isEqualTo("inner $step_0_result");
        assertThat(run.at("/step_results/1/route_id").asText()).isEqualTo("steps");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'type': 'ai_agent', 'prompt': '$step_1_result'}                     | 422 | config.steps.1: $step_1_result names step 1
            {'type': 'ai_agent', 'prompt': 'p', 'run_if': '$step_2_result'}      | 422 | config.steps.1: $step_2_result names step 2
            {'type': 'ai_agent', 'prompt': '$step_0_result', 'parallel': true}   | 422 | config.steps.1: $step_0_result names step 0, which runs in parallel
            {'type': 'ai_agent', 'prompt': 'p', 'run_if': '1 + 1'}               | 422 | config.steps.1.run_if:
            {'type': 'ai_agent', 'prompt': 'p', 'promt': 'p'}                    | 422 | config.steps.1.promt:
            {'type': 'shell'}                                                    | 422 | config.steps.1.type:
            {'route_id': 'nowhere'}                                              | 422 | config.steps.1.route_id:
            {'route_id': 'stats', 'arguments': {}}                               | 422 | config.steps.1.arguments:
            {'route_id': 'stats', 'args': {'window': 'soon'}}                    | 422 | config.steps.1.args.window:
            {'route_id': 'cron:list', 'args': {'limit': '$step_0_result', 'state': 'x'}} | 422 | config.steps.1.args.state:
            {'route_id': 'steps', 'args': {'steps': '$step_0_result'}}           | 422 | config.steps.1.args.steps:
            {'route_id': 'heartbeat'}                                            | 403 | config.steps.1.route_id:
            """)
    void aWrongStepIsRefusedOnSave(String second, int status, String start) {
        assertThat(save("{'route_id': 'stats', 'parallel': true}," + second).problem(status))
                .startsWith(start);
    }

    @Test
    void theNumberAndNestingOfStepsAreBounded() {
        String fifty = String.join(",", Collections.nCopies(50, SAY));
        assertThat(save(fifty + "," + SAY).problem(422)).contains("at most 50");
        assertThat(save(String.join(",", Collections.nCopies(4, nested(fifty)))).problem(422))
                .contains("at most 200");
        assertThat(save(nested(nested(nested(SAY)))).problem(422)).contains("at most 3 deep");
        assertThat(create(nested(nested(SAY))).runToEnd().path("output").asText())
                .isEqualTo("hi");
    }

    private TestTask create(String steps) {
        return new TestTask(api, save(steps).expect(201));
    }

    private ApiClient.Response save(String steps) {
        return api.post(
                "/api/v1/tasks",
                ApiClient.json("{'name': '%s', 'schedule': '900h', 'route_id': 'cron-steps'}", UUID.randomUUID())
                        .set("config", ApiClient.json("{'steps': [" + steps + "]}")));
    }

    private static String nested(String steps) {
        return "{'route_id': 'steps', 'args': {'steps': [" + steps + "]}}";
    }

    private static String parallel(ScriptedRoute.Script script) {
        return "{'route_id': 'test:script', 'parallel': true, 'args': "
                + ScriptedRoute.task(script, "{}").path("config") + "}";
    }

    private static List<String> statuses(JsonNode run) {
        return run.path("step_results")
                .valueStream()
                .map(step -> step.path("status").asText())
                .toList();
    }
}
