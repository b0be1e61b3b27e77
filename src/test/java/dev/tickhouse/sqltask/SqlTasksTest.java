package dev.tickhouse.sqltask;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.route.RouteResult;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.api.parallel.ResourceAccessMode;
import org.junit.jupiter.api.parallel.ResourceLock;
import org.junit.jupiter.api.parallel.ResourceLockTarget;

@Execution(ExecutionMode.CONCURRENT)
@Tag("slow")
@Order(1)
@ResourceLock(value = SqlTasksTest.SERVER, mode = ResourceAccessMode.READ, target = ResourceLockTarget.CHILDREN)
class SqlTasksTest {
    /** The lock that the one test which restarts the server takes for itself. */
    static final String SERVER = "the server of SqlTasksTest";

    private static final String WINDOW =
            "SELECT {last_run} AS since, {scheduled_for} AS until, '{last_run} ${view}' AS text";

    @TempDir
    private static Path data;

    private static TestServer server;
    private static ApiClient api;

    @BeforeAll
    static void start() {
        server = new TestServer(
                data,
                Map.of(
                        "TICKHOUSE_SQL_TABLES",
                        "logs.*",
                        "TICKHOUSE_SQL_INTO",
                        "logs.copies",
                        "TICKHOUSE_RECONCILE_EVERY",
                        "2s"));
        api = server.api();
        server.cli("engine", "sql", "CREATE DATABASE logs").ok();
        server.sql("CREATE TABLE logs.errors (topic String, n UInt32, ts DateTime64(3) DEFAULT now64(3)) ORDER BY ts");
        server.sql("CREATE TABLE logs.copies (n UInt32, note String DEFAULT 'copied') ORDER BY n");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void rowsWakeThePromptAndNoRowsIsASkip() {
        try (TestTask task = create(
                "SELECT n FROM logs.errors WHERE topic = 'wake' AND ts > {last_run} AND ts <= {scheduled_for}",
                "{'schedule': '1s', 'prompt': 'Look'}")) {
            Waiting.await()
                    .until(() -> task.runs().stream()
                            .anyMatch(run -> run.path("reason").asText().equals("no_rows")));
            server.sql("INSERT INTO logs.errors VALUES ('wake', 7, now64(3) + INTERVAL 3 SECOND)");

            JsonNode run = task.awaitRuns("succeeded", 1).getFirst();
            assertThat(run.path("output").asText()).isEqualTo("Look\n\nQuery result (1 row):\n{\"n\":7}");
            task.awaitRuns("skipped", task.runs().size() + 1);
            assertThat(task.awaitRuns("succeeded", 1)).hasSize(1);
        }
    }

    @Test
    void windowsJoinUpAndThatOfAFailedRunComesAgain() {
        List<JsonNode> windows = new CopyOnWriteArrayList<>();
        TestTask task = api.create(ScriptedRoute.task(
                        call -> {
                            windows.add(call.run().queryResult().at("/rows/0"));
                            return RouteResult.text(String.valueOf(1 / (windows.size() - 2)));
                        },
                        "{}")
                .put("query", WINDOW));
        List<JsonNode> runs = List.of(task.runToEnd(), task.runToEnd(), task.runToEnd(), task.runToEnd());

        assertThat(runs)
                .map(run -> run.path("status").asText())
                .containsExactly("succeeded", "failed", "succeeded", "succeeded");
        assertThat(Instant.parse(windows.get(0).path("since").asText()))
                .isEqualTo(task.created().path("created_at").asText());
        assertThat(windows.get(1).path("since")).isEqualTo(windows.get(0).path("until"));
        assertThat(windows.get(2).path("since")).isEqualTo(windows.get(0).path("until"));
        assertThat(windows.get(3).path("since")).isEqualTo(windows.get(2).path("until"));
        assertThat(windows.get(0).path("text").asText()).isEqualTo("{last_run} ${view}");
    }

    @Test
    void rowsThatASpentBudgetKeptFromTheModelComeAgain() {
        AtomicBoolean spent = new AtomicBoolean(true);
        TestTask task = api.create(ScriptedRoute.task(
                        _ -> {
                            if (spent.getAndSet(false)) {
                                throw new RouteFailure(Reason.BUDGET_SPENT, "spent");
                            }
                            return RouteResult.text("told");
                        },
                        "{'only_on_change': true}")
                .put("query", "SELECT 1"));

        assertThat(task.runToEnd().path("reason").asText()).isEqualTo("budget_spent");
        assertThat(task.runToEnd().path("output").asText()).isEqualTo("told");
    }

    @Test
    void aRetryAfterAnAppendRunsItsRouteAgainButDoesNotAppendAgain() {
        TestTask task = api.create(ScriptedRoute.task(
                        call -> RouteResult.text(
                                String.valueOf(1 / (call.run().facts().attempt() - 1))),
                        "{'into': 'logs.copies', 'retries': 1, 'retry_backoff': '0s'}")
                .put("query", "SELECT 9 AS n, 'retried' AS note"));

        assertThat(task.runToEnd().path("status").asText()).isEqualTo("succeeded");
        assertThat(server.count("logs.copies WHERE note = 'retried'")).isOne();
    }

    @Test
    void aBackfillsWindowIsFromTheSlotBefore() {
        TestTask task = create(WINDOW, "{'schedule': '0 9 * * MON-FRI', 'enabled': false}");
        api.post(task.path() + "/backfill", json("{'from': '2026-01-05T00:00:00Z', 'to': '2026-01-05T12:00:00Z'}"))
                .expect(202);

        assertThat(task.awaitRuns("succeeded", 1).getFirst().path("output").asText())
                .contains("\"since\":\"2026-01-02T09:00:00.000Z\",\"until\":\"2026-01-05T09:00:00.000Z\"");
    }

    @Test
    void anUnchangedResultIsSkippedAndALargeOneIsCapped() {
        TestTask task = create(
                "SELECT number FROM numbers(5000) UNION ALL SELECT n FROM logs.errors WHERE topic = 'change'",
                "{'only_on_change': true}");
        assertThat(task.runToEnd().path("output").asText()).contains("the first 1000 of 5000 rows");
        assertThat(task.runToEnd().path("reason").asText()).isEqualTo("unchanged");

        server.sql("INSERT INTO logs.errors (topic, n) VALUES ('change', 1)");
        assertThat(task.runToEnd().path("status").asText()).isEqualTo("succeeded");
    }

    @Test
    void stepsGetTheRowsAsData() {
        ObjectNode fields = json(
                "{'route_id': 'cron-steps', 'config': {'steps': [{'type': 'call', 'route_id': 'remind',"
                        + " 'run_if': '$query_result.count > 0', 'args': {'prompt': 'Host $query_result.rows[0].host'}}]}}");

        assertThat(api.create(fields.put("query", "SELECT '$step_0_result' AS host"))
                        .runToEnd()
                        .path("output")
                        .asText())
                .isEqualTo("Host $step_0_result");
    }

    @Test
    void intoAppendsEachWindowOnceAndTellsNobody() {
        TestTask task =
                create("SELECT n FROM logs.errors WHERE topic = 'copy' AND ts > {last_run}", "{'into': 'logs.copies'}");
        server.sql("INSERT INTO logs.errors (topic, n) VALUES ('copy', 1), ('copy', 2)");

        assertThat(task.runToEnd().at("/totals/rows").asInt()).isEqualTo(2);
        assertThat(task.runToEnd().path("reason").asText()).isEqualTo("no_rows");
        server.sql("SYSTEM REFRESH VIEW query_" + task.id());
        server.sql("SYSTEM WAIT VIEW query_" + task.id());
        assertThat(server.count("logs.copies WHERE note = 'copied'")).isEqualTo(2);
        assertThat(server.count("events WHERE event_type = 'task_notification' AND payload LIKE '%" + task.id() + "%'"))
                .isZero();
    }

    @Test
    void aFailingQueryFailsItsRunsAndTripsTheBreaker() {
        TestTask task = create(
                "SELECT throwIf(number = 0, 'out of cheese') FROM numbers(1)", "{'schedule': '1s', 'break_after': 2}");

        task.awaitState("broken");
        assertThat(task.awaitRuns("failed", 2).getFirst().path("error").asText())
                .contains("out of cheese");
        Waiting.await().until(() -> !hasView(task));
    }

    @Test
    void aTimeoutCancelsTheQuery() {
        TestTask task = create("SELECT sum(number) FROM system.numbers", "{'timeout': '2s'}");

        assertThat(task.runToEnd().path("status").asText()).isEqualTo("timed_out");
        Waiting.await()
                .until(() -> server.count(
                                "system.view_refreshes WHERE status = 'Running' AND view = 'query_" + task.id() + "'")
                        == 0);
    }

    @Test
    void theViewFollowsTheTaskAndTheReconcilerRepairsIt() {
        TestTask task = create("SELECT 1 AS one", "{}");
        assertThat(hasView(task)).isTrue();
        assertThat(server.cli("task", "explain", task.id()).ok())
                .contains("CREATE MATERIALIZED VIEW query_" + task.id(), "SELECT 1 AS one");

        task.patch("{'query': 'SELECT 2 AS two'}");
        assertThat(server.count("system.tables WHERE name = 'query_" + task.id()
                        + "' AND create_table_query LIKE '%2 AS two%'"))
                .isOne();
        task.pause();
        assertThat(hasView(task)).isFalse();
        task.resume();
        server.sql("DROP VIEW query_" + task.id() + " SYNC");
        Waiting.await().until(() -> hasView(task));
        task.close();
        assertThat(hasView(task)).isFalse();

        server.sql("CREATE VIEW query_" + task.id() + " AS SELECT 1");
        Waiting.await().until(() -> !hasView(task));
    }

    @Test
    void aQueryIsCheckedOnSave() {
        assertThat(refusal(api, "SELECT * FROM user_records", "{}")).contains("not published");
        assertThat(refusal(api, "SELECT 1) UNION ALL SELECT (2", "{}")).contains("Syntax error");
        assertThat(refusal(api, "SELECT nmae FROM logs.errors", "{}")).contains("nmae");
        assertThat(refusal(api, "SELECT 1 AS n", "{'into': 'logs.errors'}")).contains("sql.into");
        assertThat(refusal(api, "SELECT 1 AS m", "{'into': 'logs.copies'}")).contains("no column \"m\"");
        assertThat(refusal(server.user("admin", "default"), "SELECT 1", "{}")).contains("operator");
    }

    @Test
    void theCostAlertWakesOnlyWhenSpendIsHigh() throws IOException {
        TestTask alert = create(Files.readString(Path.of("examples/cost-alert.sql")), "{'only_on_change': true}");
        JsonNode quiet = alert.runToEnd();
        assertThat(quiet.path("reason").asText()).isEqualTo("no_rows");
        assertThat(quiet.path("error").isNull()).isTrue();

        api.create(ScriptedRoute.task(
                        call -> {
                            call.run().addTokens(250_000);
                            return RouteResult.text("spent");
                        },
                        "{}"))
                .runToEnd();
        assertThat(alert.runToEnd().path("output").asText())
                .contains("{\"owner\":\"operator\",\"at_least_tokens\":200000}");
    }

    @Test
    void anAlertFiresOnceAndResolvesOnceWithoutItsRoute() {
        AtomicInteger calls = new AtomicInteger();
        TestTask alert = api.create(ScriptedRoute.task(
                        _ -> RouteResult.text("call " + calls.incrementAndGet()),
                        "{'for': '0s', 'output_mode': 'notify_always'}")
                .put("query", whileOdd("once")));
        try (Listener listener = api.listen()) {
            assertThat(outcome(alert)).isEqualTo("no_rows");
            toggle("once");
            assertThat(List.of(outcome(alert), outcome(alert))).containsExactly("succeeded", "still_firing");
            toggle("once");
            assertThat(List.of(outcome(alert), outcome(alert))).containsExactly("resolved", "no_rows");
            assertThat(calls).hasValue(1);
            toggle("once");
            assertThat(outcome(alert)).isEqualTo("succeeded");

            List<JsonNode> told = listener.await("task_notification", alert, 3);
            assertThat(told).map(frame -> frame.path("reason").asText()).containsExactly("", "resolved", "");
            assertThat(told.get(1).path("text").asText()).startsWith("Resolved: ");
            assertThat(server.count(
                            "events WHERE event_type = 'run_report' AND JSONExtractString(payload, 'reason') = 'resolved'"
                                    + " AND JSONExtractString(payload, 'task_id') = '" + alert.id() + "'"))
                    .isOne();
        }
    }

    @Test
    void aScheduledAlertIsPendingForItsDuration() {
        try (TestTask alert = create("SELECT 1 AS one", "{'schedule': '1s', 'for': '2s', 'overlap': 'queue'}")) {
            JsonNode fired = alert.awaitRuns("succeeded", 1).getFirst();
            JsonNode first = alert.runs().stream()
                    .filter(run -> run.path("reason").asText().equals("pending"))
                    .findFirst()
                    .orElseThrow();
            assertThat(Instant.parse(fired.path("scheduled_for").asText()))
                    .isAfterOrEqualTo(
                            Instant.parse(first.path("scheduled_for").asText()).plusSeconds(2));
            assertThat(fired.path("output").asText()).contains("{\"one\":1}");
        }
    }

    @Test
    void rowsThatGoWhilePendingTellNobody() {
        TestTask alert = create(whileOdd("blip"), "{'for': '1h'}");
        toggle("blip");
        assertThat(outcome(alert)).isEqualTo("pending");
        toggle("blip");
        assertThat(outcome(alert)).isEqualTo("no_rows");
    }

    @Test
    void aFiringRunThatFailsFiresAgainAndNoRunPassesItMeanwhile() throws Exception {
        CompletableFuture<String> begun = new CompletableFuture<>();
        CompletableFuture<String> first = new CompletableFuture<>();
        TestTask alert = api.create(ScriptedRoute.task(
                        _ -> RouteResult.text(begun.complete("") ? first.get() : "told"),
                        "{'for': '0s', 'overlap': 'allow'}")
                .put("query", "SELECT 1"));
        String firing = alert.runNow();
        Waiting.await().until(begun::isDone);
        assertThat(outcome(alert)).isEqualTo("overlap");
        first.completeExceptionally(new IOException("the pager is down"));
        assertThat(alert.awaitEnd(firing).path("status").asText()).isEqualTo("failed");

        assertThat(List.of(outcome(alert), outcome(alert))).containsExactly("succeeded", "still_firing");
    }

    @Test
    void aFiredAlertOutlastsAPauseAnEditAndAFailingQuery() {
        TestTask alert = create("SELECT 1", "{'for': '0s'}");
        assertThat(outcome(alert)).isEqualTo("succeeded");
        alert.pause();
        alert.resume();
        alert.patch("{'query': 'SELECT throwIf(number = 0) FROM numbers(1)'}");
        assertThat(outcome(alert)).isEqualTo("error");
        assertThat(alert.patch("{'query': 'SELECT 2'}").path("for").asText()).isEqualTo("0s");
        assertThat(outcome(alert)).isEqualTo("still_firing");
        alert.patch("{'query': 'SELECT 2 WHERE 0'}");
        assertThat(outcome(alert)).isEqualTo("resolved");
    }

    @Test
    @ResourceLock(SERVER)
    void alertsKeepTheirStateThroughARestart() {
        TestTask fired = create(whileOdd("restart"), "{'for': '0s'}");
        TestTask pending = create("SELECT 1", "{'for': '1s'}");
        toggle("restart");
        assertThat(List.of(outcome(fired), outcome(pending))).containsExactly("succeeded", "pending");
        Instant due = Instant.now().plusSeconds(1);

        server.restart();

        Waiting.await().until(() -> Instant.now().isAfter(due));
        assertThat(List.of(outcome(fired), outcome(pending))).containsExactly("still_firing", "succeeded");
        toggle("restart");
        assertThat(outcome(fired)).isEqualTo("resolved");
    }

    @Test
    void forIsRefusedWhereItMeansNothing() {
        assertThat(refusal(api, "", "{'for': '5m', 'prompt': 'x'}")).contains("needs a query");
        assertThat(refusal(api, "SELECT 1", "{'for': '5m', 'only_on_change': true}"))
                .contains("only_on_change");
        assertThat(refusal(api, "SELECT 1 AS n", "{'for': '5m', 'into': 'logs.copies'}"))
                .contains("into");
        assertThat(refusal(api, "SELECT 1", "{'for': 'soon'}")).startsWith("for: ");
        assertThat(refusal(api, "SELECT 1", "{'for': '5m', 'schedule': 'in 2 hours'}"))
                .contains("repeats");
        api.post(
                        create("SELECT 1", "{'for': '5m'}").path() + "/backfill",
                        json("{'from': '2026-01-05T00:00:00Z', 'to': '2026-01-05T12:00:00Z'}"))
                .expect(409);
    }

    @Test
    void aPendingAlertResetsTheCountOfFailures() {
        toggle("breaker");
        try (TestTask alert = create(
                "SELECT throwIf(count() = 1) FROM logs.errors WHERE topic = 'breaker'",
                "{'schedule': '1s', 'for': '1h', 'break_after': 0}")) {
            Waiting.await()
                    .until(() -> alert.show().path("consecutive_failures").asInt() > 0);
            toggle("breaker");
            Waiting.await()
                    .until(() -> alert.show().path("consecutive_failures").asInt() == 0);
            assertThat(alert.runs()).map(run -> run.path("reason").asText()).contains("pending");
        }
    }

    @Test
    void aBacktestAppendsNothing() {
        TestTask task = create("SELECT 5 AS n, 'backtested' AS note", "{'into': 'logs.copies', 'schedule': '@yearly'}");
        JsonNode answer = api.post(
                        "/api/v1/tasks/backtest",
                        json("{'task': '%s', 'from': '2020-06-01T00:00:00Z', 'to': '2022-06-01T00:00:00Z'}", task.id()))
                .expect(200);
        assertThat(answer.path("wakes").asInt()).isEqualTo(2);
        assertThat(server.count("logs.copies WHERE note = 'backtested'")).isZero();
        assertThat(server.count("query_windows WHERE task_id = '" + task.id() + "'"))
                .isZero();
    }

    @Test
    void theToolIsForOperators() {
        ObjectNode arguments =
                json("{'name': 'By tool', 'sql': 'SELECT 1', 'schedule': '900h', 'only_on_change': 'true'}");
        ApiClient member = server.user("member", "default");

        assertThat(api.post("/api/v1/tools/create_sql_task", arguments)
                        .expect(200)
                        .at("/data/only_on_change")
                        .asBoolean())
                .isTrue();
        assertThat(member.post("/api/v1/tools/create_sql_task", arguments)
                        .expect(200)
                        .path("text")
                        .asText())
                .contains("operator");
        assertThat(member.get("/api/v1/tools").text()).doesNotContain("create_sql_task");
    }

    /** A query whose rows come and go with each {@link #toggle}. */
    private static String whileOdd(String topic) {
        return "SELECT count() AS n FROM logs.errors WHERE topic = '" + topic + "' HAVING n % 2 = 1";
    }

    private static void toggle(String topic) {
        server.sql("INSERT INTO logs.errors (topic, n) VALUES ('" + topic + "', 1)");
    }

    /** The reason of a manual run, or its status if it has none. */
    private static String outcome(TestTask task) {
        JsonNode run = task.runToEnd();
        return run.path("reason").asText(run.path("status").asText());
    }

    private static TestTask create(String query, String more) {
        return api.create(Json.object().put("query", query).putNull("prompt").setAll(json(more)));
    }

    private static String refusal(ApiClient client, String query, String more) {
        ApiClient.Response answer = client.post(
                "/api/v1/tasks",
                json("{'name': 'refused', 'schedule': '1h'}")
                        .put("query", query)
                        .setAll(json(more)));
        assertThat(answer.status()).as(answer.text()).isBetween(400, 422);
        return answer.json().path("detail").asText();
    }

    private static boolean hasView(TestTask task) {
        return server.count("system.tables WHERE name = 'query_" + task.id() + "'") == 1;
    }
}
