package dev.tickhouse.task.service;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Change;
import dev.tickhouse.access.ChangeLog;
import dev.tickhouse.db.Database;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Tag("slow")
@Execution(ExecutionMode.CONCURRENT)
class TaskChangesTest {
    private final TestServer server = TestServer.shared();
    private final String org = "org-" + UUID.randomUUID();
    private final ApiClient member = server.user("member", org);

    @Test
    void eachChangeIsRecordedWithWhoMadeItAndHow() {
        ApiClient admin = server.user("admin", org);
        TestTask task = member.create(
                "{'name': 'audited', 'prompt': 'first', 'metadata': {'api_key': 'k1', 'hook': 'https://u:p@example.com/k2?k3'}}");
        admin.patch(task.path(), json("{'prompt': 'second'}")).expect(200);
        task.patch("{'prompt': 'second'}");
        member.post("/api/v1/tools/pause_task", json("{'name': 'audited'}")).expect(200);
        member.post("/api/v1/sql", json("{'query': 'RESUME TASK audited'}")).expect(200);
        task.runToEnd();
        task.close();

        JsonNode history = member.get(task.path() + "/history").expect(200).path("changes");

        assertThat(history)
                .extracting(change -> change.path("action").asText() + " "
                        + change.path("via").asText())
                .containsExactly("delete api", "resume sql", "pause tool", "update api", "create api");
        assertThat(history.get(3).path("actor").asText()).isEqualTo(admin.name());
        assertThat(history.get(3).path("token_id"))
                .isEqualTo(admin.get("/api/v1/users/me").json().at("/tokens/0/id"));
        assertThat(history.get(3).path("before")).isEqualTo(json("{'prompt': 'first'}"));
        assertThat(history.get(3).path("after")).isEqualTo(json("{'prompt': 'second'}"));
        assertThat(history.get(4).at("/after/metadata"))
                .isEqualTo(json("{'api_key': '[hidden]', 'hook': 'https://example.com/…'}"));
        JsonNode page = member.get(task.path() + "/history?limit=3").expect(200);
        assertThat(member.get(task.path() + "/history?cursor="
                                + page.path("next_cursor").asText())
                        .json()
                        .path("changes"))
                .containsExactly(history.get(3), history.get(4));
        assertThat(server.api()
                        .post(
                                "/api/v1/sql",
                                Json.object()
                                        .put(
                                                "query",
                                                "SELECT actor, action, before FROM changes WHERE actor != '' AND action = 'update' AND target_id = '"
                                                        + task.id() + "'"))
                        .expect(200)
                        .path("rows"))
                .containsExactly(Json.object()
                        .put("actor", admin.name())
                        .put("action", "update")
                        .put("before", "{\"prompt\":\"first\"}"));
        assertThat(server.cli("task", "history", task.id()).out())
                .contains(admin.name(), "prompt: \"first\" -> \"second\"");
    }

    @Test
    void theRecordOfAnEditThatWasNeverStoredIsRetracted() {
        TestTask task = member.create("{}");
        try (Database database = new Database(server.jdbcUrl(), Database.NAME)) {
            Instant past = Instant.now().minus(Duration.ofHours(1));
            Change.ChangeTarget target = new Change.ChangeTarget("task", task.id(), task.name(), member.name(), org);
            new ChangeLog(database, InstantSource.fixed(past))
                    .record(Caller.SYSTEM, List.of(new Change("update", target, Json.object(), Json.object(), 2)));
            Supplier<JsonNode> history =
                    () -> member.get(task.path() + "/history").json().path("changes");

            new ChangeLog(database, InstantSource.system()).retractUnstored();

            assertThat(server.count("change_log FINAL WHERE retracted AND target_id = '" + task.id() + "'"))
                    .isEqualTo(1);
            assertThat(history.get()).hasSize(1);
            task.pause();
            assertThat(history.get())
                    .extracting(change -> change.path("action").asText())
                    .containsExactly("pause", "create");
        }
    }
}
