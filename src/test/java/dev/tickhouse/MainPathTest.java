package dev.tickhouse;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.cluster.OwnedPartitions;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.Database;
import dev.tickhouse.support.Json;
import dev.tickhouse.task.store.TaskStore;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A tool call becomes a task that ClickHouse fires and a WebSocket sees. */
class MainPathTest {
    private static final String AWKWARD =
            "it's \"quoted\" \\ \\n ? {x:String} $1 %s\r\nline\ttwo \0 😀 天气 <script>alert(1)</script> '); DROP TABLE tasks; --";

    @Test
    void aToolCallBecomesNotificationsWithOneAuditRowEach() {
        TestServer server = TestServer.shared();
        try (Listener listener = server.api().listen()) {
            ObjectNode arguments = Json.object()
                    .put("name", "Main Path")
                    .put("prompt", AWKWARD)
                    .put("interval", "1s");
            JsonNode answer = server.api()
                    .post("/api/v1/tools/create_interval_task", arguments)
                    .expect(200);
            assertThat(answer.path("text").asText()).contains("user_main_path", "every second");
            assertThat(answer.path("data").path("next")).hasSize(3);

            try (TestTask task = new TestTask(server.api(), answer.path("data"))) {
                List<JsonNode> frames = listener.await("task_notification", task, 3);
                assertThat(frames).allSatisfy(frame -> {
                    assertThat(frame.path("task_name").asText()).isEqualTo("user_main_path");
                    assertThat(frame.path("session_id").asText()).isEqualTo("global_task_user_main_path");
                    assertThat(frame.path("text").asText()).isEqualTo(AWKWARD);
                });
                for (JsonNode frame : frames) {
                    String run = frame.path("run_id").asText();
                    Waiting.await()
                            .untilAsserted(() -> assertThat(server.sql(
                                            "SELECT prompt FROM task_triggers WHERE execution_id = '" + run + "'"))
                                    .containsExactly(Json.object().put("prompt", AWKWARD)));
                    assertThat(server.sql("SELECT message_type, content FROM messages WHERE id = '" + run + "'"))
                            .containsExactly(Json.object()
                                    .put("message_type", "scheduled_task")
                                    .put("content", AWKWARD));
                    assertThat(task.run(run).path("output").asText()).isEqualTo(AWKWARD);
                }
            }
        }
    }

    @Test
    @Tag("slow")
    void tasksFireAfterARestartAndOnlyWhileTheClockViewRuns(@TempDir Path data) {
        try (TestServer server = new TestServer(data)) {
            TestTask task = server.api().create("{'schedule': '1s'}");
            task.awaitRuns("succeeded", 1);
            server.restart();
            task.awaitRuns("succeeded", task.runs().size() + 1);

            server.sql("SYSTEM STOP VIEW clock");
            Waiting.await()
                    .untilAsserted(() ->
                            assertThat(server.api().get("/health").problem(503)).contains("clock view is stopped"));
            Waiting.await().until(() -> server.count("messages") == server.count("runs"));
            long fired = server.count("messages");
            Waiting.await().during(Duration.ofSeconds(3)).until(() -> server.count("messages") == fired);

            server.sql("SYSTEM START VIEW clock");
            Waiting.await().until(() -> server.count("runs") > fired);
        }
    }

    @Test
    @Tag("slow")
    void tenThousandTasksDueInOneSecondGiveTenThousandRuns(@TempDir Path data) {
        try (TestServer server = new TestServer(data)) {
            ObjectNode batch = Json.object();
            ArrayNode tasks = batch.putArray("tasks");
            for (int i = 0; i < 10_000; i++) {
                tasks.addObject().put("name", "bulk " + i).put("prompt", "p").put("schedule", "in 5 seconds");
            }
            server.api().post("/api/v1/tasks/batch", batch).expect(201);

            Waiting.await().until(() -> server.count("tasks WHERE state = 'completed'") == 10_000);
            Waiting.await().until(() -> server.count("task_triggers") >= 10_000);
            assertThat(server.sql(
                            "SELECT count() AS runs, uniqExact(task_id) AS tasks, status FROM runs GROUP BY status"))
                    .containsExactly(ApiClient.json("{'runs': 10000, 'tasks': 10000, 'status': 'succeeded'}"));
            assertThat(server.count("task_triggers")).isEqualTo(10_000);
            assertThat(server.count("(SELECT DISTINCT scheduled_for FROM runs)"))
                    .isOne();
            Waiting.await().until(() -> server.count("events WHERE event_type = 'run_done'") >= 10_000);
            assertThat(server.count("events WHERE event_type = 'task_notification'"))
                    .isEqualTo(10_000);
            assertAllCanBeReadAtOnce(server);
        }
    }

    /** With nothing in memory, and with more ids than one query takes. */
    private static void assertAllCanBeReadAtOnce(TestServer server) {
        List<String> ids = server.sql("SELECT id FROM tasks").stream()
                .map(row -> row.path("id").asText())
                .toList();
        try (Database database = new Database(server.jdbcUrl(), Database.NAME)) {
            TaskStore store = new TaskStore(database, new OwnedPartitions(Partitions.ALL));
            assertThat(store.getAll(List.of("'))) OR true --")).size()).isZero();
            assertThat(store.getAll(ids).keySet()).hasSize(10_000).isEqualTo(Set.copyOf(ids));
        }
    }
}
