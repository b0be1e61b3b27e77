package dev.tickhouse.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestTask;
import org.junit.jupiter.api.Test;

/** The form's triggers, trials, templates and conflicts. {@link ConsoleTest} runs them, on its server and browser. */
interface FormChecks extends ConsoleFixture {
    @Test
    default void aStreamTaskIsTestedBacktestedSavedAndMadeADigest() {
        member().send("POST", "/api/v1/streams/orders", "[{\"total\": 150}, {\"total\": 20}, {\"total\": 900}]")
                .expect(202);
        tab().go("/tasks/new");
        tab().fill("name", "Big");
        tab().has(0, "[name=kind][value=query]");
        tab().click("[name=kind][value=stream]");
        tab().fill("on.stream", "orders");
        tab().sees(".stream-help", "Newest of 3 rows", "{\"total\":900}");
        tab().press("Insert total number");
        tab().browser().switchTo().activeElement().sendKeys(" > 100");
        tab().press("Test");
        tab().sees("#trial", "2 of the newest 3 rows match", "150", "900");
        tab().fill("on.debounce", "30s");
        tab().sees("#trial", "The trigger has changed");
        tab().press("Backtest");
        tab().sees("#trial", "would have run 1 time", "peak 2");
        tab().press("Create task");
        tab().sees(".facts", "orders where data.total > 100", "30s");

        tab().press("Edit");
        tab().press("As a digest");
        tab().press("Save changes");
        tab().sees("[name=schedule]:focus + .error", "is required");
        tab().press("3 h");
        tab().press("Save changes");
        tab().sees(".history", "edited this task in the console", "on.debounce", "@every 3h");
        assertThat(member().get("/api/v1/tasks/Big").expect(200).path("on"))
                .isEqualTo(ApiClient.json("{'stream': 'orders', 'where': 'data.total > 100'}"));
    }

    @Test
    default void anOperatorMakesAnAlertFromATemplate() {
        ApiClient operator = server().user("operator", "acme");
        tab().sees(".templates", "Send a reminder");
        tab().has(0, ".templates [href$=failure-alert]");
        tab().signIn(server(), operator);
        tab().go("/tasks/new");
        tab().press("Templates");
        tab().click("dialog [href$=failure-alert]");
        tab().holds("name", "Failure alert");
        tab().fill("query", "SELECT 42 AS answer");
        tab().press("As an alert");
        tab().press("Test");
        tab().sees("#trial", "The query gives 1 row now", "answer", "42");
        tab().fill("schedule", "6h");
        tab().press("Backtest");
        tab().sees("#trial", "would have run 1 time", "Firing", "Skipped: pending");
        tab().press("Create task");

        tab().sees(".facts", "Alert after", "5m");
        JsonNode task = operator.get("/api/v1/tasks/user_failure_alert").expect(200);
        new TestTask(operator, task).close();
    }

    @Test
    default void anotherEditorIsNamedAndNeitherEditIsLost() {
        TestTask task = member().create("{'metadata': {'row': 7}}");
        tab().go("/tasks/" + task.id() + "/edit");
        tab().fill("config.prompt", "Mine");
        tab().press("Add to Targets");
        tab().sees("[name='notification_targets.0.type']", "slack", "discord");
        tab().press("Remove from Targets");
        ApiClient admin = server().user("admin", "acme");
        admin.patch(task.path(), ApiClient.json("{'prompt': 'Theirs', 'config': {'max_turns': 3}}"))
                .expect(200);
        tab().press("Save changes");

        tab().sees(".conflict", admin.name() + " edited this task through the API", "config.max_turns");
        tab().has(1, ".conflict p");
        assertThat(task.show().path("prompt").asText()).isEqualTo("Theirs");
        tab().press("Reload and keep my changes");
        tab().sees(".save-bar .differences", "config.prompt", "Theirs → Mine");
        tab().press("Save changes");
        tab().sees(".history", admin.name(), "Theirs → Mine");
        JsonNode saved = task.show();
        assertThat(saved.path("config")).isEqualTo(ApiClient.json("{'max_turns': 3}"));
        assertThat(saved.path("metadata")).isEqualTo(ApiClient.json("{'row': 7}"));

        member().post(task.path() + "/pause", ApiClient.json("{'until': '2090-06-15T12:00:00Z'}"))
                .expect(200);
        tab().sees(".facts", "Paused until", "2090");
        tab().sees(".history", "paused this task");
    }
}
