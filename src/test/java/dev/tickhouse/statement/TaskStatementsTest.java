package dev.tickhouse.statement;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.task.json.TaskInput;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class TaskStatementsTest {
    private final TestServer server = TestServer.shared();
    private final String org = "org-" + UUID.randomUUID();
    private final ApiClient member = server.user("member", org);

    @Test
    void aTaskIsCreatedPausedResumedAndDropped() {
        String create = "CREATE TASK IF NOT EXISTS ping SCHEDULE 900h TIMEOUT 30s PROMPT 'It''s time';";

        assertThat(results(member, create, create, "PAUSE TASK ping")).containsExactly("created", "exists", "paused");
        assertThat(member.get("/api/v1/tasks/ping").expect(200).toString())
                .contains("\"It's time\"", "\"timeout\":\"30s\"", "\"state\":\"paused\"");
        assertThat(send(member, "CREATE TASK ping SCHEDULE 1h PROMPT 'x'").problem(409))
                .contains("column 13", "already exists");
        assertThat(results(member, "RESUME TASK ping", "DROP TASK ping", "DROP TASK IF EXISTS ping"))
                .containsExactly("resumed", "dropped", "absent");
        assertThat(send(member, "DROP TASK ping").problem(404)).contains("column 11, at \"ping\"");
    }

    @Test
    void aRefusedFieldIsPointedAt() {
        assertThat(send(member, "CREATE TASK t SCHEDULE 1h\nTIMEOUT 0s PROMPT 'x'")
                        .problem(422))
                .startsWith("query: line 2, column 1, at \"TIMEOUT 0s PROMPT 'x'\": timeout: must be from 1s");
        assertThat(send(member, "CREATE TASK t PROMPT 'x' ON STREAM s DEBOUNCE 9d")
                        .problem(422))
                .contains("at \"DEBOUNCE 9d\": on.debounce");
        assertThat(send(member, "CREATE TASK t SCHEDULE 1h").problem(422)).contains("at the end: prompt: is required");
        assertThat(server.api()
                        .send("POST", "/", "CREATE TASK t SCHEDULE 1h AS SELECT nothing FROM runs")
                        .text())
                .contains("line 1, column 27, at \"AS SELECT", "nothing");
    }

    @Test
    void eachCallerHasTheirOwnRights() {
        ApiClient admin = server.user("admin", org);
        ApiClient analyst = server.user("analyst", org);
        ApiClient colleague = server.user("member", org);
        String id =
                member.create("{'name': 'mine', 'reply_to': 'private-session'}").id();

        assertThat(names(colleague, "SHOW TASKS")).isEmpty();
        send(colleague, "DROP TASK " + id).problem(404);
        send(colleague, "CREATE TASK IF NOT EXISTS mine SCHEDULE 9h PROMPT 'x' OWNER '" + member.name() + "'")
                .problem(403);
        assertThat(results(admin, "CREATE TASK IF NOT EXISTS mine SCHEDULE 900h PROMPT 'x'", "PAUSE TASK " + id))
                .containsExactly("created", "paused");
        assertThat(names(admin, "SHOW TASKS LIKE '%M_ne'")).hasSize(2);
        assertThat(names(admin, "SHOW TASKS LIKE 'min'")).isEmpty();
        assertThat(names(admin, "SHOW TASKS LIMIT 1")).hasSize(1);
        send(member, "SELECT 1").problem(403);

        send(analyst, "RESUME TASK " + id).problem(403);
        assertThat(analyst.send("POST", "/", "DROP TASK " + id).status()).isEqualTo(403);
        assertThat(send(analyst, "SHOW TASKS LIKE 'mine'").text()).contains(id);
        assertThat(definition(analyst, id)).contains("PROMPT 'Hello'").doesNotContain("private-session");
        assertThat(definition(member, id)).contains("REPLY_TO 'private-session'");
    }

    @Test
    void anAgentKeepsToItsNamespace() {
        ApiClient agent = server.api(member.post("/api/v1/users/me/tokens", ApiClient.json("{'agent': 'bot'}"))
                .expect(201)
                .path("token")
                .asText());
        member.create("{'name': 'own'}");
        send(agent, "CREATE TASK watch SCHEDULE 900h PROMPT 'x'").expect(200);
        ApiClient admin = server.user("admin", org);
        String definition = definition(admin, "agent:bot:watch");

        send(agent, "DROP TASK own").problem(404);
        assertThat(results(admin, "DROP TASK agent:bot:watch", definition)).containsExactly("dropped", "created");
        assertThat(names(agent, "SHOW TASKS")).containsExactly("agent:bot:watch");
    }

    @Test
    void nothingChangesOnAGetOrForAFormatThatIsNotOffered() {
        String create = "CREATE TASK t SCHEDULE 900h PROMPT 'x'";

        assertThat(member.get("/?query=" + URLEncoder.encode(create, UTF_8)).text())
                .contains("send this statement by POST");
        assertThat(member.send("POST", "/", create + " FORMAT JSONish").status())
                .isEqualTo(400);
        assertThat(member.get("/?query=SHOW+TASKS+FORMAT+CSVWithNames").text().lines())
                .singleElement()
                .asString()
                .startsWith("\"name\",");
    }

    @Test
    void theLargestTaskIsShownInAClientsFormat() {
        String prompt = "'\\\1é".repeat(13_000);
        member.create(Json.object().put("name", "large").put("prompt", prompt));

        assertThat(member.send("POST", "/", "SHOW CREATE TASK large FORMAT JSONEachRow")
                        .expect(200)
                        .path("statement")
                        .asText())
                .isEqualTo(definition(member, "large"));
    }

    @Test
    void theCommandPrintsADefinitionThatItCanRunAgain() {
        String name = "cli_" + System.nanoTime();
        server.cli("sql", "CREATE TASK " + name + " SCHEDULE 900h PROMPT 'a\nb' PAUSED AS SELECT 1")
                .ok();
        String printed = server.cli("sql", "SHOW CREATE TASK " + name).ok();
        server.cli("sql", "DROP TASK " + name).ok();

        assertThat(printed).endsWith("PROMPT 'a\nb'\nAS SELECT 1\n");
        assertThat(server.cli("sql", printed).ok()).contains("created", "paused");
        server.cli("sql", "DROP TASK " + name).ok();
    }

    @Test
    void aSystemTasksDefinitionRunsAndChangesNothing() {
        String name = names(server.api(), "SHOW TASKS LIKE 'sys:%'").getFirst();

        assertThat(results(server.api(), definition(server.api(), name))).containsExactly("exists");
    }

    @Test
    void theDefinitionOfARandomTaskGivesAnEqualTask() {
        Random random = new Random(19);
        ApiClient operator = server.user("operator", org);
        for (int round = 0; round < 16; round++) {
            ObjectNode wanted = randomTask(random);
            ApiClient owner = wanted.has("query") ? operator : member;
            ApiClient reader = random.nextBoolean() ? owner : operator;
            ObjectNode before = (ObjectNode) owner.post("/api/v1/tasks", wanted).expect(201);
            String definition = definition(reader, before.path("id").asText());
            owner.delete("/api/v1/tasks/" + before.path("id").asText()).expect(200);

            String path = "/api/v1/tasks/"
                    + send(reader, definition).expect(200).at("/rows/0/id").asText();

            assertThat(((ObjectNode) owner.get(path).expect(200)).retain(TaskInput.FIELDS))
                    .as(definition)
                    .isEqualTo(before.retain(TaskInput.FIELDS));
            owner.delete(path).expect(200);
        }
    }

    @Test
    void everyStatementInTheManualRuns() throws IOException {
        ApiClient operator = server.user("operator", org);
        List<String> statements = Pattern.compile("(?s)```sql\n(.*?)```")
                .matcher(Files.readString(Path.of("docs/task-statements.md")))
                .results()
                .flatMap(block -> Arrays.stream(block.group(1).split(";\n")))
                .toList();

        assertThat(statements).hasSizeGreaterThan(8);
        statements.stream()
                .map(sql -> send(operator, sql).expect(200).at("/rows/0"))
                .filter(row -> row.path("result").asText().equals("created"))
                .toList()
                .forEach(
                        row -> operator.delete("/api/v1/tasks/" + row.path("id").asText())
                                .expect(200));
    }

    private static ObjectNode randomTask(Random random) {
        ObjectNode task = Json.object()
                .put("name", "n" + RandomText.of(random, 4))
                .put("prompt", "p" + RandomText.of(random, 12));
        task.put(
                "schedule",
                RandomText.pick(
                        random,
                        List.of("900h", "0 9 29 2 *", "every year on March 3 at 8am", "in 90 days", "@after 99d")));
        Stream.of(
                        "{'timezone': 'Asia/Kolkata'}",
                        "{'enabled': false}",
                        "{'route_id': 'remind'}",
                        "{'missed': 'run_all', 'grace': '90m', 'max_catch_up': 7, 'overlap': 'queue'}",
                        "{'timeout': '61s', 'retries': 2, 'retry_backoff': '0s', 'priority': -3, 'jitter': '5s'}",
                        "{'start_at': '2020-01-01T00:00:00Z', 'end_at': '2190-01-01T00:00:00Z', 'max_runs': 9}",
                        "{'warn_after': 0, 'break_after': 1, 'reply_to': 'desk', 'output_mode': 'notify_on_failure'}")
                .filter(_ -> random.nextBoolean())
                .forEach(fields -> task.setAll(ApiClient.json(fields)));
        Stream.of("display_name", "description")
                .filter(_ -> random.nextBoolean())
                .forEach(field -> task.put(field, RandomText.of(random, 6)));
        switch (random.nextInt(5)) {
            case 0 ->
                task.put("query", "SELECT ';' AS a" + RandomText.pick(random, List.of("", " -- b", ";", "\n")))
                        .put("only_on_change", random.nextBoolean());
            case 1 -> task.put("executor", "external").putObject("config").set("prompt", task.remove("prompt"));
            case 2 -> {
                task.remove(random.nextBoolean() ? "schedule" : "timezone");
                task.putObject("on")
                        .put("stream", "a-b")
                        .put("where", "data.timeout > 100 AND data.tags[1] IN ('a', 'b;')");
            }
            default -> {}
        }
        return task;
    }

    private static ApiClient.Response send(ApiClient caller, String sql) {
        return caller.post("/api/v1/sql", Json.object().put("query", sql));
    }

    private static List<String> results(ApiClient caller, String... statements) {
        return Arrays.stream(statements)
                .map(sql -> send(caller, sql).expect(200).at("/rows/0/result").asText())
                .toList();
    }

    private static List<String> names(ApiClient caller, String sql) {
        return send(caller, sql).expect(200).path("rows").findValuesAsText("name");
    }

    private static String definition(ApiClient caller, String reference) {
        return send(caller, "SHOW CREATE TASK " + reference)
                .expect(200)
                .at("/rows/0/statement")
                .asText();
    }
}
