package dev.tickhouse.http.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.LocalWeb;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Takes one user through every operation, and holds the requests, answers and frames to {@code /openapi.json}. */
@Tag("slow")
class DescribedAnswersTest {
    private DescribedApi api;
    private ApiClient operator;
    private ApiClient user;

    @Test
    void everyOperationAndFrameFitsTheDescription(@TempDir Path data) throws Exception {
        try (FakeModel model = new FakeModel();
                LocalWeb web = new LocalWeb("127.0.0.1");
                TestServer server = new TestServer(data, settings(model))) {
            operator = server.api();
            api = new DescribedApi(operator);
            user = server.api(api.call(operator, "POST /api/v1/users {'name': 'ada', 'role': 'admin', 'org': 'acme'}")
                    .path("token")
                    .asText());
            api.let("user", "ada");
            try (Listener frames = user.listen("?hello=true");
                    Listener operatorsFrames = operator.listen()) {
                users();
                tasks();
                runs(web.on("/gone", exchange -> LocalWeb.reply(exchange, 410, "{}")));
                externalRuns();
                streams();
                agent(model);
                summaries();
                toolsAndSql(server);
                frames.send(Json.object());
                checkFrames(frames, operatorsFrames);
            }
            pages();
            call("DELETE /api/v1/tasks/{task}");
            keep(
                    "purge",
                    api.call(operator, "DELETE /api/v1/users/{user}?purge=true").path("purge"));
            api.call(operator, "GET /api/v1/purges/{purge}");
        }
        api.assertAllFitted();
        assertThat(api.routes().stream().filter(route -> !api.succeeded.contains(route)))
                .as("Call each operation here")
                .isEmpty();
    }

    private static Map<String, String> settings(FakeModel model) {
        Map<String, String> settings = model.settings();
        settings.put("TICKHOUSE_HTTP_ALLOW", "127.0.0.1");
        settings.put("TICKHOUSE_WEBHOOK_SECRET", "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw");
        return settings;
    }

    private void users() {
        call("GET /api/v1/users/{user}");
        api.call(
                operator,
                "PATCH /api/v1/users/{user} {'min_interval': '1s', 'max_tasks': 30, 'email': 'a@example.com'}");
        keep("token", call("POST /api/v1/users/{user}/tokens {'label': 'laptop', 'agent': 'bot'}"));
        call("POST /api/v1/users/{user}/tokens {'expires_in': 60, 'scopes': ['chat']}");
        call("POST /api/v1/users/batch {'users': [{'name': 'bob', 'role': 'member', 'external_id': 'b'}]}");
        call("GET /api/v1/users?external_id=b&limit=1");
        call("POST /api/v1/sign-in-links");
        call("GET /api/v1/users");
        call("GET /api/v1/users/{user}/limits");
        call("DELETE /api/v1/users/{user}/tokens/{token}");
    }

    private void tasks() {
        String definition = "{'name': '%s', 'schedule': '900h', 'prompt': 'p', 'metadata': {'plan': 1}}";
        call("POST /api/v1/schedules/preview {'schedule': '1h', 'count': 2}");
        keep("task", call("POST /api/v1/tasks " + definition, "first"));
        call("POST /api/v1/tasks/batch {'tasks': [" + definition + "]}", "second");
        call(
                "POST /api/v1/tasks/apply {'tasks': [{'name': 'first', 'schedule': '800h', 'prompt': 'q'}], 'dry_run': true}");
        call("GET /api/v1/tasks/{task}");
        call("PATCH /api/v1/tasks/{task} {'max_runs': 5, 'end_at': '2199-01-01T00:00:00Z', 'description': null}");
        call("POST /api/v1/tasks/{task}/pause {'until': '2h'}");
        call("POST /api/v1/tasks/{task}/resume");
        call("GET /api/v1/tasks/{task}/explain");
        call("GET /api/v1/tasks/{task}/history");
        call("POST /api/v1/tasks/{task}/backfill {'from': '2025-01-01T00:00:00Z', 'to': '2025-02-15T00:00:00Z'}");
        api.call(
                operator, "POST /api/v1/tasks {'name': 'alert', 'schedule': '900h', 'query': 'SELECT 1', 'for': '5m'}");
        api.call(
                operator,
                "POST /api/v1/tasks/backtest {'query': 'SELECT 1 AS n', 'schedule': '1h', 'for': '1h', %s}",
                "'from': '2025-01-01T00:00:00Z', 'to': '2025-01-01T03:00:00Z'");
    }

    private void runs(String refusingWebhook) {
        TestTask task = new TestTask(user, call("""
                POST /api/v1/tasks {'name': 'steps', 'schedule': '900h', 'route_id': 'cron-steps', 'output_mode': 'notify_always',
                  'config': {'steps': [{'type': 'ai_agent', 'prompt': 'Think'}]},
                  'notification_targets': [{'type': 'webhook', 'target': '%s'}]}""", refusingWebhook));
        api.let("task", task.id());
        task.awaitEnd(keep("run", call("POST /api/v1/tasks/{task}/run {'input': {'city': 'Oslo'}}")));
        Waiting.await()
                .until(() -> user.get("/api/v1/deliveries?status=failed").text().contains("event_id"));
        keep("delivery", call("GET /api/v1/deliveries?status=failed").at("/deliveries/0"));
        assertThat(call("GET /api/v1/runs/{run}").path("step_results")).isNotEmpty();
        assertThat(call("GET /api/v1/runs/{run}/trace").findValuesAsText("kind"))
                .contains("step", "model", "delivery");
        call(
                "POST /api/v1/runs/retry {'ids': ['%s']}",
                call("GET /api/v1/runs?status=succeeded&limit=1")
                        .at("/runs/0/id")
                        .asText());
        call("POST /api/v1/tasks/bulk {'action': 'resume', 'ids': ['%s', 'none']}", task.id());
        call("GET /api/v1/tasks?sort=-name&total=true&failing=false");
        call("POST /api/v1/deliveries/{delivery}/resend");
        call("GET /api/v1/channels");
        api.let("org", "acme");
        call("PUT /api/v1/orgs/{org}/webhook {'url': '%s'}", refusingWebhook);
        call("GET /api/v1/orgs/{org}/webhook");
        call("DELETE /api/v1/orgs/{org}/webhook");
        call("GET /api/v1/tasks/{task}/runs?status=succeeded&limit=1");
        api.call(operator, "POST /api/v1/task-trigger {'task_id': '%s'}", task.id());
        user.create(ScriptedRoute.task("fail", "{'warn_after': 1, 'break_after': 2, 'schedule': '1s'}"));
    }

    private void externalRuns() {
        call("POST /api/v1/runs/claim {'wait': '0s'}");
        TestTask task = user.create("{'executor': 'external'}");
        api.let("run", task.runNow());
        assertThat(call("POST /api/v1/runs/claim").has("run")).isTrue();
        call("POST /api/v1/runs/{run}/renew {'attempt': 1, 'lease': '1m'}");
        call("POST /api/v1/runs/{run}/result {'attempt': 1, 'output': 'Sunny', 'totals': {'copied': 3}}");
        api.let("run", task.runNow());
        task.awaitRuns("queued", 1);
        call("POST /api/v1/runs/{run}/cancel");
    }

    private void streams() {
        api.let("name", "orders");
        String url = call("POST /api/v1/streams/{name}/hook").path("url").asText();
        api.let("secret", url.substring(url.lastIndexOf('/') + 1));
        TestTask task = new TestTask(user, call("""
                POST /api/v1/tasks {'name': 'big', 'schedule': null, 'route_id': 'remind', 'prompt': 'Big',
                  'on': {'stream': 'orders', 'where': 'data.total > 100'}}"""));
        call("POST /api/v1/streams/{name} {'total': 120}");
        call("POST /hooks/{secret} {'total': 80}");
        api.check("Run", task.awaitRuns("succeeded", 1).getFirst());
        call(
                "POST /api/v1/tasks/backtest {'task': 'big', 'from': '%s'}",
                Instant.now().minusSeconds(600));
        call("PATCH /api/v1/streams/{name}?owner=ada {'shared': true}");
        call("GET /api/v1/streams");
        call("GET /api/v1/streams/{name}");
        call("GET /api/v1/streams/{name}/rows?cursor=0&wait=1s");
        call("DELETE /api/v1/streams/{name}/hook");
        call("DELETE /api/v1/streams/{name}");
    }

    private void agent(FakeModel model) {
        call("GET /api/v1/models");
        api.call(operator, "POST /api/v1/models/check {'model': 'gpt'}");
        model.answer(request ->
                request.results().isEmpty() ? new FakeModel.Use("list_tasks", "{}") : new FakeModel.Say("Done"));
        call("POST /chat {'text': 'What is scheduled?', 'session_id': 'test'}");
        keep("thread", call("GET /api/v1/threads?folder=chat").at("/threads/0"));
        assertThat(call("GET /api/v1/threads/{thread}").findValuesAsText("role"))
                .contains("tool");
        call("GET /api/v1/folders");
        call("DELETE /api/v1/threads/{thread}");
        call("PUT /api/v1/memory {'text': 'Use metric units.'}");
        call("GET /api/v1/memory?org=acme");
        call("PUT /api/v1/users/{user}/rules {'text': 'Be brief.'}");
        call("GET /api/v1/users/{user}/rules");
    }

    private void summaries() {
        call(
                "GET /api/v1/activity?tasks=%s",
                String.join(",", call("GET /api/v1/tasks").findValuesAsText("id")));
        api.call(operator, "GET /api/v1/task-definitions?unfinished=true");
        user.create("{'schedule': 'in 10 hours'}");
        Stream.of(
                        "stats?window=1h",
                        "overview?window=1h",
                        "upcoming",
                        "notifications",
                        "status",
                        "secrets",
                        "failures",
                        "spend?by=task")
                .forEach(path -> call("GET /api/v1/" + path));
        call("GET /api/v1/notifications/unread");
        call("POST /api/v1/notifications/read {'all': true}");
    }

    private void toolsAndSql(TestServer server) throws Exception {
        api.let("route", "http");
        api.let("tool", "list_tasks");
        api.call(operator, "GET /api/v1/routes");
        call("GET /api/v1/routes/{route}");
        Stream.of("plain", "openai", "anthropic").forEach(format -> call("GET /api/v1/tools?format=" + format));
        call("POST /api/v1/tools/{tool} {}");
        call("POST /mcp {'jsonrpc': '2.0', 'id': 1, 'method': 'tools/list'}");
        call("POST /mcp {'jsonrpc': '2.0', 'method': 'notifications/initialized'}");
        call("POST /api/v1/sql {'query': 'SHOW TASKS'}");
        api.call(operator, "POST /api/v1/sql {'query': 'SELECT 1'}");
        api.call(operator, "POST /?default_format=JSON SELECT 1");

        // This answer never ends, so only its head is read.
        HttpRequest follow = HttpRequest.newBuilder(URI.create(server.url() + "/api/v1/sql/follow"))
                .header("Authorization", "Bearer " + operator.token())
                .POST(HttpRequest.BodyPublishers.ofString("{\"query\": \"SELECT id FROM events\"}"))
                .build();
        try (HttpClient http =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build()) {
            HttpResponse<InputStream> response = http.send(follow, HttpResponse.BodyHandlers.ofInputStream());
            response.body().close();
            String route = "POST /api/v1/sql/follow";
            assertThat(api.operation(route)
                            .at("/responses/" + response.statusCode() + "/content")
                            .fieldNames())
                    .toIterable()
                    .containsExactlyElementsOf(response.headers().allValues("Content-Type"));
            api.succeeded.add(route);
        }
    }

    private void pages() {
        api.let("file", "app.css");
        Stream.of("/health", "/metrics", "/ping", "/openapi.json", "/", "/assets/{file}")
                .forEach(path -> api.call(operator, "GET " + path));
        call("POST /sign-in token=%s", user.token());
        call("POST /sign-out");
    }

    private void checkFrames(Listener... listeners) {
        Map<String, String> schemaOfType = new HashMap<>();
        for (JsonNode choice : api.description.at("/components/schemas/Frame/oneOf")) {
            String reference = choice.path("$ref").asText();
            JsonNode type = api.description.at(reference.substring(1) + "/properties/type");
            (type.has("enum") ? type.get("enum").valueStream() : Stream.of(type.get("const")))
                    .forEach(name ->
                            schemaOfType.put(name.asText(), reference.substring(reference.lastIndexOf('/') + 1)));
        }
        Supplier<List<JsonNode>> frames = () -> Stream.of(listeners)
                .flatMap(listener -> listener.frames().stream())
                .toList();
        // Only faults cause these.
        Set<String> expected = new HashSet<>(schemaOfType.keySet());
        expected.removeAll(Set.of("reconciled", "disk_space"));
        Waiting.await()
                .untilAsserted(() -> assertThat(frames.get().stream()
                                .map(frame -> frame.path("type").asText())
                                .distinct())
                        .containsAll(expected));
        for (JsonNode frame : frames.get()) {
            String type = frame.path("type").asText();
            api.check(schemaOfType.getOrDefault(type, "the frame " + type), frame);
        }
    }

    @CanIgnoreReturnValue
    private JsonNode call(String request, Object... values) {
        return api.call(user, request, values);
    }

    /** Uses the id of {@code thing} for a parameter of the paths. */
    @CanIgnoreReturnValue
    private String keep(String parameter, JsonNode thing) {
        api.let(parameter, thing.path("id").asText());
        return thing.path("id").asText();
    }
}
