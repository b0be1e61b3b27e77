package dev.tickhouse.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.delivery.Deliveries;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Console;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.LocalWeb;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The metrics, and that they agree with the status and with {@code doctor}. */
@Tag("slow")
class MetricsTest {
    private static final String HOOK = "{'notification_targets': [{'type': 'webhook', 'target': '%s'}]}";

    private static FakeModel model;
    private static LocalWeb web;
    private static TestServer server;

    @BeforeAll
    static void start(@TempDir Path data) throws IOException {
        model = new FakeModel();
        web = new LocalWeb("127.0.0.2");
        Map<String, String> settings = model.settings();
        String wiki = web.on("/mcp", exchange -> LocalWeb.reply(exchange, 503, ""));
        settings.putAll(Map.of(
                "TICKHOUSE_MODELS",
                ApiClient.json("{'narrow': %s}", model.spec("openai").put("max_concurrency", 1))
                        .toString(),
                "TICKHOUSE_MCP_SERVERS",
                ApiClient.json("{'wiki': {'url': '%s', 'role': 'admin'}}", wiki).toString(),
                "TICKHOUSE_WEBHOOK_SECRET",
                "whsec_" + "A".repeat(40),
                "TICKHOUSE_HTTP_ALLOW",
                "127.0.0.2",
                "TICKHOUSE_NOTIFY_ATTEMPTS",
                "1"));
        server = new TestServer(data, settings);
    }

    @AfterAll
    static void stop() throws IOException {
        server.close();
        web.close();
        model.close();
    }

    @Test
    void aScrapeCountsRunsLagAndTokens() {
        double succeeded = value("runs_total{status=\"succeeded\"}");
        double failed = value("runs_total{status=\"failed\"}");
        double tokens = value("tokens_total");
        server.api()
                .create(ScriptedRoute.task("succeed", "{'schedule': '1s', 'max_runs': 2}"))
                .awaitState("completed");
        server.api()
                .create(ScriptedRoute.task(
                        call -> {
                            call.run().addTokens(42);
                            throw new IOException("no");
                        },
                        "{}"))
                .runToEnd();

        await("runs_total{status=\"succeeded\"}", succeeded + 2);
        await("runs_total{status=\"failed\"}", failed + 1);
        await("tokens_total", tokens + 42);
        await("fire_lag_seconds_count", 2);
        await("partitions_held", 8);
        await("check_ok{check=\"clock\"}", 1);
        assertThat(value("fire_lag_seconds_max")).isPositive().isLessThanOrEqualTo(value("fire_lag_seconds_sum"));
        assertThat(value("clock_age_seconds")).isNotNegative();
        Waiting.await().until(() -> value("disk_reserve_bytes") > 0);
        assertThat(value("disk_free_bytes")).isGreaterThan(value("disk_reserve_bytes"));
    }

    @Test
    void aScrapeShowsTheRunsAndModelCallsThatWait() {
        model.answerInTurn(FakeModel.error(429, "Too many requests"), new FakeModel.Hang());
        try (TestTask first = server.api().create("{'config': {'model': 'narrow'}, 'overlap': 'queue'}");
                TestTask second = server.api().create("{'config': {'model': 'narrow'}}")) {
            first.runNow();
            model.awaitHanging(1);
            first.runNow();
            second.runNow();

            await("model_calls_waiting{model=\"narrow\"}", 1);
            await("model_calls_running{model=\"narrow\"}", 1);
            await("model_concurrency_limit{model=\"narrow\"}", 1);
            await("model_rate_limited_total{model=\"narrow\"}", 1);
            await("model_wait_seconds_count{model=\"narrow\"}", 1);
            await("runs_running", 2);
            await("queue_depth", 1);
            assertThat(value("model_wait_seconds_sum{model=\"narrow\"}")).isPositive();
        }
        await("runs_running", 0);
    }

    @Test
    void aModelIsDegradedByItsOwnFaultsAloneAndRecovers() {
        ApiClient member = server.user("member", "models");
        TestTask task = member.create("{}");
        model.answerInTurn(FakeModel.error(400, "This model's maximum context length is 8192 tokens"));
        thrice(task::runToEnd);
        assertState("model", "gpt", false);

        model.answerInTurn(FakeModel.error(404, "No model for " + FakeModel.KEY + " and a private prompt"));
        thrice(task::runToEnd);

        assertState("model", "gpt", true);
        assertThat(server.api().get("/api/v1/status").text())
                .contains("private prompt")
                .doesNotContain(FakeModel.KEY);
        assertThat(member.get("/api/v1/status").text())
                .contains("not known to its provider")
                .doesNotContain("private prompt", "wiki");
        model.reset();
        task.runToEnd();
        assertState("model", "gpt", false);
    }

    @Test
    void aChannelIsDegradedBySeveralMembersFailuresButNotByOnes() {
        AtomicInteger status = new AtomicInteger(500);
        String url = web.on("/hook", exchange -> LocalWeb.reply(exchange, status.get(), ""));
        TestTask task = Deliveries.saying(server.user("member", "hooks"), "hi", HOOK, url);
        thrice(() -> Deliveries.deliver(task));
        assertState("channel", "webhook", false);
        await("deliveries{channel=\"webhook\",status=\"failed\"}", 3);

        thrice(() -> Deliveries.deliver(Deliveries.saying(server.user("member", "hooks"), "hi", HOOK, url)));
        assertState("channel", "webhook", true);

        status.set(200);
        Deliveries.deliver(task);
        assertState("channel", "webhook", false);
        await("deliveries{channel=\"webhook\",status=\"sent\"}", 1);
    }

    @Test
    void anMcpServerThatCannotBeUsedIsDegraded() {
        TestTask task = server.api().create("{'config': {'available_tools': ['wiki__search']}}");
        thrice(task::runToEnd);

        assertState("mcp_server", "wiki", true);
    }

    @Test
    void theAlertRulesAndTheManualNameTheMetricsThatExist() throws IOException {
        Deliveries.deliver(Deliveries.saying(
                server.api(),
                "hi",
                HOOK.replace("webhook", "slack"),
                web.on("/slack", exchange -> LocalWeb.reply(exchange, 200, "ok"))));
        String scrape = server.api().get("/metrics").text();
        String rules = Files.readString(Path.of("packaging/prometheus/alerts.yml"));

        assertThat(found("(?m)^tickhouse_\\w+", scrape)).containsAll(found("tickhouse_\\w+", rules));
        assertThat(found("(?<=# TYPE )\\w+", scrape))
                .isEqualTo(found("tickhouse_\\w+", Files.readString(Path.of("docs/monitoring.md"))));
        assertThat(List.of(rules.split("- alert:", -1)).stream().skip(1))
                .isNotEmpty()
                .allMatch(rule -> rule.contains("runbook: "));
    }

    /** The status, the metrics and {@code doctor} all say so, and tasks can fire either way. */
    private static void assertState(String kind, String name, boolean degraded) {
        JsonNode status = server.api().get("/api/v1/status").expect(200);
        assertThat(status.path("dependencies"))
                .filteredOn(used -> used.path("kind").asText().equals(kind)
                        && used.path("name").asText().equals(name))
                .map(used -> used.path("status").asText())
                .containsExactly(degraded ? "degraded" : "ok");
        assertThat(value("degraded{kind=\"%s\",name=\"%s\"}".formatted(kind, name)))
                .isEqualTo(degraded ? 1 : 0);
        Console doctor = server.cli("doctor");
        assertThat(doctor.out())
                .containsPattern(
                        "(?m)^%s +%s %s".formatted(degraded ? "DEGRADED" : "ok", kind.replace('_', ' '), name));
        assertThat(doctor.status()).isEqualTo(status.path("status").asText().equals("ok") ? 0 : 1);
        assertThat(status.path("ok").asBoolean()).isTrue();
        server.api().get("/health").expect(200);
    }

    private static void thrice(Runnable step) {
        for (int i = 0; i < 3; i++) {
            step.run();
        }
    }

    private static Set<String> found(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(MatchResult::group)
                .collect(Collectors.toSet());
    }

    private static void await(String series, double expected) {
        Waiting.await().untilAsserted(() -> assertThat(value(series)).as(series).isEqualTo(expected));
    }

    private static double value(String series) {
        String start = "tickhouse_" + series + " ";
        return server.api()
                .get("/metrics")
                .text()
                .lines()
                .filter(line -> line.startsWith(start))
                .mapToDouble(line -> Double.parseDouble(line.substring(start.length())))
                .findFirst()
                .orElse(Double.NaN);
    }
}
