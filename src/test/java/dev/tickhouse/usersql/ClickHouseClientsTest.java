package dev.tickhouse.usersql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.NodeScripts;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Unmodified clients of ClickHouse, with their default settings. */
@Tag("slow")
class ClickHouseClientsTest {
    private static final String TEXT = "it's \\ a\ttab ? 天气";

    private final TestServer server = TestServer.shared();
    private final String token = server.user("analyst", "analysts").token();

    @Test
    void theJdbcDriverQueriesAndReadsMetadata() throws SQLException {
        TestTask task = server.api().create(Json.object().put("description", TEXT));
        try (Connection connection = connect(token);
                PreparedStatement select =
                        connection.prepareStatement("SELECT id FROM tasks WHERE description = ? AND id = ?")) {
            select.setString(1, TEXT);
            select.setString(2, task.id());
            assertThat(column(select.executeQuery(), "id")).containsExactly(task.id());
            assertThat(connection.isValid(10)).isTrue();

            DatabaseMetaData metadata = connection.getMetaData();
            assertThat(metadata.getDatabaseProductVersion()).matches("\\d+\\..*");
            assertThat(column(metadata.getSchemas(), "TABLE_SCHEM")).containsExactly("tickhouse");
            assertThat(column(metadata.getTables(null, "tickhouse", "%", null), "TABLE_NAME"))
                    .contains("runs", "task_triggers")
                    .doesNotContain("user_records");
            assertThat(column(metadata.getColumns(null, "tickhouse", "fire_lag", "lag_ms"), "REMARKS"))
                    .singleElement()
                    .asString()
                    .contains("From the slot");
            assertThat(column(metadata.getPrimaryKeys(null, "tickhouse", "messages"), "COLUMN_NAME"))
                    .containsExactly("id");
            assertThat(column(metadata.getTypeInfo(), "TYPE_NAME")).contains("String");
            assertThatThrownBy(() -> connection.createStatement().execute("DROP TABLE events"))
                    .hasMessageContaining("only one SELECT");
        }
    }

    @Test
    void theJdbcDriverSetsItsLimits() throws SQLException {
        try (Connection connection = connect(token);
                java.sql.Statement statement = connection.createStatement()) {
            for (int seconds : List.of(1, 600, 0)) {
                statement.setQueryTimeout(seconds);
                assertThat(column(statement.executeQuery("SELECT 7 AS n"), "n")).containsExactly("7");
            }
            statement.setMaxRows(2);
            assertThat(column(statement.executeQuery("SELECT number FROM numbers(5)"), "number"))
                    .containsExactly("0", "1");
            statement.setMaxRows(0);
            assertThat(column(statement.executeQuery("SELECT number FROM numbers(5)"), "number"))
                    .hasSize(5);
            assertThat(column(statement.executeQuery("SHOW CREATE TABLE tickhouse.events"), "statement")
                            .getFirst())
                    .startsWith("CREATE TABLE tickhouse.events");

            DatabaseMetaData metadata = connection.getMetaData();
            assertThat(column(metadata.getTableTypes(), "TABLE_TYPE")).contains("TABLE", "VIEW");
            assertThat(column(metadata.getFunctions(null, null, "toDate"), "FUNCTION_NAME"))
                    .contains("toDate");
            assertThat(column(metadata.getIndexInfo(null, "tickhouse", "events", false, true), "INDEX_NAME"))
                    .isEmpty();
            assertThat(column(metadata.getImportedKeys(null, "tickhouse", "events"), "FK_NAME"))
                    .isEmpty();
            assertThat(column(metadata.getProcedures(null, "tickhouse", "%"), "PROCEDURE_NAME"))
                    .isEmpty();
            assertThat(metadata.getUserName()).isNotEmpty();
        }
    }

    @Test
    void aMemberRunsTaskStatementsThroughJdbc() throws SQLException {
        ApiClient member = server.user("member", "jdbc");
        try (Connection connection = connect(member.token());
                java.sql.Statement statement = connection.createStatement();
                PreparedStatement create = connection.prepareStatement("CREATE TASK bound SCHEDULE 900h PROMPT ?")) {
            create.setString(1, TEXT);
            create.execute();
            assertThat(member.get("/api/v1/tasks/bound")
                            .expect(200)
                            .path("prompt")
                            .asText())
                    .isEqualTo(TEXT);
            try (ResultSet tasks = statement.executeQuery("SHOW TASKS")) {
                assertThat(tasks.next()).isTrue();
                assertThat(tasks.getString("name")).isEqualTo("user_bound");
                assertThat(tasks.getTimestamp("next_run_at")).isInTheFuture();
            }
            String definition = column(statement.executeQuery("SHOW CREATE TASK bound"), "statement")
                    .getFirst();
            statement.executeUpdate("DROP TASK bound");
            statement.executeUpdate(definition);
            statement.execute("PAUSE TASK bound");
            assertThat(column(statement.executeQuery("SHOW TASKS"), "state")).containsExactly("paused");
            assertThatThrownBy(() -> statement.execute("SELECT 1")).hasMessageContaining("needs the role analyst");
        }
    }

    private Connection connect(String password) throws SQLException {
        return DriverManager.getConnection("jdbc:clickhouse:" + server.url() + "/tickhouse", "default", password);
    }

    @Test
    void theNodeClientQueriesAndRunsTaskStatements() throws IOException {
        ApiClient member = server.user("member", "node");
        JsonNode seen = NodeScripts.run(
                Map.of("TICKHOUSE_TOKEN", token, "MEMBER_TOKEN", member.token()),
                "clickhouse-client.mjs",
                List.of(server.url(), TEXT));

        assertThat(seen.at("/created/data/0/result").asText()).isEqualTo("created");
        assertThat(member.get("/api/v1/tasks/node").expect(200).path("prompt").asText())
                .isEqualTo(TEXT);
        assertThat(seen.path("listed").findValuesAsText("name")).containsExactly("user_node");
        assertThat(seen.path("mistake").asText()).startsWith("SYNTAX_ERROR query: line 1, column 17, at \"now\"");

        assertThat(seen.path("ping").asBoolean()).isTrue();
        assertThat(seen.at("/rows/0/echo").asText()).isEqualTo(TEXT);
        assertThat(seen.at("/whole/meta/0/name").asText()).isEqualTo("n");
        assertThat(seen.path("error").asText()).isEqualTo("UNKNOWN_IDENTIFIER");
    }

    @Test
    void curlQueriesByGetAndPost() throws IOException {
        assertThat(curl("-u", "default:" + token, server.url() + "/?query=SELECT%201"))
                .isEqualTo("1\n");
        assertThat(curl(
                        "-H",
                        "X-ClickHouse-Key: " + token,
                        "--data-binary",
                        "SELECT 2 AS n FORMAT CSVWithNames",
                        server.url()))
                .isEqualTo("\"n\"\n2\n");
        assertThat(curl("-u", "default:wrong", "-d", "SELECT 1", server.url())).startsWith("Code: 516.");
        assertThat(curl("-u", "default:" + token, "-d", "SELECT 1", server.url() + "/?max_memory_usage=0"))
                .contains("cannot be changed");
        assertThat(curl("-u", "default:" + token, "-d", "SELECT 1 FORMAT Template", server.url()))
                .contains("not offered");
    }

    private static String curl(String... args) throws IOException {
        Process curl = new ProcessBuilder(Stream.concat(Stream.of("curl", "-s", "--noproxy", "*"), Stream.of(args))
                        .toList())
                .start();
        return new String(curl.getInputStream().readAllBytes(), UTF_8);
    }

    private static List<String> column(ResultSet rows, String name) throws SQLException {
        try (rows) {
            List<String> values = new ArrayList<>();
            while (rows.next()) {
                values.add(rows.getString(name));
            }
            return values;
        }
    }
}
