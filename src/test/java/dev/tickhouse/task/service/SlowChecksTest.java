package dev.tickhouse.task.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** A check that is slow holds no task lock, and still judges what is finally stored. */
@Execution(ExecutionMode.CONCURRENT)
class SlowChecksTest {
    private static final String PAUSED = "{'schedule': '@yearly', 'enabled': false}";

    private final ApiClient api = TestServer.shared().api();
    private final CompletableFuture<Boolean> entered = new CompletableFuture<>();
    private final CompletableFuture<Boolean> mayGoOn = new CompletableFuture<>();

    private void waitForTheTest() {
        entered.complete(true);
        mayGoOn.join();
    }

    @Test
    void aTaskCanBeEditedDuringItsPreflightAndItsNewWorkGetsAPreflightToo() {
        AtomicInteger preflights = new AtomicInteger();
        try (TestTask task = api.create(ScriptedRoute.withPreflight(this::waitForTheTest, PAUSED))) {
            CompletableFuture<JsonNode> resumed =
                    CompletableFuture.supplyAsync(task::resume, Thread.ofVirtual()::start);
            entered.join();

            ObjectNode otherWork = ScriptedRoute.withPreflight(preflights::incrementAndGet, "{}");
            api.patch(task.path(), otherWork).expect(200);
            assertThat(preflights).hasValue(0);
            mayGoOn.complete(true);

            assertThat(resumed.join().path("state").asText()).isEqualTo("active");
            assertThat(task.show().path("config")).isEqualTo(otherWork.path("config"));
            assertThat(preflights).hasValue(1);
        }
    }

    @Test
    void aPauseWithAnEndIsCheckedAsAResumeIs() {
        AtomicInteger preflights = new AtomicInteger();
        try (TestTask task = api.create(ScriptedRoute.withPreflight(preflights::incrementAndGet, PAUSED))) {
            task.patch("{'paused_until': '2190-01-01T00:00:00Z'}");
            assertThat(preflights).hasValue(1);
        }
    }

    @Test
    void aTaskCanBeDeletedDuringThePreflightOfAnApply() {
        TestTask task = api.create(ScriptedRoute.task("succeed", PAUSED));
        ObjectNode file = Json.object();
        file.putArray("tasks")
                .add(ScriptedRoute.withPreflight(this::waitForTheTest, "{'schedule': '@yearly', 'enabled': true}")
                        .put("name", task.name()));
        CompletableFuture<ApiClient.Response> applied =
                CompletableFuture.supplyAsync(() -> api.post("/api/v1/tasks/apply", file), Thread.ofVirtual()::start);
        entered.join();

        task.close();
        mayGoOn.complete(true);
        assertThat(applied.join().expect(409).toString()).contains("deleted meanwhile");
    }
}
