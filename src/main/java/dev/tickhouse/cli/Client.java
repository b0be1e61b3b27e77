package dev.tickhouse.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The command line's HTTP client. Every failure is an {@link IOException} whose message is for the user. */
final class Client {
    static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(5))
            .build();

    /** An error response from the server. */
    static final class Problem extends IOException {
        private final String field;
        private final int status;

        private Problem(JsonNode problem) {
            super(problem.path("detail").asText());
            this.field = problem.path("field").asText();
            this.status = problem.path("status").asInt();
        }

        int status() {
            return status;
        }

        /** Such as {@code tasks[2].schedule}; empty if the refusal is about no field. */
        String field() {
            return field;
        }
    }

    private final URI base;
    private final String token;

    Client(URI base, String token) {
        this.base = base;
        this.token = token;
    }

    /** URL-encodes a path segment or a query value. */
    static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20").replace(".", "%2E");
    }

    JsonNode get(String path) throws IOException {
        return send("GET", path, null);
    }

    JsonNode post(String path, @Nullable JsonNode body) throws IOException {
        return send("POST", path, body);
    }

    /** Posts a body as it is. */
    JsonNode post(String path, byte[] body, Map<String, String> headers) throws IOException {
        try (InputStream answer = open("POST", path, HttpRequest.BodyPublishers.ofByteArray(body), headers)) {
            return Json.parse(answer.readAllBytes());
        }
    }

    /** The items under {@code name} of page after page, up to {@code limit}. {@code path} has a query. */
    ObjectNode pages(String path, String name, int limit) throws IOException {
        ObjectNode all = Json.object();
        ArrayNode items = all.putArray(name);
        String cursor = "";
        do {
            JsonNode page = get(path + "&limit=" + (limit - items.size()) + "&cursor=" + cursor);
            page.path(name).forEach(items::add);
            cursor = page.path("next_cursor").asText("");
        } while (!cursor.isEmpty() && items.size() < limit);
        return all.put("next_cursor", Json.orNull(cursor));
    }

    JsonNode send(String method, String path, @Nullable JsonNode body) throws IOException {
        try (InputStream answer = open(method, path, body)) {
            return Json.parse(answer.readAllBytes());
        }
    }

    /** The body of a successful answer, while it is still arriving. */
    InputStream open(String method, String path, @Nullable JsonNode body) throws IOException {
        return open(
                method,
                path,
                body == null
                        ? HttpRequest.BodyPublishers.noBody()
                        : HttpRequest.BodyPublishers.ofString(body.toString()),
                Map.of());
    }

    private InputStream open(String method, String path, HttpRequest.BodyPublisher body, Map<String, String> headers)
            throws IOException {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(base + path))
                .header("Authorization", "Bearer " + token)
                .header("Content-Type", "application/json")
                .method(method, body);
        headers.forEach(request::header);
        HttpResponse<InputStream> response;
        try {
            response = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
        } catch (ConnectException | HttpConnectTimeoutException e) {
            throw new IOException(
                    "no server answers at %s; start one with '%s serve', or set TICKHOUSE_URL"
                            .formatted(base, Main.command()),
                    e);
        } catch (InterruptedException e) {
            throw Threads.cancelled();
        }
        if (response.statusCode() / 100 == 2) {
            return response.body();
        }
        try (InputStream problem = response.body()) {
            boolean ours =
                    response.headers().firstValue("Content-Type").orElse("").contains("problem+json");
            throw ours
                    ? new Problem(Json.parse(problem.readAllBytes()))
                    : new IOException(base + " answered HTTP " + response.statusCode() + "; is it a Tickhouse server?");
        }
    }

    CompletableFuture<WebSocket> socket(String path, WebSocket.Listener listener) {
        return HTTP.newWebSocketBuilder()
                .header("Authorization", "Bearer " + token)
                .buildAsync(URI.create(base.toString().replaceFirst("^http", "ws") + path), listener);
    }
}
