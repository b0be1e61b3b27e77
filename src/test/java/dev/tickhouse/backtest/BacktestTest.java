package dev.tickhouse.backtest;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Execution(ExecutionMode.CONCURRENT)
@Tag("slow")
class BacktestTest {
    private static final String PATH = "/api/v1/tasks/backtest";

    /** A row at 00:30, 02:30, 03:00, 03:30, 04:30 and 07:30, and one before the range. */
    private static final String ROWS = """
            SELECT m FROM (SELECT arrayJoin([-30, 30, 150, 180, 210, 270, 450]) AS m,
                toDateTime('2026-01-01 00:00:00', 'UTC') + INTERVAL m MINUTE AS ts)
            WHERE ts > {last_run} AND ts <= {scheduled_for}""";

    /** Recent, so that no row of it has expired. */
    private final Instant yesterday = Instant.now().minus(Duration.ofDays(1)).truncatedTo(ChronoUnit.HOURS);

    private final TestServer server = TestServer.shared();
    private final ApiClient api = server.api();

    @Test
    void eachSlotReadsItsOwnWindow() {
        JsonNode answer = api.post(PATH, hourly(ROWS, "{}")).expect(200);

        assertThat(answer.path("wakes").asInt()).isEqualTo(5);
        assertThat(answer.path("slots").asInt()).isEqualTo(8);
        assertThat(answer.path("rows").asInt()).isEqualTo(6);
        assertThat(answer.path("skipped")).isEqualTo(json("{'no_rows': 3}"));
        assertThat(answer.at("/when/1"))
                .isEqualTo(json("{'at': '2026-01-01T03:00:00Z', 'rows': 2, 'sample': [{'m': 150}, {'m': 180}]}"));
        assertThat(answer.path("step").asText()).isEqualTo("5m");
        assertThat(answer.at("/timeline/35"))
                .isEqualTo(json("{'from': '2026-01-01T02:55:00Z', 'wakes': 1, 'rows': 2}"));
        assertThat(answer.path("warnings")).isEmpty();
    }

    @Test
    void aTokenWithScopesSeesOnlyRowsThatItCouldReadElsewhere() {
        ApiClient operator = server.user("operator", "backtest-scopes");
        Function<String, ApiClient> scoped =
                scopes -> server.api(operator.post("/api/v1/users/me/tokens", json("{'scopes': [" + scopes + "]}"))
                        .expect(201)
                        .path("token")
                        .asText());
        ApiClient writer = scoped.apply("'tasks:write'");
        ObjectNode onRows = json("{'on': {'stream': 'orders'}, 'from': '%s'}", yesterday);

        assertThat(writer.post(PATH, onRows).problem(403)).contains("streams:read");
        assertThat(writer.post(PATH, hourly(ROWS, "{}")).problem(403)).contains("tasks:read");
        scoped.apply("'tasks:write', 'streams:read'").post(PATH, onRows).expect(200);
        scoped.apply("'tasks:write', 'tasks:read'")
                .post(PATH, hourly(ROWS, "{}"))
                .expect(200);
    }

    @Test
    void anAlertWakesOnceAndSaysWhenItResolved() {
        JsonNode answer = api.post(PATH, hourly(ROWS, "{'for': '1h'}")).expect(200);

        assertThat(answer.path("wakes").asInt()).isOne();
        assertThat(answer.at("/when/0/at").asText()).isEqualTo("2026-01-01T04:00:00Z");
        assertThat(answer.at("/when/0/resolved_at").asText()).isEqualTo("2026-01-01T06:00:00Z");
        assertThat(answer.path("skipped")).isEqualTo(json("{'no_rows': 2, 'pending': 3, 'still_firing': 1}"));
    }

    @Test
    void aQueryOfThePresentOrWithNoWindowIsWarnedOf() {
        JsonNode answer = api.post(PATH, hourly("SELECT now() > 0, '{last_run}'", "{'only_on_change': true}"))
                .expect(200);

        assertThat(answer.path("skipped")).isEqualTo(json("{'unchanged': 7}"));
        assertThat(answer.path("warnings").toString()).contains("now()", "no window");
    }

    @Test
    void slotsFollowTheZone() {
        ObjectNode request =
                hourly("SELECT {last_run} AS since", "{'schedule': '0 9 * * *', 'timezone': 'Asia/Kolkata'}");

        assertThat(api.post(PATH, request).expect(200).path("when"))
                .containsExactly(
                        json(
                                "{'at': '2026-01-01T03:30:00Z', 'rows': 1, 'sample': [{'since': '2026-01-01T00:00:00.000Z'}]}"));
    }

    @Test
    void aStoredTaskWakesAtEachOfItsSlotsAndOnlyForThoseWhoMaySeeIt() {
        TestTask task = api.create(json("{'schedule': '1m', 'start_at': '2090-01-01T00:00:07Z'}"));
        ObjectNode request =
                json("{'task': '%s', 'from': '2026-01-01T00:00:00Z', 'to': '2026-01-02T00:00:00Z'}", task.id());

        JsonNode answer = api.post(PATH, request).expect(200);
        assertThat(answer.path("wakes").asInt()).isEqualTo(1440);
        assertThat(answer.at("/when/0/at").asText()).isEqualTo("2026-01-01T00:00:07Z");
        assertThat(answer.path("when")).hasSize(BacktestReport.MAX_LISTED);
        assertThat(answer.path("truncated").asBoolean()).isTrue();
        assertThat(task.runs()).isEmpty();
        server.user("member", "default").post(PATH, request).expect(404);
    }

    @Test
    void badRequestsAreRefusedWithTheirCause() {
        server.user("admin", "default").post(PATH, hourly("SELECT 1", "{}")).expect(403);
        assertThat(refusal(hourly("SELECT * FROM user_records", "{}"))).contains("not published");
        assertThat(refusal(hourly("SELECT throwIf(toHour({scheduled_for}) = 2, 'cheese')", "{}")))
                .contains("2026-01-01T02:00:00Z", "cheese");
        assertThat(refusal(hourly("SELECT 1", "{'schedule': '1s'}")))
                .contains("2500 slots; end it at 2026-01-01T00:41:40Z");
        assertThat(refusal(hourly("SELECT 1 AS n, n", "{}"))).contains("Duplicate field 'n'");
        assertThat(refusal(hourly("SELECT 1", "{'schedule': null}"))).startsWith("schedule: is required");
        assertThat(refusal(hourly("SELECT 1", "{'to': '2025-01-01T00:00:00Z'}")))
                .startsWith("from: must be before");
        assertThat(refusal(hourly("SELECT 1", "{'task': 'any'}"))).contains("cannot be used with task");
    }

    @Test
    void aPaceThatCannotFinishIsRefusedEarlyWithAnEndThatFits() {
        List<Instant> slots =
                LongStream.rangeClosed(1, 100).mapToObj(Instant::ofEpochSecond).toList();

        QueryBacktest.requireTime(slots, 10, Duration.ofSeconds(5));
        assertThatThrownBy(() -> QueryBacktest.requireTime(slots, 5, Duration.ofSeconds(5)))
                .hasMessageContaining("1000 ms for each of its 100 slots; end it at 1970-01-01T00:00:30Z");
    }

    @Test
    void theCommandLinePrintsTheWakes() {
        String printed = server.cli(
                        "task",
                        "backtest",
                        "--query",
                        ROWS,
                        "--interval",
                        "1h",
                        "--for",
                        "1h",
                        "--from",
                        "2026-01-01T00:00:00Z",
                        "--to",
                        "2026-01-01T08:00:00Z")
                .ok();
        assertThat(printed)
                .contains("woken once", "pending 3", "2026-01-01T04:00:00Z  2026-01-01T06:00:00Z  1     {\"m\":210}");

        String json = server.cli("task", "backtest", "--interval", "1h", "--from", "2d", "--to", "1d", "--json")
                .ok();
        assertThat(Json.parse(json).path("wakes").asInt()).isEqualTo(24);
    }

    @Test
    void aMembersConditionWakesAtTheTimesOfItsRows() {
        ApiClient member = withOrders();
        String range = "'from': '%s', 'to': '%s'".formatted(yesterday, yesterday.plusSeconds(3600));

        JsonNode each = member.post(
                        PATH, json("{'on': {'stream': 'orders', 'where': 'data.total > 100'}, " + range + "}"))
                .expect(200);
        assertThat(each.path("wakes").asInt()).isEqualTo(3);
        assertThat(each.at("/when/1"))
                .isEqualTo(json("{'at': '%s', 'rows': 1, 'sample': [{'total': 300}]}", yesterday.plusSeconds(31)));

        TestTask stored = member.create(
                "{'schedule': null, 'enabled': false, 'on': {'stream': 'orders', 'where': 'data.total > 100', 'debounce': '30s'}}");
        JsonNode debounced = member.post(PATH, json("{'task': '%s', " + range + "}", stored.name()))
                .expect(200);
        assertThat(debounced.path("when").findValuesAsText("at"))
                .containsExactly(
                        yesterday.plusSeconds(61).toString(),
                        yesterday.plusSeconds(3031).toString());

        JsonNode digest = member.post(PATH, json("{'on': {'stream': 'orders'}, 'schedule': '20m', " + range + "}"))
                .expect(200);
        assertThat(digest.path("when").findValuesAsText("rows")).containsExactly("4", "1");
        assertThat(digest.path("skipped")).isEqualTo(json("{'no_rows': 1}"));
    }

    @Test
    void aStreamIsTestedOnlyByItsReadersAndWithAValidCondition() {
        ApiClient owner = withOrders();
        ApiClient other = server.user("member", "default");
        String request = "{'on': {'stream': '%s', 'where': '%s'}, 'from': '" + yesterday + "'}";

        other.post(PATH, json(request, owner.name() + "/orders", "")).expect(404);
        JsonNode own = other.post(PATH, json(request, "orders", "")).expect(200);
        assertThat(own.path("wakes").asInt()).isZero();
        assertThat(own.path("warnings").toString()).contains("has no rows in the range");
        assertThat(owner.post(PATH, json(request, "orders", "(SELECT 1)"))
                        .expect(422)
                        .path("field")
                        .asText())
                .isEqualTo("on.where");
    }

    @Test
    void theStreamOfRunsHasTheOwnersPastRuns() {
        ApiClient member = server.user("member", "default");
        String run = member.create("{'route_id': 'remind', 'prompt': 'hello'}")
                .runToEnd()
                .path("id")
                .asText();
        ObjectNode request = json("{'from': '%s'}", yesterday);
        request.putObject("on").put("stream", "runs").put("where", "data.status = 'succeeded'");

        assertThat(member.post(PATH, request).expect(200).path("when").findValuesAsText("run_id"))
                .containsExactly(run);
    }

    @Test
    void tooManyMatchingRowsAreRefusedWithAnEndThatFits() {
        ApiClient member = server.user("member", "default");
        insert(
                member,
                "SELECT number * 10 AS ms, '{}' AS data FROM numbers(%d)".formatted(StreamBacktest.MAX_MATCHES + 1));
        Instant end = yesterday.plusMillis(StreamBacktest.MAX_MATCHES * 10L - 1);
        ObjectNode request = json("{'on': {'stream': 'orders'}, 'from': '%s'}", yesterday);

        assertThat(member.post(PATH, request).expect(422).path("detail").asText())
                .endsWith("end it at " + end);
        assertThat(member.post(PATH, request.put("to", end.toString()))
                        .expect(200)
                        .path("wakes")
                        .asInt())
                .isEqualTo(2_000);
    }

    /** A new member, whose stream has rows 10, 20, 25, 30 and 3,000 seconds into {@link #yesterday}. */
    private ApiClient withOrders() {
        ApiClient member = server.user("member", "default");
        insert(member, """
                SELECT * FROM values('ms UInt32, data String', (10000, '{"total":150}'), (20000, '{"total":5}'),
                    (25000, '{"total":"n/a"}'), (30000, '{"total":300}'), (3000000, '{"total":101}'))""");
        return member;
    }

    /** A post cannot give a row a past time. */
    private void insert(ApiClient owner, String select) {
        server.sql("""
                INSERT INTO stream_rows (owner, stream, received_at, data)
                SELECT '%s', 'orders', fromUnixTimestamp64Milli(toInt64(%d + ms)), data FROM (%s)""".formatted(owner.name(), yesterday.toEpochMilli(), select));
    }

    private static ObjectNode hourly(String query, String more) {
        return json("{'schedule': '1h', 'from': '2026-01-01T00:00:00Z', 'to': '2026-01-01T08:00:00Z'}")
                .put("query", query)
                .setAll(json(more));
    }

    private String refusal(ObjectNode request) {
        ApiClient.Response answer = api.post(PATH, request);
        assertThat(answer.status()).as(answer.text()).isBetween(400, 422);
        return answer.json().path("detail").asText();
    }
}
