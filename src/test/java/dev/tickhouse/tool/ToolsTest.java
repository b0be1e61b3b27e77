package dev.tickhouse.tool;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ToolsTest {
    private static final String CLEAN =
            "{'name': 'Daily', 'prompt': 'p', 'cron': '0 8 1 1 *', 'timezone': 'Asia/Tokyo', 'max_runs': 3}";

    private final TestServer server = TestServer.shared();
    private final ApiClient api = server.user("member", "tools");

    @Test
    void aTaskLivesItsLifeThroughTools() {
        JsonNode created = ok("create_cron_task", CLEAN);
        TestTask task = new TestTask(api, created.path("data"));
        assertThat(created.path("text").asText())
                .contains("user_daily", task.show().path("next_run_at").asText());

        ok("update_task", "{'name': 'Daily', 'prompt': 'new', 'schedule': '900h'}");
        task.awaitEnd(ok("run_task", "{'name': 'Daily'}").at("/data/id").asText());
        assertThat(ok("get_task_runs", "{'name': 'Daily', 'limit': '3'}")
                        .path("text")
                        .asText())
                .contains("succeeded \"new\"");
        ok("pause_task", "{'name': 'Daily'}");
        assertThat(ok("list_tasks", "{}").path("text").asText()).startsWith("user_daily (paused): every");
        assertThat(ok("resume_task", "{'name': 'user_daily'}").at("/data/state").asText())
                .isEqualTo("active");
        ok("delete_task", "{'name': 'Daily'}");
        api.get(task.path()).problem(404);
    }

    @Test
    void theAllInOneToolDoesTheSame() {
        ok(
                "cron",
                "{'action': 'register', 'name': 'n', 'schedule': 'in 900 hours', 'prompt': 'p', 'reply_to': 'silent'}");
        assertThat(ok("cron", "{'action': 'Pause', 'name': 'n', 'prompt': ''}")
                        .at("/data/reply_to")
                        .asText())
                .isEqualTo("silent");
        assertThat(mistake("cron", "{'action': 'resume', 'name': 'n', 'schedule': '1h'}"))
                .contains("schedule", "no meaning");
        ok("cron", "{'action': 'resume', 'name': 'n'}");
        ok("cron", "{'action': 'remove', 'name': 'n'}");
        assertThat(ok("cron", "{'action': 'list'}").path("text").asText()).isEqualTo("There are no tasks.");
    }

    @Test
    void sloppyArgumentsGiveTheSameTaskAsCleanOnes() {
        JsonNode clean = ok("create_cron_task", CLEAN).path("data");
        Map<JsonNode, String> sloppy = Map.of(
                TextNode.valueOf(json(CLEAN).toString()), "create_cron_task",
                Json.object().put("arguments", json(CLEAN).toString()), "create_cron_task",
                json(CLEAN.replace("timezone", "tz").replace(": 3", ": '3'")), "create_cron_task",
                json(CLEAN.replace("max_runs", "maxRuns")).putNull("reply_to"), "create_cron_task",
                json(CLEAN.replace("cron", "interval")).put("reply_to", ""), "create_interval_task");

        sloppy.forEach((arguments, tool) -> {
            ok("delete_task", "{'name': 'Daily'}");
            JsonNode task =
                    api.post("/api/v1/tools/" + tool, arguments).expect(200).path("data");
            List<String> own = List.of("id", "created_at", "updated_at", "etag");
            assertThat(((ObjectNode) task).<JsonNode>without(own))
                    .as(arguments.toString())
                    .isEqualTo(((ObjectNode) clean).without(own));
        });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            create_interval_task | {'name': 'n', 'prompt': 'p', 'interval': 30}                   | interval:
            create_interval_task | {'name': 'n', 'prompt': 'p', 'interval': '1h', 'color': null}  | takes name, prompt, interval
            create_interval_task | {'name': 'n', 'prompt': 'p', 'interval': '1h', 'every': '2h'}  | given twice
            create_cron_task     | {'name': 'n', 'prompt': 'p'}                                   | "cron":"0 8 * * *"
            create_one_time_task | {'name': 'n', 'prompt': 'p', 'at': 'every 20m'}                | would repeat
            create_one_time_task | {'name': 'n', 'prompt': 'p', 'at': '2020-01-01T00:00:00'}      | current time
            update_task          | {'name': 'n'}                                                  | say what to change
            pause_task           | {'name': 'sys:heartbeat'}                                      | system task
            cron                 | {'action': 'explode'}                                          | register, list
            """)
    void aMistakeSaysWhatToSendAndStoresNothing(String tool, String arguments, String advice) {
        assertThat(mistake(tool, arguments)).contains(advice);
        assertThat(api.get("/api/v1/tasks").expect(200).path("tasks")).isEmpty();
    }

    @Test
    void aRepeatedCreateIsHarmlessAndADifferentOneIsRefused() {
        String reminder = "{'name': 'Tea', 'prompt': 'p', 'at': 'in 900 hours'}";
        JsonNode first = ok("create_one_time_task", reminder).path("data");
        Instant created = Instant.parse(first.path("created_at").asText());
        Waiting.await().until(() -> Instant.now().isAfter(created.plusSeconds(1)));

        JsonNode again = ok("create_one_time_task", reminder);
        assertThat(again.path("text").asText()).contains("already exists");
        assertThat(again.at("/data/next_run_at")).isEqualTo(first.path("next_run_at"));
        assertThat(mistake("create_one_time_task", reminder.replace("900", "901")))
                .contains("update_task");
    }

    @Test
    void aListStaysShortWithThousandsOfTasks() {
        ObjectNode batch = Json.object();
        ArrayNode tasks = batch.putArray("tasks");
        IntStream.range(0, 2_000)
                .forEach(i ->
                        tasks.add(json("{'name': 'many %d', 'schedule': '900h', 'prompt': '%s'}", i, "x".repeat(500))));
        api.post("/api/v1/tasks/batch", batch).expect(201);

        assertThat(ok("list_tasks", "{}").path("text").asText())
                .hasSizeLessThan(4_000)
                .contains("narrow the list");
        assertThat(ok("list_tasks", "{'search': 'many 1999'}").at("/data/tasks"))
                .hasSize(1);
    }

    @Test
    void anAdminsModelDoesNotReachAColleaguesTaskByName() {
        TestTask task = api.create("{}");
        JsonNode answer = server.user("admin", "tools")
                .post("/api/v1/tools/delete_task", json("{'name': '%s'}", task.name()))
                .expect(200);

        assertThat(answer.path("ok").asBoolean()).isFalse();
        api.get(task.path()).expect(200);
    }

    @Test
    void definitionsComeInEachProvidersShape() {
        JsonNode plain = api.get("/api/v1/tools").expect(200).at("/tools/0");
        JsonNode openai = api.get("/api/v1/tools?format=openai").expect(200).at("/tools/0");

        assertThat(openai).isEqualTo(json("{'type': 'function'}").set("function", plain));
        assertThat(api.get("/api/v1/tools?format=anthropic").expect(200).at("/tools/0/input_schema"))
                .isEqualTo(plain.path("parameters"));
        assertThat(api.get("/api/v1/tools?format=xml").problem(422)).contains("openai");
    }

    @CanIgnoreReturnValue
    private JsonNode ok(String tool, String arguments) {
        return ToolCalls.ok(api, tool, arguments);
    }

    private String mistake(String tool, String arguments) {
        return ToolCalls.mistake(api, tool, arguments);
    }
}
