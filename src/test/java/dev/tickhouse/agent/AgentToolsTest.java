package dev.tickhouse.agent;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.FakeModel.Say;
import dev.tickhouse.testing.FakeModel.Use;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class AgentToolsTest extends AgentFixture {
    @Test
    void aRunsTraceHasItsTurnsAndToolCallsWithNoThreadAndItsTokensAreInTheSpend() {
        fake.answerInTurn(new FakeModel.Use("list_tasks", "{'limit': 1}"), new FakeModel.Say("Done"));
        TestTask task = task("{'thread_mode': 'none'}");

        JsonNode spans = member.get("/api/v1/runs/" + succeed(task).path("id").asText() + "/trace")
                .expect(200)
                .path("spans");

        assertThat(spans)
                .extracting(span ->
                        span.path("kind").asText() + " " + span.path("name").asText())
                .containsExactly("attempt attempt 1", "model gpt", "tool list_tasks", "model gpt");
        assertThat(spans.at("/1/input_tokens").asInt()).isEqualTo(70);
        assertThat(spans.at("/2/arguments/limit").asInt()).isEqualTo(1);
        assertThat(spans.at("/2/result").asText()).contains(task.name());
        assertThat(spans.at("/3/result").asText()).isEqualTo("Done");
        Map.of("owner", member.name(), "task", task.id(), "model", "gpt")
                .forEach((by, key) -> assertThat(
                                member.get("/api/v1/spend?by=" + by).expect(200).path("spend"))
                        .extracting(row ->
                                row.path("key").asText() + " " + row.path("calls") + " " + row.path("output_tokens"))
                        .containsExactly(key + " 2 60"));
    }

    private static final Use CREATE =
            new Use("create_interval_task", "{'name': 'child', 'prompt': 'Again', 'interval': '900h'}");

    @Test
    void aRunCreatesTasksOnlyIfItsTaskAllowsIt() {
        fake.answerInTurn(CREATE, new Say("Tried"));
        succeed(task("{}"));
        assertThat(fake.last().tools())
                .contains("test_script", "list_tasks", "pause_task", "delete_task", "wiki__page_read")
                .doesNotContain(
                        "agent",
                        "cron-steps",
                        "cron",
                        "create_interval_task",
                        "update_task",
                        "run_task",
                        "local__variables");
        assertThat(fake.last().results().getFirst()).startsWith("Error: no tool is named \"create_interval_task\"");
        member.get("/api/v1/tasks/child").problem(404);

        fake.answerInTurn(CREATE, new Say("Done"));
        succeed(task("{'allow_create_tasks': true}"));
        assertThat(member.get("/api/v1/tasks/child").expect(200).path("config").has("allow_create_tasks"))
                .isFalse();
    }

    @Test
    void aToolThatIsNotAvailableIsNotCalledEvenIfTheModelAsks() {
        fake.answerInTurn(new Use("test_script", "{'key': 'succeed'}"), new Say("Tried"));
        succeed(task("{'available_tools': []}"));
        assertThat(fake.last().body().has("tools")).isFalse();
        assertThat(fake.last().results().getFirst()).startsWith("Error: no tool is named");
    }

    @Test
    void aRunPausesItsOwnTaskAndNoOther() {
        TestTask other = task("{}");
        TestTask own = task("{}");
        fake.answerInTurn(
                new Use("delete_task", "{'name': '" + other.name() + "'}"),
                new Use("pause_task", "{'name': '" + own.name() + "'}"),
                new Say("Done"));
        succeed(own);
        assertThat(fake.last().results().getFirst()).contains("only pause or delete its own task");
        assertThat(other.show().path("state").asText()).isEqualTo("active");
        assertThat(own.show().path("state").asText()).isEqualTo("paused");
    }

    @Test
    void aRunThatDeletesItsTaskStillDeliversItsLastAnswer() {
        fake.answerInTurn(new Use("delete_task", "{'name': 'Plan'}"), new Say("The plan is done."));
        try (Listener listener = member.listen()) {
            TestTask task = member.create("{'name': 'Plan', 'schedule': '1s'}");
            assertThat(listener.await("task_notification", task, 1)
                            .getFirst()
                            .path("text")
                            .asText())
                    .isEqualTo("The plan is done.");
            Waiting.await().until(() -> member.get(task.path()).status() == 404);
            Waiting.await()
                    .until(() -> server.count(
                                    "changes WHERE action = 'delete' AND via LIKE 'run:%%' AND actor = '%s' AND target_id = '%s'"
                                            .formatted(member.name(), task.id()))
                            == 1);
        }
    }

    @Test
    void aDowngradeBitesOnTheNextToolCall() {
        String name = member.name();
        fake.answer(request -> {
            server.api()
                    .patch("/api/v1/users/" + name, ApiClient.json("{'role': 'analyst'}"))
                    .expect(200);
            return request.results().isEmpty() ? new Use("test_script", "{'key': 'succeed'}") : new Say("Tried");
        });
        new TestTask(server.api(), task("{}").created()).runToEnd();
        assertThat(fake.last().results().getFirst()).contains("needs the role member");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gpt", "claude"})
    void theToolsOfAnMcpServerAreCalledAndItsTokenIsHidden(String model) {
        fake.answerInTurn(
                new Use("wiki__page_read", "{'title': 'kites'}"), new Use("wiki__fail", "{}"), new Say("Done"));
        succeed(task("{'model': '%s', 'available_tools': ['wiki__*']}", model));
        assertThat(fake.last().tools()).containsExactly("wiki__page_read", "wiki__fail");
        assertThat(fake.last().body().path("tools").findValue("title"))
                .isEqualTo(ApiClient.json("{'type': 'string', 'maxLength': 40}"));
        assertThat(fake.last().results()).containsExactly("All about kites", "Error: bad token [secret]");
    }

    @Test
    void anMcpServerThatCannotBeUsedFailsOnlyARunThatNamesIt() {
        ApiClient admin = server.user("admin", org);
        succeed(admin.create("{}"));
        JsonNode run = admin.create("{'config': {'available_tools': ['locked__fail']}}")
                .runToEnd();
        assertThat(outcome(run)).isEqualTo("failed error");
        assertThat(run.path("error").asText()).startsWith("the MCP server locked cannot be used");
    }

    @Test
    void anMcpCommandThatDiesIsStartedAgain() {
        TestTask task = server.api()
                .create("{'config': {'available_tools': [], 'seed_calls': [{'tool': 'local__variables'}]}}");
        succeed(task);
        ProcessHandle command = ProcessHandle.current()
                .children()
                .filter(child -> child.info().commandLine().orElse("").contains("stdio-mcp.cjs"))
                .findFirst()
                .orElseThrow();
        command.destroyForcibly();
        command.onExit().join();
        // A call that is made before the death is noticed fails, and says so to the model.
        Waiting.await().untilAsserted(() -> {
            succeed(task);
            assertThat(fake.last().results().getFirst()).contains("GIVEN");
        });
    }

    @Test
    void anMcpCommandGetsNoneOfTheServersEnvironmentButTheBasics() {
        succeed(server.api()
                .create("{'config': {'available_tools': [], 'seed_calls': [{'tool': 'local__variables'}]}}"));
        assertThat(fake.last().results().getFirst().split(" ", -1))
                .contains("GIVEN", "PATH")
                .isSubsetOf("GIVEN", "HOME", "LOGNAME", "PATH", "SHELL", "TERM", "USER");
    }
}
