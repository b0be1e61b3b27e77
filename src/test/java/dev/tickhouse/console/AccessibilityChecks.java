package dev.tickhouse.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.Tab;
import dev.tickhouse.testing.TestTask;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** Every screen, with something on it, passes a {@link ScreenAudit}. */
interface AccessibilityChecks extends ConsoleFixture {
    @Test
    default void noScreenHasASeriousFaultInEitherThemeOrIsTooWideForAPhone() throws IOException {
        Tab tab = tab();
        ScreenAudit audit = new ScreenAudit(tab);
        audit.check("a new install", "a[href*=template]");

        ApiClient operator = server().user("operator", "audit");
        tab.signIn(server(), operator);
        model().answerInTurn(
                        new FakeModel.Use("list_tasks", "{}"), new FakeModel.Say("See [this](https://example.com)."));
        TestTask agent = operator.create("{'name': 'A long name for the digest of all orders', 'prompt': 'Look'}");
        String thread = agent.runToEnd().path("thread_id").asText();
        TestTask broken = operator.create(
                ScriptedRoute.task(
                        "fail",
                        "{'schedule': null, 'on': {'stream': 'orders'}, 'break_after': 1, 'retries': 1, 'retry_backoff': '0s'}"));
        operator.post("/api/v1/streams/orders", ApiClient.json("{'note': '%s'}", "wide".repeat(60)))
                .expect(202);
        String run = broken.awaitRuns("failed", 1).getFirst().path("id").asText();
        String own = "?owner=" + operator.name();

        tab.go("/tasks" + own);
        tab.has(2, "#tasks tbody tr");
        tab.click("#tasks input");
        audit.check("the tasks, with a selection and a banner", "#banner .text");
        tab.press("Dismiss");
        tab.press("Run log");
        audit.check("the run log", "dialog .runs");
        audit.visit("/tasks/" + broken.id(), ".runs");
        audit.visit("/tasks/new?template=triage", ".editor");
        audit.visit("/runs" + own + "&from=2020-01-01T00:00:00Z&task=" + broken.id(), ".causes");
        audit.visit("/runs/" + run, ".timeline");
        audit.visit("/overview", ".up-next");
        audit.visit("/spend", ".ranking");
        audit.visit("/status", ".lines");
        audit.visit("/users", "#users");
        audit.visit("/users/" + member().name(), ".facts");
        audit.visit("/account", ".facts");
        audit.visit("/tasks/new?template=failure-alert", ".editor");
        audit.visit("/streams", "#streams");
        audit.visit("/streams/orders", ".stream-rows details");
        audit.visit("/notifications", "ol.feed li");
        tab.go("/sql");
        tab.type("textarea", "SELECT repeat('wide', 60) AS text, NULL AS nothing");
        tab.press("Run");
        audit.check("SQL", ".result");
        tab.go("/threads/" + thread);
        tab.press("Chat");
        audit.check("a thread and the chat", ".threads .assistant .bubble");
        tab.keys(".chat textarea", Keys.ESCAPE);
        tab.focuses("#open-chat");
        tab.press("Sign out");
        audit.check("signing in", "[name=token]");

        assertThat(audit.faults()).isEmpty();
    }

    @Test
    default void aPhoneReachesTheOtherSectionsThroughMore() {
        tab().narrow();
        try {
            tab().press("More");
            tab().press("Threads");
            tab().sees("h1", "Threads");
            tab().has(0, ".sidebar nav.open");
        } finally {
            tab().widen();
        }
    }
}
