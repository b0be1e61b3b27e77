package dev.tickhouse.purge;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.stream.TestStream;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.LocalWeb;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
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

/** The methods mostly wait for ClickHouse to remove replaced parts. */
@Tag("slow")
@Execution(ExecutionMode.CONCURRENT)
@Order(1)
class PurgeTest {
    private static final String SERVER = "the server of PurgeTest";

    private static FakeModel model;
    private static LocalWeb web;
    private static TestServer server;
    private static String webhook;

    /** A member, and the text that is in all that they store. */
    private record Writer(ApiClient api, String name, String marker) {
        static Writer create() {
            String marker = "m" + UUID.randomUUID().toString().replace("-", "");
            String name = "user-" + UUID.randomUUID();
            ObjectNode user =
                    json("{'name': '%s', 'role': 'member', 'org': 'shop', 'email': '%s@example.com'}", name, marker);
            return new Writer(
                    server.api(server.api()
                            .post("/api/v1/users", user)
                            .expect(201)
                            .path("token")
                            .asText()),
                    name,
                    marker);
        }

        String path() {
            return "/api/v1/users/" + name;
        }

        /** A task that has been edited, has run on the model, and has had its result delivered. */
        TestTask agentTask(String text) {
            TestTask task = api.create(
                    "{'prompt': 'first %s', 'route_id': 'agent', 'output_mode': 'notify_always',"
                            + " 'notification_targets': [{'type': 'webhook', 'target': '%s'}]}",
                    text, webhook);
            task.patch("{'prompt': 'second %s'}", text);
            assertThat(task.runToEnd().path("output").asText()).contains(text);
            Waiting.await()
                    .until(() ->
                            server.count("deliveries WHERE status = 'sent' AND task_id = '" + task.id() + "'") == 1);
            return task;
        }
    }

    @BeforeAll
    static void start(@TempDir Path data) throws IOException {
        model = new FakeModel();
        Pattern marker = Pattern.compile("m[0-9a-f]{32}");
        model.answer(request -> new FakeModel.Say("About "
                + marker.matcher(request.toString())
                        .results()
                        .map(found -> found.group())
                        .distinct()
                        .toList()));
        web = new LocalWeb("127.0.0.2");
        webhook = web.on("/results", exchange -> LocalWeb.reply(exchange, 200, "{}"));
        Map<String, String> settings = model.settings();
        settings.putAll(Map.of(
                "TICKHOUSE_HTTP_ALLOW",
                "127.0.0.2",
                "TICKHOUSE_WEBHOOK_SECRET",
                "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw"));
        server = new TestServer(data, settings);
    }

    @AfterAll
    static void stop() throws IOException {
        server.close();
        web.close();
        model.close();
    }

    @Test
    @ResourceLock(value = SERVER, mode = ResourceAccessMode.READ)
    void aPurgedUserIsInNoFileAndOthersKeepTheirRowsAndCursors() throws IOException {
        Writer gone = Writer.create();
        Writer stays = Writer.create();
        TestTask others = stays.api().create("{'route_id': 'remind', 'prompt': '%s'}", stays.marker());
        TestStream othersStream = new TestStream(stays.api(), "orders", "");
        try (Listener listener = stays.api().listen()) {
            String first = others.runToEnd().path("id").asText();
            othersStream.post("{\"n\": 1}").expect(202);
            List<String> tasks = fill(gone);
            String second = others.runToEnd().path("id").asText();
            othersStream.post("{\"n\": 2}").expect(202);
            String cursor = listener.await("task_notification", others, 2)
                    .getFirst()
                    .path("cursor")
                    .asText();
            List.of("events", "stream_rows").forEach(table -> server.sql("OPTIMIZE TABLE " + table + " FINAL"));
            List<JsonNode> positions = positionsOf(stays);
            assertThat(tablesOnDiskWith(gone.marker()))
                    .contains(
                            "task_definitions",
                            "run_log",
                            "messages",
                            "events",
                            "delivery_log",
                            "thread_messages",
                            "stream_rows",
                            "stream_records",
                            "stream_conditions",
                            "agent_notes",
                            "user_records",
                            "change_log",
                            "prompts");

            JsonNode purge =
                    server.api().delete(gone.path() + "?purge=true").expect(200).path("purge");
            assertThat(tablesWithRows(gone.marker())).isEmpty();
            tasks.forEach(id -> assertThat(tablesWithRows(id)).isSubsetOf("purge_keys", "token_usage", "change_log"));
            gone.api().get("/api/v1/tasks").problem(401);
            assertThat(server.api().get("/api/v1/streams").text()).doesNotContain(gone.name());
            stays.api().get(purge.path("url").asText()).problem(404);

            // As a chat's answer that was still being written.
            server.sql("INSERT INTO events (event_type, owner, payload) VALUES ('response', '%s', '%s')"
                    .formatted(gone.name(), gone.marker()));
            awaitDone(purge);
            assertThat(DiskSearch.filesWith(gone.marker(), server.data())).isEmpty();

            assertThat(positionsOf(stays)).isEqualTo(positions);
            assertThat(othersStream.rows()).containsExactly("{\"n\":1}", "{\"n\":2}");
            String third = others.runToEnd().path("id").asText();
            assertThat(ids(listener.await("task_notification", others, 3))).containsExactly(first, second, third);
            try (Listener resumed = stays.api().listen("?cursor=" + cursor)) {
                assertThat(ids(resumed.await("task_notification", others, 2))).containsExactly(second, third);
            }
            assertThat(server.sql("SELECT action FROM changes WHERE target_id IN ('%s', '%s')"
                            .formatted(gone.name(), tasks.getFirst())))
                    .extracting(row -> row.path("action").asText())
                    .contains("create", "update", "purge");
            assertThat(server.count("token_usage WHERE owner = '" + gone.name() + "'"))
                    .isPositive();
        }
    }

    @Test
    @ResourceLock(value = SERVER, mode = ResourceAccessMode.READ)
    void aPurgedTaskIsInNoFileAndItsOwnerKeepsTheRest() throws IOException {
        Writer owner = Writer.create();
        String marker = "m" + UUID.randomUUID().toString().replace("-", "");
        owner.api().create("{'on': {'stream': 'runs'}, 'schedule': '1000h', 'route_id': 'remind', 'prompt': 'p'}");
        TestTask kept = owner.agentTask(owner.marker());
        TestTask task = owner.agentTask(marker);
        Waiting.await()
                .untilAsserted(
                        () -> assertThat(tablesWithRows(marker)).contains("stream_rows", "thread_messages", "events"));

        JsonNode purge =
                owner.api().delete(task.path() + "?purge=true").expect(200).path("purge");
        assertThat(tablesWithRows(marker)).isEmpty();
        awaitDone(purge);
        assertThat(DiskSearch.filesWith(marker, server.data())).isEmpty();
        assertThat(owner.api()
                        .get(purge.path("url").asText())
                        .expect(200)
                        .path("subject")
                        .asText())
                .isEqualTo(task.id());
        assertThat(kept.runs()).hasSize(1);
        assertThat(server.count("changes WHERE action = 'purge' AND actor = '%s' AND target_id = '%s'"
                        .formatted(owner.name(), task.id())))
                .isOne();
        assertThat(tablesWithRows(owner.marker()))
                .contains("stream_rows", "thread_messages", "events", "delivery_log", "messages");
    }

    @Test
    @ResourceLock(SERVER)
    void thePurgeOfAUserRemovedEarlierFinishesAfterACrashAndCanBeRepeated() {
        Writer gone = Writer.create();
        gone.api()
                .create("{'route_id': 'remind', 'prompt': '%s'}", gone.marker())
                .runToEnd();
        server.api().delete(gone.path()).expect(200);
        // As an earlier release left it.
        server.sql(
                "INSERT INTO user_records SELECT * REPLACE (version + 1 AS version, '%s@example.com' AS email) FROM user_records FINAL WHERE name = '%s'"
                        .formatted(gone.marker(), gone.name()));
        server.sql("SYSTEM STOP MERGES run_log");
        CompletableFuture<?> request =
                CompletableFuture.runAsync(() -> server.api().delete(gone.path() + "?purge=true"));
        Waiting.await().until(() -> server.count("system.mutations WHERE table = 'run_log' AND NOT is_done") > 0);
        assertThat(tablesWithRows(gone.marker())).contains("events").doesNotContain("task_definitions");

        server.engineProcess().destroyForcibly();
        server.restart();
        request.exceptionally(_ -> null).join();
        Waiting.await()
                .until(() ->
                        server.count("purges FINAL WHERE state != 'erasing' AND subject = '" + gone.name() + "'") == 1);
        assertThat(tablesWithRows(gone.marker())).isEmpty();

        assertThat(server.api()
                        .delete(gone.path() + "?purge=true")
                        .expect(200)
                        .at("/purge/state")
                        .asText())
                .isEqualTo("erased");
        server.api()
                .post("/api/v1/users", json("{'name': '%s', 'role': 'member'}", gone.name()))
                .problem(409);
    }

    /** Stores the user's marker in every way that a member can, and gives the ids of their tasks. */
    private static List<String> fill(Writer user) {
        ApiClient api = user.api();
        String marker = user.marker();
        api.send("PUT", user.path() + "/rules", json("{'text': '%s'}", marker).toString())
                .expect(200);
        TestTask agent = user.agentTask(marker);
        api.post("/chat", json("{'text': 'Hello %s'}", marker)).expect(200);
        TestStream stream = new TestStream(api, "orders", "");
        stream.hook("{'verify': 'github', 'secret': '%s'}", marker);
        TestTask woken = api.create(Json.object()
                .put("route_id", "remind")
                .put("prompt", "p")
                .putNull("schedule")
                .set("on", Json.object().put("stream", "orders").put("where", "data.text = '" + marker + "'")));
        stream.post(json("{'text': '%s'}", marker).toString()).expect(202);
        woken.awaitRuns("succeeded", 1);
        // A delete only hides its rows, so no query of the purge finds these.
        TestStream deleted = new TestStream(api, "old", "");
        deleted.post(json("{'text': '%s'}", marker).toString()).expect(202);
        api.delete(deleted.path("")).expect(200);
        server.sql("INSERT INTO task_triggers (task_id, task_name, source) VALUES ('%s', '%s', 'repair')"
                .formatted(agent.id(), marker));
        ObjectNode longPrompt = json(
                "{'name': 'long', 'schedule': '1000h', 'route_id': 'remind', 'prompt': '%s'}", marker.repeat(1_000));
        ApiClient.Response keyed = server.api()
                .send(
                        "POST",
                        "/api/v1/tasks",
                        longPrompt.put("owner", user.name()).toString(),
                        "Idempotency-Key",
                        marker);
        TestTask large = new TestTask(api, keyed.expect(201));
        large.runToEnd();
        TestTask ticking = api.create("{'route_id': 'remind', 'schedule': '1s', 'name': '%s', 'prompt': 'p'}", marker);
        TestTask working = api.create("{'executor': 'external', 'prompt': '%s'}", marker);
        working.runNow();
        api.post("/api/v1/runs/claim").expect(200);
        ticking.awaitRuns("succeeded", 1);
        return List.of(agent.id(), woken.id(), ticking.id(), working.id(), large.id());
    }

    private static void awaitDone(JsonNode purge) {
        Waiting.await()
                .atMost(Duration.ofMinutes(3))
                .pollInterval(Duration.ofMillis(500))
                .until(() -> server.api()
                        .get(purge.path("url").asText())
                        .expect(200)
                        .path("state")
                        .asText()
                        .equals("done"));
    }

    private static List<JsonNode> positionsOf(Writer user) {
        return server.sql("""
                SELECT * FROM (
                    SELECT id, _block_number AS block, _block_offset AS place FROM events WHERE owner = '%1$s' AND event_type = 'task_notification'
                    UNION ALL SELECT id, _block_number, _block_offset FROM messages WHERE user_id = '%1$s'
                    UNION ALL SELECT data, _block_number, _block_offset FROM stream_rows WHERE owner = '%1$s')
                ORDER BY ALL""".formatted(user.name()));
    }

    /** Any column of any table that the database has, not only of those that the purge knows. */
    private static List<String> tablesWithRows(String text) {
        String search = names(
                        server.sql(
                                "SELECT name FROM system.tables WHERE database = currentDatabase() AND engine LIKE '%MergeTree'"))
                .stream()
                .map(table -> "SELECT DISTINCT '%1$s' AS name FROM %1$s WHERE position(formatRow('TSV', *), '%2$s') > 0"
                        .formatted(table, text))
                .collect(Collectors.joining(" UNION ALL "));
        return names(server.sql(search));
    }

    private static List<String> tablesOnDiskWith(String marker) throws IOException {
        List<Path> files = DiskSearch.filesWith(marker, server.data());
        return names(server.sql("SELECT name, uuid FROM system.tables WHERE database = currentDatabase()").stream()
                .filter(table -> files.stream()
                        .anyMatch(file ->
                                file.toString().contains(table.path("uuid").asText())))
                .toList());
    }

    private static List<String> names(List<JsonNode> rows) {
        return rows.stream().map(row -> row.path("name").asText()).toList();
    }

    private static List<String> ids(List<JsonNode> frames) {
        return frames.stream().map(frame -> frame.path("id").asText()).toList();
    }
}
