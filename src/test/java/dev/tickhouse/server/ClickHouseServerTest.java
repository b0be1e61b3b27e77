package dev.tickhouse.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.db.schema.Grants;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.ClickHouseServer;
import dev.tickhouse.testing.Console;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tickhouse as the service user, on ClickHouse's own HTTP handler. The ordered tests share one server, which the later ones replace. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("slow")
class ClickHouseServerTest {
    private static final String SERVICE = "tickhouse_service";
    private static final Map<String, String> PROFILES = Map.of(
            "capped", """
                    <max_execution_time>30</max_execution_time><max_result_rows>5000</max_result_rows>
                    <max_concurrent_queries_for_user>4</max_concurrent_queries_for_user>
                    <constraints><max_execution_time><max>60</max></max_execution_time><max_result_rows><max>5000</max></max_result_rows>
                    <max_memory_usage><max>400000000</max></max_memory_usage><max_threads><readonly/></max_threads>
                    <max_block_size><readonly/></max_block_size><join_algorithm><readonly/></join_algorithm>
                    <async_insert><readonly/></async_insert></constraints>""",
            "cutting",
                    "<max_result_rows>2</max_result_rows><max_rows_to_read>5000</max_rows_to_read><result_overflow_mode>break</result_overflow_mode><join_use_nulls>1</join_use_nulls>",
            "reading", "<readonly>2</readonly>",
            "lossy",
                    "<wait_for_async_insert>0</wait_for_async_insert><constraints><async_insert><readonly/></async_insert></constraints>",
            "breaking",
                    "<result_overflow_mode>break</result_overflow_mode><constraints><result_overflow_mode><readonly/></result_overflow_mode></constraints>",
            "single", "<max_concurrent_queries_for_user>1</max_concurrent_queries_for_user>");

    private Path directory;
    private ClickHouseServer clickHouse;
    private TestServer server;

    @BeforeAll
    void start(@TempDir Path temporary) throws IOException {
        directory = temporary;
        StringBuilder profiles = new StringBuilder();
        StringBuilder users = new StringBuilder();
        PROFILES.forEach((name, settings) -> {
            profiles.append("<%1$s>%2$s</%1$s>".formatted(name, settings));
            users.append(ClickHouseServer.user(name, "<profile>" + name + "</profile>", SERVICE));
        });
        String plain = "<profile>default</profile>";
        users.append(ClickHouseServer.user("metered", plain + "<quota>metered</quota>", SERVICE))
                .append(ClickHouseServer.user(
                        "reporter", plain, SERVICE, "SELECT, INSERT ON reports.daily", "INSERT ON reports.blind"));
        clickHouse = new ClickHouseServer(directory.resolve("clickhouse"), """
                <profiles>%s</profiles><users>%s</users>
                <quotas><metered><interval><duration>86400</duration><queries>200</queries></interval></metered></quotas>""".formatted(profiles, users));
    }

    @AfterAll
    void stop() {
        Optional.ofNullable(server).ifPresent(TestServer::close);
        clickHouse.close();
    }

    @Test
    @Order(1)
    void whatDoctorPassesStartsAndFiresAndTheAdministratorsFunctionStays() {
        assertThat(doctor("tickhouse").out())
                .containsPattern("(?s)ok +version.*ok +profile.*ok +grants.*ok +schema.*ok +udf.*ok +sql");
        serveAs("tickhouse", Map.of());

        assertFires();
        assertThat(tails()).isPositive();
        server.cli("doctor").ok();
        assertThat(clickHouse.sql("default", "SELECT dba_echo('still here')").text())
                .isEqualTo("still here\n");
    }

    @Test
    @Order(2)
    void theGuardAndTheGrantsAgree() {
        for (String table : Grants.publishedTables()) {
            String query = "SELECT * FROM " + table + " LIMIT 1";
            query(query).expect(200);
            assertThat(!table.startsWith("tickhouse.")
                            || clickHouse.sql("analyst", query).status() == 200)
                    .as(table)
                    .isTrue();
        }
        assertThat(clickHouse
                        .sql("analyst", "SELECT * FROM tickhouse.user_records")
                        .text())
                .contains("ACCESS_DENIED");
        for (String hidden : List.of(
                "* FROM information_schema.tables",
                "* FROM INFORMATION_SCHEMA.COLUMNS",
                "* FROM elsewhere.t",
                "* FROM system.view_refreshes",
                "* FROM user_records",
                "1 IN information_schema.tables")) {
            assertThat(query("SELECT " + hidden).problem(400)).contains("not published");
        }
        assertThat(query("SELECT file('absent')").problem(400)).contains("not allowed");
    }

    @Test
    @Order(3)
    void aLongQueryInAnyScriptRuns() {
        String text = "я".repeat(25_000) + " it''s \\\\ {sql:String}";

        assertThat(query("SELECT lengthUTF8('" + text + "') AS n")
                        .expect(200)
                        .at("/rows/0/n")
                        .asInt())
                .isEqualTo(25_020);
    }

    @Test
    @Order(4)
    void usersSqlAndSqlTasksRunInUtcAndIntoNamesTheGrantThatItLacks() {
        server.sql("CREATE DATABASE reports");
        server.sql("CREATE TABLE reports.daily (at DateTime, hour UInt8) ENGINE = MergeTree ORDER BY at");
        server.sql("CREATE TABLE reports.blind AS reports.daily");
        serveAs(
                "reporter",
                Map.of(
                        "TICKHOUSE_SQL_INTO",
                        "reports.daily,reports.blind",
                        "TICKHOUSE_SQL_TABLES",
                        "reports.daily",
                        "TICKHOUSE_POLL_STREAMS",
                        "true"));
        String query = "SELECT toDateTime('2027-01-01 20:00:00') AS at, toHour(toDateTime(0)) AS hour";

        TestTask appending = server.api()
                .create(Json.object()
                        .put("query", query)
                        .put("into", "reports.daily")
                        .putNull("prompt"));
        assertThat(appending.runToEnd().path("status").asText()).isEqualTo("succeeded");
        assertThat(query(
                                "SELECT toUnixTimestamp(at) AS seconds, hour, at, toHour(at) AS h, toString(at) AS text FROM reports.daily")
                        .expect(200)
                        .path("rows"))
                .containsExactly(
                        ApiClient.json(
                                "{'seconds': 1798833600, 'hour': 0, 'at': '2027-01-01T20:00:00Z', 'h': 20, 'text': '2027-01-01 20:00:00'}"));
        assertThat(server.api()
                        .send("POST", "/", "SELECT at, toDate(at), timezone() FROM reports.daily")
                        .text())
                .isEqualTo("2027-01-01 20:00:00\t2027-01-01\tUTC\n");
        assertThat(server.api()
                        .send(
                                "POST",
                                "/",
                                "SELECT toHour(d.at), toHour(daily.at), 'FROM reports.daily' FROM reports.daily d, reports.daily")
                        .text())
                .isEqualTo("20\t20\tFROM reports.daily\n");
        query("SELECT _part FROM reports.daily PREWHERE hour = 0").expect(200);
        assertThat(server.api()
                        .create(Json.object()
                                .put("query", "SELECT toHour(at) = 20 ? at : NULL AS at FROM reports.daily")
                                .putNull("prompt"))
                        .runToEnd()
                        .path("output")
                        .asText())
                .contains("2027-01-01T20:00:00Z");

        String grant = "GRANT SELECT, INSERT ON reports.blind TO tickhouse_service";
        assertThat(server.api()
                        .patch(appending.path(), Json.object().put("into", "reports.blind"))
                        .problem(422))
                .contains(grant);
        assertThat(server.cli("doctor").failure()).contains(grant);
        assertFires();
        assertThat(tails()).isZero();
    }

    @Test
    @Order(5)
    void underAConstrainedProfileTailsPollAndItIsSaid() {
        serveAnewAs("capped");

        assertFires();
        assertThat(tails()).isZero();
        assertThat(server.cli("doctor").ok())
                .containsPattern("ok +profile +tails poll, since the profile holds .*max_execution_time = 60")
                .containsPattern("ok +events .*by polling");
        query("SELECT count() FROM runs").expect(200);
        server.api().get("/api/v1/overview").expect(200);
        assertThat(server.api()
                        .create("{'query': 'SELECT 7 AS n'}")
                        .runToEnd()
                        .path("status")
                        .asText())
                .isEqualTo("succeeded");
        assertThat(IntStream.range(0, 20)
                        .mapToObj(_ -> CompletableFuture.supplyAsync(
                                () -> server.api().get("/api/v1/tasks").status(), Thread::startVirtualThread))
                        .toList())
                .allMatch(status -> status.join() == 200);
    }

    @Test
    @Order(6)
    void limitsThatMayBeLiftedCutNoResultOfTickhousesOwn() {
        serveAnewAs("cutting");
        IntStream.range(0, 5).forEach(_ -> server.api().create("{}"));

        assertFires();
        assertThat(tails()).isPositive();
        assertThat(server.api().get("/api/v1/tasks").expect(200).path("tasks")).hasSize(5);
        assertThat(query("SELECT sum(number) FROM numbers(6000)").problem(400)).contains("max_rows_to_read");
    }

    @Test
    @Order(7)
    void aQuotaIsNamedBeforeItIsSpentAndAfter() {
        assertThat(doctor("metered").out()).contains("queries = 200 in 86400 s");
        serveAs("metered", Map.of());

        Waiting.await()
                .untilAsserted(() ->
                        assertThat(server.api().get("/health").problem(503)).contains("Quota", "has been exceeded"));
        assertThat(query("SELECT 1").status()).isEqualTo(503);
    }

    @ParameterizedTest
    @CsvSource({
        "reading, readonly must be 0",
        "lossy, an acknowledged insert may be lost",
        "breaking, result_overflow_mode = ",
        "single, max_concurrent_queries_for_user must be at least",
        "analyst, analyst lacks"
    })
    void aUserThatWillNotDoIsRefusedByDoctorAndServeAlike(String user, String words) {
        assertThat(doctor(user).failure()).contains(words);
        assertThat(Console.run(
                                clickHouse.settings(user),
                                "serve",
                                "--port",
                                "0",
                                "--data",
                                directory.resolve(user).toString())
                        .failure())
                .contains(words);
    }

    private void assertFires() {
        try (Listener listener = server.api().listen();
                TestTask task = server.api().create("{'schedule': '1s'}")) {
            String run = listener.await("task_notification", task, 2)
                    .getFirst()
                    .path("run_id")
                    .asText();
            assertThat(server.count("task_triggers WHERE execution_id = '" + run + "'"))
                    .isOne();
        }
    }

    private long tails() {
        return server.count("system.processes WHERE query LIKE concat('%STREAM ', 'CURSOR%')");
    }

    private ApiClient.Response query(String sql) {
        return server.api().post("/api/v1/sql", Json.object().put("query", sql));
    }

    private Console doctor(String user) {
        return Console.run(Map.of(), "doctor", "--clickhouse", clickHouse.jdbcUrl(user));
    }

    /** On an empty ClickHouse, so that the user makes the tables and the clock too. */
    private void serveAnewAs(String user) {
        Optional.ofNullable(server).ifPresent(TestServer::close);
        assertThat(clickHouse
                        .sql("default", "DROP DATABASE IF EXISTS tickhouse SYNC")
                        .status())
                .isEqualTo(200);
        serveAs(user, Map.of());
    }

    private void serveAs(String user, Map<String, String> more) {
        Optional.ofNullable(server).ifPresent(TestServer::close);
        Map<String, String> settings = clickHouse.settings(user);
        settings.putAll(more);
        server = new TestServer(directory.resolve("server"), settings);
    }
}
