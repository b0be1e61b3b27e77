package dev.tickhouse.usersql;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.db.JdbcUrl;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Resources;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.StringJoiner;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** The requests of tools that cannot be run here, the settings that they send, and the dashboard for Grafana. */
@Tag("slow")
class AnalystToolsTest {
    private static final String GRAFANA = "/?default_format=Native&client_protocol_version=54460&max_execution_time=64";
    private static final String BLOCK_HEADER = "\1\0\2\377\377\377\377\0";
    private static final List<String> COLUMNS = List.of(
            "repeat('é', number * 70)",
            "(toInt8(1), toUInt256(2), toFloat32(3), toBFloat16(4), true, toDate(5), toDate32(6), toDateTime(7), toDateTime64(8, 3, 'UTC'))",
            "(toDecimal32(1, 2), toDecimal64(1, 2), toDecimal128(1, 2), toDecimal256(1, 2), toFixedString('a', 3), INTERVAL 1 DAY)",
            "(toUUID('61f0c404-5cb3-11e7-907b-a6006ad3dba0'), toIPv4(1), toIPv6('::1'), NULL, tuple(), [])",
            "CAST((1, 'x'), 'Tuple(`a, (b` Enum8(\\'), \\' = 1), c LowCardinality(String))')",
            "toLowCardinality(nullIf(toString(number), '1'))",
            "map(toLowCardinality('k'), arrayMap(n -> [nullIf(n, 1)], range(number)))",
            "CAST([], 'Array(LowCardinality(String))')",
            "CAST(if(number = 1, NULL, number), 'Variant(Array(LowCardinality(String)), UInt64)')",
            "CAST([[(1, 2)]], 'Polygon')",
            "CAST([number], 'Dynamic')",
            "CAST('{\"a\":{\"b\":1},\"c\":[{\"d\":\"e\"}],\"f\":2,\"g\":3}', 'JSON(max_dynamic_paths=2, a.b UInt8, SKIP z)')",
            "CAST(number, 'SimpleAggregateFunction(sum, UInt64)')");
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final ApiClient ANALYST = TestServer.shared().user("analyst", "analysts");

    @Test
    void eachToolsRequestsAreAnswered() throws Exception {
        String target = "";
        for (String line : Resources.text("sql/tools.txt").lines().toList()) {
            if (line.startsWith("/")) {
                target = line;
            } else if (!line.isBlank() && !line.startsWith("#")) {
                String[] parts = line.split("\t", 2);
                assertThat(fetch(target, parts[1])).as(line).contains(parts[0]).doesNotContain("user_records");
            }
        }
    }

    @Test
    void eachPanelsQueryRuns() throws Exception {
        JsonNode panels = Json.parse(Files.readString(Path.of("packaging/grafana/tickhouse.json")))
                .path("panels");
        long now = Instant.now().getEpochSecond();

        assertThat(panels).hasSizeGreaterThan(10);
        for (JsonNode panel : panels) {
            String sql = panel.at("/targets/0/rawSql")
                    .asText()
                    .replaceAll(
                            "\\$__timeFilter\\((\\w+)\\)",
                            "$1 >= toDateTime(%d) AND $1 <= toDateTime(%d)".formatted(now - 86_400, now))
                    .replaceAll(
                            "\\$__timeInterval\\((\\w+)\\)", "toStartOfInterval(toDateTime($1), INTERVAL 60 second)");
            fetch(GRAFANA, sql);
            if (panel.path("type").asText().equals("timeseries")) {
                assertThat(fetch("/", "DESCRIBE (" + sql + ")")).as(sql).startsWith("time\tDateTime");
            }
        }
    }

    /** Only ClickHouse's own HTTP handler writes blocks for a revision. */
    @Test
    @EnabledIfSystemProperty(named = "tickhouse.server", matches = "true")
    void nativeBlocksAreThoseThatClickHouseWrites() throws Exception {
        JdbcUrl real = JdbcUrl.parse(TestServer.shared().jdbcUrl());
        String sql = "SELECT " + String.join(", ", COLUMNS) + " FROM numbers(3)";
        for (int revision : List.of(54_405, 54_460)) {
            String target = "/?default_format=Native&client_protocol_version=" + revision;
            HttpRequest direct = HttpRequest.newBuilder(URI.create(real + target))
                    .headers("X-ClickHouse-User", real.user(), "X-ClickHouse-Key", real.password())
                    .POST(HttpRequest.BodyPublishers.ofString(sql))
                    .build();

            assertThat(fetch(target, sql))
                    .isEqualTo(HTTP.send(direct, HttpResponse.BodyHandlers.ofString(ISO_8859_1))
                            .body());
        }
    }

    /** Alone in a block, a column's data is simply the rest. So the expected bytes need no knowledge of its type. */
    @Test
    void nativeBlocksHaveTheFormOfTheClientsRevision() throws Exception {
        StringBuilder expected = new StringBuilder(BLOCK_HEADER + (char) COLUMNS.size() + "\3");
        StringJoiner all = new StringJoiner(", ", "SELECT ", " FROM numbers(3)");
        for (String column : COLUMNS) {
            String named = column + " AS " + (char) ('a' + COLUMNS.indexOf(column));
            String alone = fetch("/?default_format=Native", "SELECT " + named + " FROM numbers(3)");
            // The counts and the name take four bytes, and the length of the type one or two.
            int data = alone.charAt(4) < 128 ? 5 + alone.charAt(4) : 6 + alone.charAt(4) - 128 + 128 * alone.charAt(5);
            expected.append(alone, 2, data).append('\0').append(alone.substring(data));
            all.add(named);
        }

        assertThat(fetch(GRAFANA, all.toString())).isEqualTo(expected.toString());
        assertThat(fetch(GRAFANA, "SELECT number, toLowCardinality(toString(number)) FROM numbers(70000)")
                        .split(BLOCK_HEADER + "\2", -1))
                .hasSize(3);
        assertThat(fetch(
                        GRAFANA + "&output_format_native_write_json_as_string=1",
                        "SELECT '{\"a\":1}'::JSON AS j, 1 AS n"))
                .endsWith("{\"a\":1}\1n\5UInt8\0\1");
        assertThat(fetch("/?client_protocol_version=54405", "SELECT 1 AS n FORMAT Native"))
                .isEqualTo(BLOCK_HEADER + "\1\1\1n\5UInt8\1");
        assertThat(ANALYST.send("POST", GRAFANA, "SELECT sumState(1)").text()).contains("convert it with toString");
    }

    @Test
    void aLimitIsLoweredAndNeverLifted() throws Exception {
        String limits = "SELECT value FROM system.settings WHERE name IN"
                + " ('max_execution_time', 'max_rows_to_read', 'max_threads', 'result_overflow_mode') ORDER BY name";

        assertThat(fetch(
                        "/?max_execution_time=64&max_result_rows=999999&max_threads=8&result_overflow_mode=break",
                        limits))
                .isEqualTo("10\n0\n1\nthrow\n");
        assertThat(fetch(
                        "/?max_execution_time=5",
                        limits + " SETTINGS max_execution_time = 2.5, max_rows_to_read = 7000"))
                .isEqualTo("2.5\n7000\n1\nthrow\n");
        assertThat(fetch("/", limits + " FORMAT CSV SETTINGS max_execution_time = 99"))
                .startsWith("\"10\"\n");
        assertThat(fetch("/?max_result_rows=2&result_overflow_mode=break", "SELECT * FROM numbers(9)"))
                .isEqualTo("0\n1\n");
        assertThat(ANALYST.send("POST", "/?max_result_rows=2", "SELECT * FROM numbers(9)")
                        .text())
                .contains("max rows");
        assertThat(ANALYST.send(
                                "POST",
                                "/?max_result_rows=999999&result_overflow_mode=break",
                                "SELECT * FROM numbers(100001)")
                        .text())
                .contains("max rows");
        for (String value : List.of("0", "0.0", "-1", "1e9", "inf", "")) {
            assertThat(ANALYST.send("POST", "/?max_execution_time=" + value, "SELECT 1")
                            .status())
                    .as(value)
                    .isEqualTo(400);
        }
    }

    /** The answer's bytes, one to a character. */
    @CanIgnoreReturnValue
    private static String fetch(String target, String sql) throws IOException, InterruptedException {
        HttpResponse<String> answer = HTTP.send(
                HttpRequest.newBuilder(URI.create(TestServer.shared().url() + target))
                        .header("X-ClickHouse-Key", ANALYST.token())
                        .header("Accept-Encoding", "gzip")
                        .POST(HttpRequest.BodyPublishers.ofString(sql))
                        .build(),
                HttpResponse.BodyHandlers.ofString(ISO_8859_1));
        assertThat(answer.statusCode()).as(sql + ": " + answer.body()).isEqualTo(200);
        return answer.body();
    }
}
