package dev.tickhouse.http;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.SignInLinks;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a page of another origin can do with a short token that has scopes. */
@Tag("slow")
class BrowserClientsTest {
    private static final String PAGE = "https://app.example.com";
    private static final String TOKENS = "/api/v1/users/me/tokens";
    private static final AtomicReference<Duration> AHEAD = new AtomicReference<>(Duration.ZERO);

    private static FakeModel model;
    private static TestServer server;

    private final ApiClient member = server.user("member", "shop");

    @BeforeAll
    static void start(@TempDir Path data) {
        model = new FakeModel();
        Map<String, String> settings = new HashMap<>(model.settings());
        settings.put("TICKHOUSE_CORS_ORIGINS", "https://App.example.com:443/");
        server = new TestServer(data, settings, () -> Instant.now().plus(AHEAD.get()));
    }

    @AfterAll
    static void stop() throws IOException {
        server.close();
        model.close();
    }

    private ApiClient token(String fields) {
        return server.api(
                member.post(TOKENS, json(fields)).expect(201).path("token").asText());
    }

    private static String cookie(ApiClient user) {
        return server.api(null)
                .get("/?token=" + user.token())
                .headers()
                .firstValue("Set-Cookie")
                .orElseThrow()
                .split(";", -1)[0];
    }

    private static ApiClient.Response preflight(String origin) {
        return server.api(null)
                .send(
                        "OPTIONS",
                        "/api/v1/tasks",
                        null,
                        "Origin",
                        origin,
                        "Access-Control-Request-Method",
                        "POST",
                        "Access-Control-Request-Headers",
                        "authorization,if-match");
    }

    @Test
    void aListedOriginReadsAnswersAndErrorsButNeverByTheCookie() {
        assertThat(preflight(PAGE).status()).isEqualTo(204);
        assertThat(preflight(PAGE).headers().firstValue("Access-Control-Allow-Headers"))
                .contains("authorization,if-match");
        assertThat(preflight(PAGE + ".other.test").headers().firstValue("Access-Control-Allow-Origin"))
                .isEmpty();

        ApiClient.Response missing = member.send("GET", "/api/v1/tasks/none", null, "Origin", PAGE);
        missing.problem(404);
        assertThat(missing.headers().firstValue("Access-Control-Allow-Origin")).contains(PAGE);
        assertThat(missing.headers().firstValue("Access-Control-Allow-Credentials"))
                .isEmpty();

        String cookie = cookie(member);
        server.api(null)
                .send("GET", "/api/v1/tasks", null, "Origin", PAGE, "Cookie", cookie)
                .problem(403);
        assertThat(Listener.refusal(() -> server.api(null).listen("", "Origin", PAGE, "Cookie", cookie)))
                .isEqualTo(403);
        assertThat(Listener.refusal(() -> member.listen("", "Origin", "https://other.test")))
                .isEqualTo(403);
        assertThat(Listener.refusal(() -> server.api(null).listen("", "Origin", server.url(), "Cookie", cookie)))
                .isEqualTo(101);
    }

    @Test
    void aSocketTakesItsTokenAsASubprotocol() {
        try (HttpClient http = HttpClient.newHttpClient()) {
            WebSocket socket = http.newWebSocketBuilder()
                    .header("Origin", PAGE)
                    .subprotocols("tickhouse", "bearer." + member.token())
                    .buildAsync(
                            URI.create(server.url().replace("http", "ws") + "/ws/page"), new WebSocket.Listener() {})
                    .join();
            socket.abort();
            assertThat(socket.getSubprotocol()).isEqualTo("tickhouse");
        }
    }

    @Test
    void anExpiredTokenIsRefusedAndClosesItsSocketAndLeavesTheRow() {
        ApiClient brief = token("{'expires_in': '1h'}");
        brief.post(TOKENS).problem(403);
        brief.post(TOKENS, json("{'expires_in': 3601}")).problem(403);
        ApiClient briefer = server.api(brief.post(TOKENS, json("{'expires_in': 2}"))
                .expect(201)
                .path("token")
                .asText());
        try (Listener socket = briefer.listen()) {
            assertThat(socket.closed().join()).isEqualTo(1008);
        }
        String cookie = cookie(brief);

        AHEAD.set(Duration.ofHours(1));
        try {
            assertThat(brief.get("/api/v1/tasks").problem(401)).contains("expired");
            server.api(null)
                    .send("GET", "/api/v1/tasks", null, "Cookie", cookie)
                    .problem(401);
            member.post(TOKENS).expect(201);
        } finally {
            AHEAD.set(Duration.ZERO);
        }
        assertThat(member.get("/api/v1/users/me").expect(200).path("tokens")).hasSize(2);
        assertThat(server.count("events WHERE event_type = 'user_changed' AND payload LIKE '%" + member.name() + "%'"))
                .isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'scopes': []}",
                "{'scopes': ['tasks']}",
                "{'scopes': 'chat'}",
                "{'expires_in': 0}",
                "{'expires_in': 1.5}",
                "{'expires_in': 'soon'}"
            })
    void aWrongLifetimeOrScopeIsRefused(String fields) {
        assertThat(member.post(TOKENS, json(fields)).problem(422))
                .startsWith(json(fields).fieldNames().next());
    }

    @Test
    void scopesBindToolsStatementsAndTheConsolesSession() {
        ApiClient reader = token("{'scopes': ['tasks:read']}");
        String name = member.create("{'name': 'kept'}").created().path("name").asText();

        reader.post("/api/v1/tools/cron", json("{'action': 'list'}")).expect(200);
        reader.post("/api/v1/tools/cron", json("{'action': 'remove', 'name': '%s'}", name))
                .problem(403);
        reader.post(
                        "/mcp",
                        json(
                                "{'jsonrpc': '2.0', 'id': 1, 'method': 'tools/call', 'params': {'name': 'delete_task', 'arguments': {'name': '%s'}}}",
                                name))
                .problem(403);
        reader.post("/api/v1/sql", json("{'query': 'SHOW TASKS'}")).expect(200);
        assertThat(reader.post("/api/v1/sql", json("{'query': 'DROP TASK kept'}"))
                        .problem(403))
                .contains("tasks:write");
        assertThat(reader.send("POST", "/", "DROP TASK kept").status()).isEqualTo(403);
        server.api(null)
                .send("DELETE", "/api/v1/tasks/kept", null, "Cookie", cookie(reader))
                .problem(403);
        assertThat(reader.get("/api/v1/tools")
                        .expect(200)
                        .path("tools")
                        .valueStream()
                        .map(tool -> tool.path("name").asText()))
                .containsExactly("list_tasks", "get_task_runs");
        assertThat(token("{'scopes': ['tasks:read', 'tasks:write', 'streams:read']}")
                        .get("/api/v1/tools")
                        .expect(200))
                .isEqualTo(member.get("/api/v1/tools").expect(200));
    }

    @Test
    void theChatsAgentHasOnlyTheToolsOfTheTokensScopes() {
        TestTask task = member.create("{'name': 'kept'}");
        model.answerInTurn(new FakeModel.Use("delete_task", "{\"name\": \"kept\"}"), new FakeModel.Say("I cannot."));

        token("{'scopes': ['chat', 'tasks:read']}")
                .post("/chat", json("{'text': 'Delete it'}"))
                .expect(200);

        assertThat(model.last().tools()).containsExactly("list_tasks", "get_task_runs");
        member.get(task.path()).expect(200);
    }

    @Test
    void framesFollowTheScopesBothWays() {
        model.answer(_ -> new FakeModel.Say("Hello"));
        try (Listener bell = token("{'scopes': ['notifications']}").listen("?deltas=false");
                Listener chat = token("{'scopes': ['chat']}").listen("?deltas=false")) {
            TestTask task = member.create("{}");
            task.runNow();
            bell.await("task_notification", task, 1);
            ObjectNode message = json("{'type': 'message', 'text': 'Hi'}");
            bell.send(message);
            chat.send(message);

            bell.await(frame -> frame.path("status").asInt() == 403);
            chat.await(frame -> frame.path("type").asText().equals("response"));
            assertThat(chat.frames()).hasSize(1);
            assertThat(bell.frames())
                    .extracting(frame -> frame.path("type").asText())
                    .containsExactly("task_notification", "error");
        }
    }

    @Test
    void anAdminsMemoryDoesNotReachAnOperatorsRuns() {
        ApiClient operator = server.user("operator", "mixed");
        ApiClient admin = server.user("admin", "mixed");
        ApiClient planner = server.api(operator.post(TOKENS, json("{'agent': 'planner'}"))
                .expect(201)
                .path("token")
                .asText());
        model.answer(request -> new FakeModel.Say(request.system()));
        Function<ApiClient, String> told =
                user -> user.create("{}").runToEnd().path("output").asText();
        operator.send("PUT", "/api/v1/memory", "{\"text\": \"From the operator.\"}")
                .expect(200);

        admin.send("PUT", "/api/v1/memory", "{\"text\": \"From the admin.\"}").expect(200);

        assertThat(told.apply(admin)).contains("From the admin.");
        assertThat(List.of(told.apply(operator), told.apply(planner)))
                .allSatisfy(system ->
                        assertThat(system).contains("From the operator.").doesNotContain("From the admin."));
        assertThat(operator.get("/api/v1/memory")
                        .expect(200)
                        .path("operators_text")
                        .asText())
                .isEqualTo("From the operator.");
        assertThat(server.count("changes WHERE target_type = 'memory' AND org = 'mixed'"))
                .isEqualTo(2);
    }

    @Test
    void aSignInLinkWorksOnceAndExpires() {
        Supplier<String> link =
                () -> server.cli("sign-in").ok().strip().substring(server.url().length());
        ApiClient stranger = server.api(null);
        String first = link.get();
        String second = link.get();
        stranger.send("HEAD", first, null);

        String cookie = stranger.get(first)
                .headers()
                .firstValue("Set-Cookie")
                .orElseThrow()
                .split(";", -1)[0];

        stranger.send("GET", "/api/v1/users", null, "Cookie", cookie).expect(200);
        assertThat(stranger.get(first).status()).isEqualTo(401);
        stranger.send("GET", "/api/v1/users", null, "Cookie", "tickhouse_session=" + second.split("=", -1)[1])
                .problem(401);
        AHEAD.set(SignInLinks.LIFETIME);
        try {
            assertThat(stranger.get(second).status()).isEqualTo(401);
        } finally {
            AHEAD.set(Duration.ZERO);
        }
    }

    @Test
    void whatARouteIgnoresIsWarnedOf() {
        ApiClient.Response listed = member.get("/api/v1/tasks?limit=5&st%C3%A4te%0D%0A=paused");
        assertThat(listed.expect(200).path("warnings"))
                .singleElement()
                .asString()
                .contains("stäte");
        assertThat(listed.headers().firstValue("Warning").orElseThrow())
                .startsWith("299 tickhouse \"the query parameter");

        String resume = member.create("{}").path() + "/resume";
        assertThat(member.post(resume, json("{'when': 'later'}"))
                        .expect(200)
                        .path("warnings")
                        .toString())
                .contains("when");
        assertThat(member.post(resume, Json.object()).headers().firstValue("Warning"))
                .isEmpty();
    }
}
