package dev.tickhouse.usersql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tickhouse.support.Json;
import dev.tickhouse.support.Resources;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each way out of read-only SQL is tried against a file and a server that this test sets up. */
class GuardTest {
    private static final String SECRET = "only on the disk";

    @TempDir
    private static Path directory;

    private static ServerSocket listening;
    private static ApiClient analyst;

    @BeforeAll
    static void setUp() throws IOException {
        Files.writeString(directory.resolve("secret.txt"), SECRET);
        listening = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        listening.setSoTimeout(1);
        analyst = TestServer.shared().user("analyst", "analysts");
    }

    @AfterAll
    static void nothingWasWrittenOrCalled() throws IOException {
        try (ServerSocket socket = listening;
                Stream<Path> files = Files.list(directory)) {
            assertThat(files).containsExactly(directory.resolve("secret.txt"));
            assertThatThrownBy(socket::accept).isInstanceOf(SocketTimeoutException.class);
        }
    }

    static Stream<String> refused() {
        return queries("sql/refused.txt");
    }

    static Stream<String> allowed() {
        return queries("sql/allowed.txt");
    }

    @ParameterizedTest
    @MethodSource
    void refused(String template) {
        String query = template.replace("$FILE", "'" + directory.resolve("secret.txt") + "'")
                .replace("$OUT", "'" + directory.resolve("out.txt") + "'")
                .replace("$HOST", "127.0.0.1:" + listening.getLocalPort());

        ApiClient.Response answer = analyst.post("/api/v1/sql", Json.object().put("query", query));

        assertThat(answer.status()).as(answer.text()).isIn(400, 422);
        assertThat(answer.text())
                .doesNotContain(SECRET)
                .containsPattern("not allowed|not published|only one SELECT|may not hold");
    }

    @ParameterizedTest
    @MethodSource
    void allowed(String query) {
        analyst.post("/api/v1/sql", Json.object().put("query", query)).expect(200);
    }

    @Test
    void aParameterCannotNameAHiddenTable() {
        ApiClient.Response answer = analyst.send("POST", "/?param_t=user_records", "SELECT * FROM {t:Identifier}");

        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.text()).contains("not published");
    }

    @Test
    void theCatalogueShowsOnlyWhatIsPublished() {
        String query =
                "SELECT name FROM system.tables UNION ALL SELECT table FROM system.columns UNION ALL SELECT name FROM system.databases"
                        + " UNION ALL SELECT table FROM system.parts UNION ALL SELECT name FROM system.settings";
        assertThat(analyst.post("/api/v1/sql", Json.object().put("query", query))
                        .expect(200)
                        .findValuesAsText("name"))
                .contains("runs", "tickhouse", "max_execution_time")
                .doesNotContain("user_records", "system", "clock", "format_avro_schema_registry_url");
        assertThat(analyst.send("POST", "/", "EXISTS user_records").text()).isEqualTo("0\n");
    }

    private static Stream<String> queries(String resource) {
        return Resources.text(resource).lines().filter(line -> !line.isBlank() && !line.startsWith("#"));
    }
}
