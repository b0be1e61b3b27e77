package dev.tickhouse.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.tickhouse.route.RouteResult;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** Finding, understanding and retrying runs. */
interface RunScreenChecks extends ConsoleFixture {
    private TestTask failing(String name, String error) {
        return member().create(ScriptedRoute.task(
                _ -> {
                    throw new IOException(error);
                },
                "{'name': '%s'}",
                name));
    }

    @Test
    default void fromTheFirstScreenTheCauseIsTwoClicksAwayAndTheRetryOneMore() {
        AtomicInteger calls = new AtomicInteger();
        TestTask task = member().create(ScriptedRoute.task(
                call -> {
                    if (calls.incrementAndGet() == 1) {
                        throw new IOException("the warehouse is closed");
                    }
                    return RouteResult.text(
                            "Sent to " + call.run().input().path("city").asText());
                },
                "{'name': 'Export'}"));
        String failed = member().post(task.path() + "/run", ApiClient.json("{'input': {'city': 'Oslo'}}"))
                .expect(202)
                .path("id")
                .asText();
        task.awaitEnd(failed);

        tab().press("Runs");
        tab().press("Export");
        tab().sees(".heading + .cause", "the warehouse is closed");
        tab().press("Retry");

        tab().sees(".well", "Sent to Oslo");
        tab().focuses("main");
        assertThat(task.runs().getLast().path("retry_of").asText()).isEqualTo(failed);
        tab().press("Retry of an earlier run");
        tab().sees(".retries", "Retried at", "succeeded");
        tab().sees("main", "Input", "\"city\": \"Oslo\"");
    }

    @Test
    default void aGroupOfFailuresFiltersTheListAndEachOfItsRunsIsRetriedOnce() {
        TestTask export = failing("Export", "the disk is full");
        export.runToEnd();
        export.runToEnd();
        TestTask sync = failing("Sync", "no such host");
        sync.runToEnd();
        tab().go("/runs");
        tab().has(2, ".causes li");
        tab().press("the disk is full");
        tab().has(2, "#runs tbody tr");

        tab().click("#runs tbody input");
        tab().press("Retry 1 run");
        tab().sees(".notice", "1 run started again");
        tab().focuses(".list-head input");
        export.awaitRuns("failed", 3);
        tab().click(".causes li:first-child button.button");
        tab().sees("dialog", "Left out: 1 run");
        tab().press("Retry 2 runs");
        tab().sees(".notice", "2 runs started again");
        tab().focuses(".causes li:first-child button.button");
        assertThat(export.awaitRuns("failed", 5))
                .filteredOn(run -> run.hasNonNull("retry_of"))
                .extracting(run -> run.path("retry_of"))
                .hasSize(3)
                .doesNotHaveDuplicates();
        assertThat(sync.runs()).hasSize(1);

        tab().press("Show any cause");
        tab().fill("q", "such host");
        tab().has(1, "#runs tbody tr");
        tab().press("Latest run");
        tab().sees(".cause", "no such host");
        tab().browser().navigate().back();
        tab().holds("q", "such host");
        tab().go("/runs?task=" + export.id());
        tab().has(5, "#runs tbody tr");
        tab().press("task: Export");
        tab().has(6, "#runs tbody tr");
    }

    @Test
    default void aSearchGoesOnPastEmptyPagesAndBackReturnsToItsPage() {
        failing("Needle", "found at last").runToEnd();
        TestTask hay = member().create(ScriptedRoute.task("succeed", "{}"));
        IntStream.range(0, 11).forEach(_ -> hay.runNow());
        // Only a large database answers with empty pages. Here each request looks at one run, and few of them match.
        tab().browser().executeScript("""
                const real = fetch;
                window.fetch = async (url, init) => {
                  if (!String(url).includes("/runs?")) return real(url, init);
                  const page = await (await real(String(url).replace(/limit=\\d+/, "limit=1"), init)).json();
                  return Response.json({ ...page, runs: page.runs.filter((run) => run.error) });
                };""");
        tab().go("/runs?trigger=manual");
        tab().press("Search older runs");
        tab().press("Needle");
        tab().sees(".cause", "found at last");

        tab().browser().navigate().back();
        tab().sees(".pager", "Page 2");
        tab().sees("#runs", "Needle");
        tab().holds("trigger", "manual");
    }

    @Test
    default void theOverviewLeadsToTheRunsByPointerAndByKeyboard() {
        failing("Export", "the disk is full").runToEnd();
        member().create(ScriptedRoute.task("succeed", "{}")).runToEnd();
        tab().go("/overview");
        tab().click(".tile.bad > a");
        tab().has(1, "#runs tbody tr");
        tab().sees("#runs", "the disk is full");

        tab().browser().navigate().back();
        tab().keys(".chart > a[href]", Keys.END, Keys.ARROW_UP);
        tab().sees(".spot", "succeeded 1");
        tab().keys(".chart > a[href]", Keys.ENTER);
        tab().has(1, "#runs tbody tr");
        tab().sees("#runs", "succeeded");

        tab().browser().navigate().back();
        tab().click(".chart > a[href]");
        tab().sees(".empty", "No run matches");
        tab().has(2, ".time-filter");
        tab().press("Look at all time");
        tab().has(2, "#runs tbody tr");
    }

    @Test
    default void aTraceShowsRowsTurnsAndToolsAndItsThreadCanBeDeleted() {
        model().answerInTurn(new FakeModel.Use("list_tasks", "{\"limit\": 7}"), new FakeModel.Say("All is well"));
        try (TestTask task = member().create("{'schedule': null, 'on': {'stream': 'orders'}, 'prompt': 'Look'}")) {
            member().post("/api/v1/streams/orders", ApiClient.json("{'buyer': 'Ingrid'}"))
                    .expect(202);
            tab().go("/runs/"
                    + task.awaitRuns("succeeded", 1).getFirst().path("id").asText());

            tab().sees(".rows-span", "orders", "1 row");
            tab().sees(".result", "buyer", "Ingrid");
            tab().has(2, ".model-span");
            tab().sees(".model-span", " in, ", " out");
            tab().keys(".tool-span summary", Keys.ENTER);
            tab().sees(".tool-span", "list_tasks", "\"limit\": 7", task.name());

            tab().press("Open thread");
            tab().press("Delete thread");
            tab().keys("dialog button", Keys.ESCAPE);
            tab().focuses("[aria-label='Delete thread']");
            tab().press("Delete thread");
            tab().press("Delete");
            tab().sees("main", "No threads yet");
            tab().focuses("main");
        }
    }

    @Test
    default void aFailedDeliveryIsSentAgain() throws IOException {
        AtomicInteger posts = new AtomicInteger();
        HttpServer receiver =
                HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0, "/", exchange -> {
                    exchange.sendResponseHeaders(posts.incrementAndGet() == 1 ? 410 : 204, -1);
                    exchange.close();
                });
        receiver.start();
        try {
            TestTask task = member().create(ScriptedRoute.task(
                    "succeed",
                    "{'output_mode': 'notify_always', 'notification_targets': [{'type': 'webhook', 'target': '%s'}]}",
                    "http://127.0.0.1:" + receiver.getAddress().getPort()));
            task.runNow();
            Waiting.await()
                    .until(() -> member().get("/api/v1/deliveries?status=failed")
                            .text()
                            .contains("410"));
            tab().go("/runs/" + task.runs().getFirst().path("id").asText());
            tab().sees(".delivery-span", "410");
            tab().press("Resend");
            tab().has(1, ".delivery-span.tone-succeeded");
            assertThat(posts).hasValue(2);
        } finally {
            receiver.stop(0);
        }
    }
}
