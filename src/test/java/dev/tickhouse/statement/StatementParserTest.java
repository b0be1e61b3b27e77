package dev.tickhouse.statement;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.statement.TaskStatement.CreateRequest;
import dev.tickhouse.support.ControlCharacters;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.json.TaskInput;
import dev.tickhouse.testing.ApiClient;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StatementParserTest {
    private static final long SEED = 20_261_225;

    private static final Map<String, String> CLAUSES = Map.ofEntries(
            Map.entry("SCHEDULE 15m TIMEOUT 30s", "{'schedule': '15m', 'timeout': '30s'}"),
            Map.entry(
                    "schedule cron '0 9 * * *' time zone 'Asia/Tokyo';",
                    "{'schedule': '0 9 * * *', 'timezone': 'Asia/Tokyo'}"),
            Map.entry(
                    "TimeZone Europe/Berlin /* a /* b */ */ CRON '@daily' -- c",
                    "{'schedule': '@daily', 'timezone': 'Europe/Berlin'}"),
            Map.entry(
                    "SCHEDULE EVERY 1 HOUR 30 MINUTES JITTER INTERVAL 5 SECOND",
                    "{'schedule': 'every 1 hour 30 minutes', 'jitter': '5 second'}"),
            Map.entry("SCHEDULE AFTER 5m PAUSED", "{'schedule': '@after 5m', 'enabled': false}"),
            Map.entry(
                    "SETTINGS max_runs = 3, priority = -5 MAX CATCH UP 2",
                    "{'max_runs': 3, 'priority': -5, 'max_catch_up': 2}"),
            Map.entry(
                    "ROUTE remind CONFIG $${\"a\": [1]}$$ END AT NULL",
                    "{'route_id': 'remind', 'config': {'a': [1]}, 'end_at': null}"),
            Map.entry(
                    "ON STREAM ada/orders WHERE data.prompt > 1 AND owner IN (a, timeout) DEBOUNCE 30s OVERLAP queue",
                    "{'on': {'stream': 'ada/orders', 'where': 'data.prompt > 1 AND owner IN (a, timeout)', 'debounce': '30s'}, 'overlap': 'queue'}"),
            Map.entry(
                    "FOR 5m INTO `a`.b AS SELECT prompt, owner o, 1 timeout FROM tasks; FORMAT JSON",
                    "{'for': '5m', 'into': 'a.b', 'query': 'SELECT prompt, owner o, 1 timeout FROM tasks'}"),
            Map.entry(
                    "ONLY ON CHANGE AS SELECT substring(a FROM 1 FOR 2) FROM t SCHEDULE 1m PROMPT 'x'\nFORMAT JSON",
                    "{'only_on_change': true, 'query': 'SELECT substring(a FROM 1 FOR 2) FROM t', 'schedule': '1m', 'prompt': 'x'}"));

    @Test
    void clausesBecomeTheFieldsOfATask() {
        CLAUSES.forEach((clauses, json) -> assertThat(fields("CREATE TASK t " + clauses))
                .as(clauses)
                .isEqualTo(ApiClient.json(json).put("name", "t")));
    }

    @Test
    void stringsAndNamesAreReadAsClickHouseReadsThem() {
        assertThat(fields("create task if not exists \"a \"\"b\"\"\" prompt 'It''s \\'a\\'\\n\\\\ \\d \\xC3\\xA9'"))
                .isEqualTo(Json.object().put("name", "a \"b\"").put("prompt", "It's 'a'\n\\ \\d é"));
    }

    @Test
    void aParameterStaysOneValue() {
        TaskStatement statement = TaskStatement.parse(
                "CREATE TASK t PROMPT {p:String} RETRIES {n:UInt8}", Map.of("p", "a\\' PAUSED\\\n''", "n", "2"));

        assertThat(((CreateRequest) statement.request()).fields())
                .isEqualTo(Json.object()
                        .put("name", "t")
                        .put("prompt", "a' PAUSED\n''")
                        .put("retries", 2));
    }

    @Test
    void aMistakeIsPointedAt() {
        Map.of(
                        "CREATE TASK t\n  SCHEDULE 15m PROMT 'x'",
                        "line 2, column 16, at \"PROMT 'x'\": expected a clause",
                        "CREATE TASK 😀 ",
                        "line 1, column 13, at \"😀\": expected the task's name",
                        "CREATE TASK t PROMPT\n",
                        "line 1, column 21, at the end: expected a value for prompt",
                        "CREATE TASK t PROMPT 'It's'",
                        "column 27, at \"'\": this quote is never closed",
                        "CREATE TASK t CRON 'a' SCHEDULE 1m",
                        "column 24, at \"SCHEDULE 1m\": schedule is given twice",
                        "CREATE TASK t WHERE a > 1",
                        "column 15, at \"WHERE a > 1\": this clause needs ON STREAM",
                        "CREATE TASK t ON STREAM s WHERE (a PROMPT 'x'",
                        "column 33, at \"(a PROMPT 'x'\": this bracket",
                        "CREATE TASK t CONFIG '{'",
                        "column 22, at \"'{'\": this string: not valid JSON",
                        "SHOW TASKS LIKE '" + "%".repeat(100_000) + "'",
                        "a pattern has at most 256 characters",
                        "PAUSE t",
                        "column 7, at \"t\": expected TASK")
                .forEach((sql, message) -> assertThatThrownBy(() -> TaskStatement.parse(sql, Map.of()))
                        .hasMessageContaining(message));
    }

    @Test
    void aSecondStatementIsRefused() {
        assertThatThrownBy(() -> TaskStatement.parse("CREATE TASK a AS SELECT 1; DROP TASK b", Map.of()))
                .hasMessageContaining("at \"DROP TASK b\": send one statement at a time");
    }

    @Test
    void theFirstWordsDecideTheKind() {
        assertThat(Stream.of("/* x */ show tasks", "SHOW CREATE TASK t").map(StatementKind::of))
                .containsOnly(StatementKind.READS_TASKS);
        assertThat(Stream.of("-- x\ncreate task", "DROP TASK t", "RESUME TASK t", "ALTER TASK t")
                        .map(StatementKind::of))
                .containsOnly(StatementKind.CHANGES_TASKS);
        assertThat(Stream.of("SHOW CREATE tasks", "SELECT 'DROP TASK t'", "DROP TABLE t", "'", "")
                        .map(StatementKind::of))
                .containsOnly(StatementKind.QUERY);
    }

    @Test
    void damagedStatementsAreParsedOrRefusedWithTheirPlace() {
        Random random = new Random(SEED);
        List<String> whole = Stream.concat(
                        CLAUSES.keySet().stream().sorted().map(clauses -> "CREATE TASK t " + clauses),
                        Stream.of(
                                "SHOW TASKS LIKE 'a%' LIMIT 5",
                                "SHOW CREATE TASK t", "DROP TASK IF EXISTS t", "PAUSE TASK t"))
                .toList();
        int parsed = 0;
        for (int round = 0; round < 20_000; round++) {
            StringBuilder damaged = new StringBuilder(RandomText.pick(random, whole));
            for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
                int at = random.nextInt(damaged.length() + 1);
                damaged.replace(at, at + random.nextInt(6), random.nextBoolean() ? RandomText.of(random, 3) : "");
            }
            String sql = damaged.toString();
            try {
                TaskStatement.Request request =
                        TaskStatement.parse(sql, Map.of("p", "v\\")).request();
                boolean reads = request instanceof TaskStatement.ListRequest
                        || (request instanceof TaskStatement.NamedRequest named
                                && named.verb() == TaskStatement.Verb.SHOW_CREATE);
                assertThat(StatementKind.of(sql))
                        .as(sql)
                        .isEqualTo(reads ? StatementKind.READS_TASKS : StatementKind.CHANGES_TASKS);
                parsed++;
            } catch (Refusal refusal) {
                assertThat(refusal.getMessage()).as(sql).startsWith("query: line ");
            }
        }
        assertThat(parsed).isBetween(1_000, 19_000);
    }

    @Test
    void anyDefinitionIsWrittenSoThatItReadsBack() {
        Random random = new Random(SEED);
        for (int round = 0; round < 1_500; round++) {
            ObjectNode definition = Json.object().put("name", RandomText.of(random, 2));
            for (String field : TaskInput.FIELDS) {
                if (random.nextInt(3) == 0) {
                    String text = RandomText.of(random, 4);
                    switch (field) {
                        case "config" -> definition.putObject(field).put(text, text);
                        case "notification_targets" ->
                            definition.putArray(field).add(text);
                        case "on" ->
                            definition.putObject(field).put("stream", "a-b").put("where", "a = " + text);
                        case "query" -> definition.put(field, "SELECT " + text);
                        case "retries", "priority" -> definition.put(field, random.nextInt(-9, 9));
                        case "enabled", "only_on_change" -> definition.put(field, random.nextBoolean());
                        default -> definition.put(field, text);
                    }
                }
            }
            String sql = CreateText.of(definition, false);

            assertThat(fields(sql + RandomText.pick(random, List.of("", ";", "\nFORMAT JSON"))))
                    .as(sql)
                    .isEqualTo(definition);
            assertThat(ControlCharacters.occurIn(sql)).as(sql).isFalse();
        }
    }

    private static ObjectNode fields(String sql) {
        return ((CreateRequest) TaskStatement.parse(sql, Map.of()).request()).fields();
    }
}
