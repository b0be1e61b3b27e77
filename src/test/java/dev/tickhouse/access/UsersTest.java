package dev.tickhouse.access;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class UsersTest {
    private final TestServer server = TestServer.shared();
    private final ApiClient operator = server.api();
    private final String org = "org-" + UUID.randomUUID();

    @Test
    void tokensAreStoredHashedAndRevokedForGood(@TempDir Path data) {
        try (TestServer own = new TestServer(data)) {
            JsonNode created = Json.parse(own.cli("user", "create", "ops-bot", "--timezone", "Asia/Tokyo", "--json")
                    .ok());
            String first = created.path("token").asText();
            String second = Json.parse(
                            own.cli("user", "token", "ops-bot", "--json").ok())
                    .path("token")
                    .asText();
            own.cli("user", "revoke", "ops-bot", created.path("token_id").asText())
                    .ok();
            own.api(first).get("/api/v1/tasks").problem(401);

            own.restart();

            own.api(first).get("/api/v1/tasks").problem(401);
            assertThat(own.api(second).create("{}").created().path("timezone").asText())
                    .isEqualTo("Asia/Tokyo");
            assertThat(own.sql("SELECT * FROM user_records").toString())
                    .contains(Users.hash(second))
                    .doesNotContain(second);
            assertThat(own.cli("user", "show", "ops-bot").ok())
                    .contains("member")
                    .doesNotContain(Users.hash(second));
        }
    }

    @Test
    void eachRoleListsTheTasksWithinItsReach() {
        ApiClient member = server.user("member", org);
        ApiClient admin = server.user("admin", org);
        String own = member.create("{'name': 'same'}").id();
        String colleagues =
                server.user("member", org).create("{'name': 'same'}").id();
        server.user("member", org + "x").create("{'name': 'same'}");

        assertThat(member.get("/api/v1/tasks").expect(200).path("tasks").findValuesAsText("id"))
                .containsExactly(own);
        assertThat(admin.get("/api/v1/tasks").expect(200).path("tasks").findValuesAsText("id"))
                .containsExactly(own, colleagues);
        assertThat(member.get("/api/v1/tasks/same").expect(200).path("id").asText())
                .isEqualTo(own);
        assertThat(admin.get("/api/v1/tasks/same").problem(409)).contains("use its id");
    }

    @Test
    void anAdminCreatesTasksForTheirOrgAlone() {
        ApiClient admin = server.user("admin", org);
        ApiClient member = server.user("member", org);

        assertThat(member.get(admin.create("{'owner': '%s'}", member.name()).path())
                        .status())
                .isEqualTo(200);
        for (String other : List.of(server.user("member", org + "x").name(), "nobody", "")) {
            admin.post("/api/v1/tasks", json("{'name': 'n', 'schedule': '1h', 'prompt': 'p', 'owner': '%s'}", other))
                    .problem(403);
        }
        member.post(
                        "/api/v1/tasks",
                        json("{'name': 'n', 'schedule': '1h', 'prompt': 'p', 'owner': '%s'}", admin.name()))
                .problem(403);
    }

    @Test
    void anAdminOfTheOperatorsOrgCannotBorrowTheOperatorsRights() {
        ApiClient admin = server.user("admin", "default");
        TestTask task = operator.create("{}");

        admin.get(task.path()).expect(200);
        admin.patch(task.path(), json("{'prompt': 'Mine now'}")).problem(403);
        admin.post("/api/v1/tasks", json("{'name': 'n', 'schedule': '1h', 'prompt': 'p', 'owner': 'operator'}"))
                .problem(403);
        admin.post("/api/v1/users/operator/tokens").problem(403);
        admin.post(task.path() + "/run", json("{'input': 'Mine now'}")).problem(403);
        admin.post(task.path() + "/pause").expect(200);
    }

    @Test
    void nobodyGivesARightThatTheyLack() {
        ApiClient admin = server.user("admin", org);
        ApiClient member = server.user("member", org);

        for (String fields : List.of(
                "'role': 'operator'",
                "'role': 'analyst'",
                "'role': 'member', 'org': 'other'",
                "'role': 'member', 'max_tasks': 99")) {
            admin.post("/api/v1/users", json("{'name': 'refused', " + fields + "}"))
                    .problem(403);
        }
        member.patch("/api/v1/users/me", json("{'role': 'admin'}")).problem(403);
        admin.patch("/api/v1/users/me", json("{'role': 'operator'}")).problem(403);
        member.patch("/api/v1/users/me", json("{'email': 'ops@example.com'}")).expect(200);
        String agentToken = member.post("/api/v1/users/me/tokens", json("{'agent': 'planner'}"))
                .expect(201)
                .path("token")
                .asText();
        server.api(agentToken).post("/api/v1/users/me/tokens").problem(403);
        operator.delete("/api/v1/users/me").problem(409);
    }

    @Test
    void aNotificationReachesItsOwnersSocketAndNoOther() {
        ApiClient owner = server.user("member", org);
        ApiClient colleague = server.user("member", org);
        try (Listener own = owner.listen();
                Listener other = colleague.listen("?scope=all&cursor=0-0");
                Listener admin = server.user("admin", org).listen("?scope=all")) {
            TestTask secret = owner.create("{'name': 'shared name'}");
            secret.runNow();
            own.await("task_notification", secret, 1);
            admin.await("task_notification", secret, 1);

            TestTask later = colleague.create("{'name': 'shared name'}");
            later.runNow();
            other.await("task_notification", later, 1);
            assertThat(other.frames())
                    .allMatch(frame -> frame.path("task_id").asText().equals(later.id()));
        }
    }

    @Test
    void aDowngradeOrARemovalBitesOnTheNextRunAndOnOpenSockets() {
        for (boolean removed : List.of(false, true)) {
            ApiClient member = server.user("member", org);
            String user = "/api/v1/users/" + member.name();
            TestTask task = new TestTask(operator, member.create("{}").created());
            try (Listener socket = member.listen()) {
                (removed ? operator.delete(user) : operator.patch(user, json("{'role': 'analyst'}"))).expect(200);

                assertThat(socket.closed().join()).isEqualTo(1008);
                assertThat(task.runToEnd().path("reason").asText()).isEqualTo("forbidden");
            }
        }
    }

    @Test
    void aRemovedUsersNameIsNotGivenAgain() {
        String name = server.user("member", org).name();
        operator.delete("/api/v1/users/" + name).expect(200);

        assertThat(operator.post("/api/v1/users", json("{'name': '%s', 'role': 'member'}", name))
                        .problem(409))
                .contains("removed");
    }

    @Test
    void anOwnersLimitsHoldAgainstRacesAndEdits() {
        ApiClient member = server.user("member", org);
        server.cli("user", "edit", member.name(), "--max-tasks", "3", "--min-interval", "1h")
                .ok();
        TestTask task = member.create("{}");

        assertThat(member.patch(task.path(), json("{'schedule': '0,30 9 * * *'}"))
                        .problem(422))
                .contains("schedule", "@every 1h");
        task.patch("{'enabled': false, 'schedule': '1m'}");
        member.post(task.path() + "/pause", json("{'until': '1h'}")).problem(422);
        member.post("/api/v1/tasks", json("{'name': 'fast', 'schedule': '59m', 'prompt': 'p'}"))
                .problem(422);
        List<CompletableFuture<Integer>> racers = IntStream.range(0, 6)
                .mapToObj(i -> CompletableFuture.supplyAsync(
                        () -> member.post("/api/v1/tasks", json("{'name': 'r%d', 'schedule': '1h', 'prompt': 'p'}", i))
                                .status(),
                        Thread::startVirtualThread))
                .toList();
        assertThat(racers.stream().map(CompletableFuture::join))
                .containsExactlyInAnyOrder(201, 201, 409, 409, 409, 409);
    }
}
