package dev.tickhouse.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Browser;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.Tab;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("slow")
@Order(1)
class ConsoleTest implements RunScreenChecks, TaskListChecks, AccessibilityChecks, FormChecks, AdminChecks {
    private final FakeModel model = new FakeModel();
    private TestServer server;
    private Tab tab;
    private ApiClient member;

    @BeforeAll
    void start(@TempDir Path data) {
        Map<String, String> settings = model.settings();
        settings.put("TICKHOUSE_HTTP_ALLOW", "127.0.0.1");
        settings.put("TICKHOUSE_WEBHOOK_SECRET", "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw");
        server = new TestServer(data, settings);
        tab = new Tab(Browser.open());
    }

    @BeforeEach
    void signIn() {
        model.reset();
        member = server.user("member", "acme");
        tab.signIn(server, member);
    }

    @AfterAll
    void stop() throws IOException {
        tab.close();
        server.close();
        model.close();
    }

    @Override
    public TestServer server() {
        return server;
    }

    @Override
    public FakeModel model() {
        return model;
    }

    @Override
    public Tab tab() {
        return tab;
    }

    @Override
    public ApiClient member() {
        return member;
    }

    @Test
    void aTaskCreatedInTheFormFiresAndShowsItsBanner() {
        model.answer(_ -> new FakeModel.Say("Sunny, 21 degrees"));
        tab.press("Create a task");
        tab.fill("name", "Weather Report");
        tab.fill("schedule", "daily at 3");
        tab.sees(".preview", "write '3pm' if you mean that");
        tab.fill("schedule", "2s");
        tab.fill("config.prompt", "Send the forecast");
        tab.sees(".preview", "every 2 seconds");
        tab.press("Create task");

        tab.sees("#banner", "user_weather_report", "Sunny, 21 degrees");
        tab.go("/tasks");
        tab.sees("#tasks", "Weather Report", "agent", "every 2 seconds", "active");
        tab.press("Pause");
        tab.sees("#tasks", "paused");
        tab.has(0, "#tasks .next time");
        tab.go("/overview");
        tab.has(4, "canvas");
        tab.sees("main", "1 paused", "last ticked");
        tab.go("/tasks");
        tab.press("Delete");
        tab.sees("dialog", "Delete Weather Report?");
        tab.press("Delete");
        tab.sees("main", "Schedule your first task");
    }

    @Test
    void aRefusalShowsBesideItsFieldAndNothingTypedIsLost() {
        tab.go("/tasks/new");
        tab.fill("name", "Careful");
        tab.fill("config.prompt", "Hard-won words");
        tab.press("3 h");
        tab.fill("retries", "many");
        tab.press("Create task");

        tab.sees("[role=alert]", "retries");
        tab.sees("[name=retries][aria-invalid=true] + .error", "number");
        tab.browser().navigate().refresh();
        tab.holds("config.prompt", "Hard-won words");
        tab.fill("retries", "2", Keys.ENTER);
        tab.sees("h1", "Careful");

        tab.press("Edit");
        tab.fill("display_name", "Renamed");
        member.patch("/api/v1/tasks/Careful", ApiClient.json("{'priority': 7}")).expect(200);
        tab.press("Save changes");
        tab.press("Reload and keep my changes");
        tab.press("Save changes");
        tab.sees("h1", "Renamed");
        JsonNode task = member.get("/api/v1/tasks/Careful").expect(200);
        assertThat(task.path("retries").asInt()).isEqualTo(2);
        assertThat(task.path("priority").asInt()).isEqualTo(7);
        assertThat(task.path("prompt").asText()).isEqualTo("Hard-won words");
    }

    @Test
    void aTaskOfTwoStepsIsBuiltAndRun() {
        model.answer(_ -> new FakeModel.Say("There is **one** task"));
        tab.go("/tasks/new");
        tab.fill("name", "Census");
        tab.press("Off");
        tab.fill("route_id", "steps", Keys.ENTER);
        tab.press("Add AI Agent");
        tab.fill("config.steps.0.prompt", "Count: $step_1_result.count");
        tab.press("Add Call");
        tab.fill("config.steps.1.route_id", "cron:list", Keys.ENTER);
        tab.fill("config.steps.1.args.limit", "5");
        tab.press("Move up");
        tab.holds("config.steps.1.prompt", "Count: $step_0_result.count");
        tab.press("Create task");

        tab.press("Run now");
        tab.press("Run log");
        tab.sees("dialog .runs", "manual", "succeeded", String.valueOf(FakeModel.TOKENS));
        tab.click("dialog .runs button");
        tab.sees("dialog .timeline", "Step 0", "cron:list", "Step 1", "agent");
        tab.sees("dialog .markdown strong", "one");
        tab.press("Open thread");
        tab.sees(".messages", "Count: 1", "There is one task");
    }

    @Test
    void aBrokenTaskGetsARedMarkInTheListAndOnItsPage() {
        TestTask task = member.create(ScriptedRoute.task("fail", "{'schedule': '1s', 'break_after': 1}"));

        member.create("{}");
        tab.has(2, "#tasks tbody tr");
        tab.has(1, "#tasks .broken-mark");
        tab.press("failing");
        tab.has(1, "#tasks tbody tr");
        tab.has(1, "#tasks tr:has(.strip .tone-failed)");
        tab.sees("#banner", "Task broken");
        tab.go("/tasks/" + task.id());
        tab.has(1, "h1 .broken-mark");
        tab.sees(".runs", "it went wrong");
    }

    @Test
    void anOrphanOffersToRetryItsSync() {
        server.sql("ALTER TABLE schedule ADD CONSTRAINT shut CHECK due_at IS NULL OR toYear(due_at) != 2091");
        member.create("{'schedule': '@once 2091-06-01T09:00:00'}");
        tab.sees("#tasks", "orphan");
        tab.press("Retry sync");
        tab.sees("[role=alert]", "still cannot fire");

        server.sql("ALTER TABLE schedule DROP CONSTRAINT shut");
        tab.sees("#tasks", "active", "2091");
    }

    @Test
    void aRunUnderWayShowsItsProgressAndCanBeCancelled() {
        model.answer(_ ->
                new FakeModel.Stall(new FakeModel.Say("Morning, then rain"), "Morning", new CompletableFuture<>()));
        member.create("{'prompt': 'Think'}");
        tab.press("Run now");
        tab.sees("#tasks .next", "running…");
        tab.press("Run log");
        tab.click("dialog .runs button");
        tab.sees("dialog .log", "Turn 1");
        tab.has(1, "dialog .model-span.tone-running");
        tab.sees("dialog .draft", "Morning");
        tab.press("Cancel run");
        tab.sees("dialog", "Finished", "cancelled");
    }

    @Test
    void theNextRunIsInTheBrowsersTimeZone() {
        member.create("{'schedule': '@once 2090-06-01T09:00:00', 'timezone': 'Europe/Oslo'}");

        tab.moveToZone("Asia/Kolkata");
        tab.sees("#tasks .next", "Jun 1, 2090", "12:30:00");
        tab.moveToZone("Pacific/Honolulu");
        tab.sees("#tasks .next", "May 31, 2090", "21:00:00");
    }

    @Test
    void hostileTextStaysText() {
        String markup = "<img src=x onerror=document.title=1><b>bold</b>";
        model.answer(_ -> new FakeModel.Say(
                markup + "\n\n<script>document.title=1</script>\n\n[link](javascript:void(0)) ![picture](/health)"));
        TestTask task = member.create("{'display_name': '%1$s', 'description': '%1$s', 'prompt': '%1$s'}", markup);
        JsonNode run = task.runToEnd();

        tab.sees("#banner", markup);
        Map.of(
                        "/tasks",
                        "#tasks",
                        "/tasks/" + task.id(),
                        "h1",
                        "/runs/" + run.path("id").asText(),
                        ".well",
                        "/threads/" + run.path("thread_id").asText(),
                        ".assistant",
                        "/notifications",
                        "ol.feed")
                .forEach((path, css) -> {
                    tab.go(path);
                    tab.sees(css, markup);
                    tab.has(0, ":is(main, #banner) :is(img, b, script, [href^=javascript])");
                });
    }

    @Test
    void theChatAnswersAndIsThereAfterAReload() {
        CompletableFuture<Boolean> resume = new CompletableFuture<>();
        model.answer(_ -> new FakeModel.Stall(new FakeModel.Say("Nothing is scheduled."), "Nothing", resume));
        tab.press("Chat");
        tab.type(".chat textarea", "What is scheduled?", Keys.ENTER);
        tab.sees(".chat .draft", "Nothing");
        resume.complete(true);
        tab.has(0, ".chat .draft");
        tab.sees(".chat .assistant", "Nothing is scheduled.");

        tab.browser().navigate().refresh();
        tab.press("Chat");
        tab.sees(".chat", "What is scheduled?", "Nothing is scheduled.");
    }

    @Test
    void aNotificationSentWhileTheSocketIsDownArrivesAfterwards() {
        String name = member.name();
        tab.browser().executeScript("""
                const Real = WebSocket;
                window.WebSocket = function (url) {
                  return new Real(window.online ? url : url.replace("/ws/", "/nowhere/"));
                };""");
        // The server closes the socket of a user who loses the right to it.
        server.api()
                .patch("/api/v1/users/" + name, ApiClient.json("{'role': 'analyst'}"))
                .expect(200);
        tab.sees(".connection", "Connecting");
        server.api()
                .patch("/api/v1/users/" + name, ApiClient.json("{'role': 'member'}"))
                .expect(200);
        member.create("{'route_id': 'remind', 'prompt': 'While you were away'}").runToEnd();
        Waiting.await().until(() -> member.get("/api/v1/notifications").text().contains("While you were away"));

        tab.browser().executeScript("window.online = true");
        tab.sees("#banner", "While you were away");
    }

    @Test
    void aStreamIsMadeFollowedSharedHookedAndDeleted() {
        tab.press("Streams");
        tab.sees("#streams", "runs", "built in");
        tab.press("Post rows");
        tab.fill("stream", "bücher");
        tab.fill("rows", "{\"id\": 9007199254740993, \"title\": \"<b>bold</b>\"}");
        tab.press("Post");
        tab.sees(".stream-rows", "9007199254740993", "<b>bold</b>");
        tab.sees(".stream-fields", "data.title", "string");

        tab.press("Share with the org");
        tab.sees(".heading", "shared");
        tab.press("Hook");
        tab.press("Make a URL");
        tab.sees(".hook-url", server.url() + "/hooks/");
        String hook = tab.browser().findElement(By.cssSelector(".hook-url")).getText();
        tab.press("Done");
        server.api(null)
                .send("POST", hook.substring(server.url().length()), "{\"title\": \"From outside\"}")
                .expect(202);
        tab.sees(".stream-rows", "From outside");

        tab.press("Delete");
        tab.sees("dialog", "Delete bücher?");
        tab.press("Delete");
        tab.has(1, "#streams tbody tr");
    }

    @Test
    void anAnalystSignsInByTheFormAndHasOnlyTheSqlPage() {
        tab.press("Sign out");
        tab.fill("token", "wrong", Keys.ENTER);
        tab.sees("[role=alert]", "not known");
        tab.fill("token", server.user("analyst", "acme").token(), Keys.ENTER);

        tab.sees("h1", "SQL");
        tab.has(1, ".sidebar nav > *");
        tab.press("How late the clock was today");
        tab.sees(".result", "median_ms");
        tab.type("textarea", "SELECT 9007199254740993 AS big");
        tab.press("Run");
        tab.sees(".result", "9007199254740993");
    }
}
