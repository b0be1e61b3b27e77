package dev.tickhouse.http;

import static dev.tickhouse.testing.ApiClient.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Instance;
import dev.tickhouse.testing.TestServer;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.URI;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BadInputTest {
    private final TestServer server = TestServer.shared();
    private final ApiClient api = server.api();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'name': null}                            | name     | Weather Report
            {'name': 7}                               | name     | must be a string
            {'name': '!!'}                            | name     | Weather Report
            {'prompt': ' '}                           | prompt   | for example
            {'prompt': '\\ud83d'}                     | prompt   | surrogate
            {'schedule': '*/90 * * * *'}              | schedule | @every 90m
            {'schedule': '0 0 30 2 *'}                | schedule | never fire
            {'schedule': '@once 2001-01-01T00:00:00'} | schedule | current time
            {'timezone': 'Mars/Olympus'}              | timezone | Mars/Olympus
            {'shedule': '5m'}                         | shedule  | schedule
            {'enabled': 'yes'}                        | enabled  | true or false
            {'route_id': 'nowhere'}                   | route_id | remind
            {'config': []}                            | config   | JSON object
            """)
    void aWrongFieldIsNamedAndNothingIsStored(String change, String field, String advice) {
        ObjectNode task = json("{'name': 'never stored', 'schedule': '5m', 'prompt': 'p'}")
                .setAll(json(change));

        String body = task.toString().replace("\ud83d", "\\ud83d");
        assertThat(api.send("POST", "/api/v1/tasks", body).problem(422))
                .startsWith(field + ": ")
                .contains(advice);
        assertThat(server.count("task_definitions WHERE name = 'user_never_stored'"))
                .isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "{", "[]", "null", "{} {}", "{\"name\": \"a\", \"name\": \"b\"}", "name=a"})
    void aBodyThatIsNotOneObjectIsMalformed(String body) {
        assertThat(api.send("POST", "/api/v1/tasks", body).problem(400)).contains("JSON");
    }

    @Test
    void limitsAreExact() {
        api.create(Json.object().put("prompt", "é".repeat(32 * 1024))).close();
        ObjectNode task = json("{'name': 'too much', 'schedule': '5m'}").put("prompt", "é".repeat(32 * 1024) + "x");
        assertThat(api.post("/api/v1/tasks", task).problem(413)).contains("prompt", "64 KiB");

        assertThat(api.send("POST", "/api/v1/tasks", "[".repeat(100_000)).problem(400))
                .contains("64 levels");
        assertThat(api.send("POST", "/api/v1/tasks", " ".repeat(Call.MAX_BODY + 1))
                        .problem(413))
                .contains("16 MiB");
        ObjectNode batch = Json.object();
        batch.putArray("tasks").addAll(Collections.nCopies(10_001, Json.object()));
        assertThat(api.post("/api/v1/tasks/batch", batch).problem(413)).contains("10000");
    }

    @Test
    void anOversizedBodyIsRefusedBeforeItIsSent() throws IOException {
        URI url = URI.create(server.url());
        try (Socket socket = new Socket(url.getHost(), url.getPort())) {
            String head =
                    "POST /api/v1/tasks HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer %s\r\nContent-Length: 9999999999\r\n\r\n";
            socket.getOutputStream().write(head.formatted(Instance.TOKEN).getBytes(UTF_8));
            assertThat(new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine())
                    .contains("413");
        }
    }

    @Test
    void wrongParametersRoutesAndMethodsAreProblems() {
        assertThat(api.get("/api/v1/tasks?limit=0").problem(422)).startsWith("limit");
        assertThat(api.get("/api/v1/tasks?cursor=x").problem(422)).startsWith("cursor");
        assertThat(api.get("/api/v1/tasks?state=asleep").problem(422)).contains("paused");
        assertThat(api.get("/api/v2/tasks").problem(404)).contains("/api/v1/tasks");
        assertThat(api.delete("/api/v1/tasks").problem(405)).contains("GET, POST");
    }
}
