package dev.tickhouse.access;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.route.RouteResult;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class AgentIdentityTest {
    private final TestServer server = TestServer.shared();
    private final ApiClient owner = server.user("admin", "org-" + UUID.randomUUID());
    private final ApiClient planner = agent("planner");
    private final ApiClient writer = agent("writer");

    @Test
    void anAgentsTasksAreInItsNamespaceAndOutOfOtherAgentsReach() {
        TestTask planned = planner.create("{'name': 'Daily Plan'}");
        TestTask personal = owner.create("{'name': 'Daily Plan'}");
        assertThat(planned.name()).isEqualTo("agent:planner:daily_plan");
        assertThat(writer.create("{'name': 'agent:planner:other'}").name())
                .isEqualTo("agent:writer:agent_planner_other");

        for (String reference :
                List.of(planned.id(), planned.name(), personal.id(), "Daily%20Plan", "user_daily_plan")) {
            writer.get("/api/v1/tasks/" + reference).problem(404);
        }
        writer.get("/api/v1/runs/" + planned.runNow()).problem(404);
        assertThat(planner.get("/api/v1/tasks").expect(200).path("tasks").findValuesAsText("id"))
                .containsExactly(planned.id());
        assertThat(planner.get("/api/v1/tasks/Daily%20Plan")
                        .expect(200)
                        .path("id")
                        .asText())
                .isEqualTo(planned.id());
        assertThat(owner.patch("/api/v1/tasks/" + planned.name(), json("{'name': 'Week Plan'}"))
                        .expect(200)
                        .path("name")
                        .asText())
                .isEqualTo("agent:planner:week_plan");
    }

    @Test
    void anAgentsSocketHearsOnlyItsOwnTasksAndItsRunsActAsIt() {
        try (Listener listener = planner.listen("?scope=all")) {
            writer.create("{}").runToEnd();
            TestTask own = planner.create(ScriptedRoute.task(
                    call -> RouteResult.text(
                            call.caller().agent() + " " + call.caller().role()),
                    "{}"));
            own.runNow();

            assertThat(listener.await("task_notification", own, 1)
                            .getFirst()
                            .path("text")
                            .asText())
                    .isEqualTo("planner MEMBER");
            assertThat(listener.frames())
                    .allMatch(frame -> frame.path("task_id").asText().equals(own.id()));
        }
    }

    @Test
    void anOperatorsAgentWritesTasksWithAMembersRights() {
        ApiClient agent = server.api(server.api()
                .post("/api/v1/users/me/tokens", json("{'agent': 'helper'}"))
                .expect(201)
                .path("token")
                .asText());
        try (TestTask task = agent.create("{}")) {
            task.patch("{'prompt': 'Changed'}");
            agent.patch(task.path(), json("{'query': 'SELECT 1'}")).problem(403);
        }
    }

    @Test
    void anAppliedTaskStaysItsAgentsAndOnlyItsOwnAreCounted() {
        owner.create("{}");
        owner.post(
                        "/api/v1/tasks/apply",
                        json("{'tasks': [{'name': 'agent:planner:plan', 'schedule': '900h', 'prompt': 'p'}]}"))
                .expect(200);

        assertThat(planner.get("/api/v1/tasks/plan").expect(200).path("name").asText())
                .isEqualTo("agent:planner:plan");
        assertThat(planner.get("/api/v1/stats").expect(200).at("/tasks/active").asInt())
                .isOne();
    }

    @Test
    void anAdminGetsARowThatNamesNoOrg() {
        try (Listener listener = owner.listen()) {
            server.sql("INSERT INTO events (event_type, owner, payload) VALUES ('task_notification', '" + owner.name()
                    + "', 'for you')");
            listener.await(frame -> frame.path("text").asText().equals("for you"));
        }
    }

    private ApiClient agent(String identity) {
        return server.api(owner.post("/api/v1/users/me/tokens", json("{'agent': '%s'}", identity))
                .expect(201)
                .path("token")
                .asText());
    }
}
