package dev.tickhouse.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.UUID;
import java.util.function.Supplier;

/** The HTTP API as one user. JSON is written with single quotes for double ones, unless it is a node. */
public final class ApiClient {
    static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public record Response(int status, HttpHeaders headers, String text) {
        public JsonNode json() {
            return Json.parse(text);
        }

        /** Checks the status, and gives the body. */
        @CanIgnoreReturnValue
        public JsonNode expect(int expected) {
            assertThat(status).as(Text.abbreviate(text, 2_000)).isEqualTo(expected);
            return json();
        }

        /** Checks that this is a problem with that status, and gives its detail. */
        @CanIgnoreReturnValue
        public String problem(int expected) {
            JsonNode problem = expect(expected);
            assertThat(headers.firstValue("Content-Type")).contains("application/problem+json");
            return problem.path("detail").asText();
        }
    }

    private final Supplier<String> url;
    private final String token;

    /** A null token sends none. */
    public ApiClient(Supplier<String> url, String token) {
        this.url = url;
        this.token = token;
    }

    public static ObjectNode json(String singleQuoted, Object... values) {
        return (ObjectNode) Json.parse(singleQuoted.replace('\'', '"').formatted(values));
    }

    public String token() {
        return token;
    }

    /** The name of the user whose token this is. */
    public String name() {
        return get("/api/v1/users/me").expect(200).path("name").asText();
    }

    public Response get(String path) {
        return send("GET", path, null);
    }

    public Response post(String path) {
        return send("POST", path, null);
    }

    public Response post(String path, JsonNode body) {
        return send("POST", path, body.toString());
    }

    public Response patch(String path, JsonNode body) {
        return send("PATCH", path, body.toString());
    }

    public Response delete(String path) {
        return send("DELETE", path, null);
    }

    /** {@code headers} are names and values in turn. */
    public Response send(String method, String path, String body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url.get() + path))
                .timeout(Duration.ofSeconds(60))
                .header("Content-Type", "application/json")
                .method(
                        method,
                        body == null ? HttpRequest.BodyPublishers.noBody() : HttpRequest.BodyPublishers.ofString(body));
        if (token != null) {
            request.header("Authorization", "Bearer " + token);
        }
        for (int i = 0; i < headers.length; i += 2) {
            request.setHeader(headers[i], headers[i + 1]);
        }
        try {
            HttpResponse<String> response = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
            return new Response(response.statusCode(), response.headers(), response.body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw Threads.cancelled();
        }
    }

    /** Creates a task from {@code fields}. Unless they say otherwise it has a unique name, a prompt, and no slot soon. */
    @CanIgnoreReturnValue
    public TestTask create(ObjectNode fields) {
        ObjectNode task = Json.object().put("name", "t " + UUID.randomUUID()).put("schedule", "@every 1000h");
        if (!fields.has("route_id")) {
            task.put("prompt", "Hello");
        }
        return new TestTask(this, post("/api/v1/tasks", task.setAll(fields)).expect(201));
    }

    @CanIgnoreReturnValue
    public TestTask create(String singleQuoted, Object... values) {
        return create(json(singleQuoted, values));
    }

    /** Opens {@code /ws/test} with {@code query}, which is empty or begins with a question mark. */
    public Listener listen(String query, String... headers) {
        return join("test", query, headers);
    }

    public Listener join(String session, String query, String... headers) {
        WebSocket.Builder builder = HTTP.newWebSocketBuilder();
        if (token != null) {
            builder.header("Authorization", "Bearer " + token);
        }
        for (int i = 0; i < headers.length; i += 2) {
            builder.header(headers[i], headers[i + 1]);
        }
        return new Listener(builder, URI.create(url.get().replaceFirst("http", "ws") + "/ws/" + session + query));
    }

    public Listener listen() {
        return listen("");
    }
}
