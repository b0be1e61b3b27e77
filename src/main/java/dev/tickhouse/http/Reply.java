package dev.tickhouse.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Bytes;
import dev.tickhouse.support.Json;
import dev.tickhouse.task.Page;
import io.helidon.http.HeaderNames;
import io.helidon.http.Status;
import io.helidon.webserver.http.ServerResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A handler's response. */
@FunctionalInterface
public interface Reply {
    void send(ServerResponse response) throws IOException;

    static Reply ok(JsonNode body) {
        return json(200, body);
    }

    static Reply json(int status, JsonNode body) {
        return bytes(status, "application/json", body.toString().getBytes(UTF_8));
    }

    static Reply bytes(int status, String contentType, byte[] body) {
        return response -> response.status(status)
                .header(HeaderNames.CONTENT_TYPE, contentType)
                .send(body);
    }

    /** For a body so large that copying it would show. */
    static Reply bytes(int status, String contentType, Bytes body) {
        return response -> {
            response.status(status)
                    .header(HeaderNames.CONTENT_TYPE, contentType)
                    .contentLength(body.size());
            try (OutputStream out = response.outputStream()) {
                body.writeTo(out);
            }
        };
    }

    static Reply empty(int status) {
        return response -> response.status(status).send();
    }

    /** {@code {name: [items]}}, for a list whose JSON would be large as a tree. */
    static <T> Reply list(int status, String name, List<T> items, Function<T, JsonNode> toJson) throws IOException {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        try (JsonGenerator json = Json.MAPPER.createGenerator(body)) {
            json.writeStartObject();
            json.writeArrayFieldStart(name);
            for (T item : items) {
                json.writeTree(toJson.apply(item));
            }
            json.writeEndArray();
            json.writeEndObject();
        }
        return bytes(status, "application/json", body.toByteArray());
    }

    /** {@code {name: [items], next_cursor}}. */
    static <T> Reply page(String name, Page<T> page, Function<T, JsonNode> toJson) {
        ObjectNode json = Json.object();
        json.putArray(name).addAll(page.items().stream().map(toJson).toList());
        return ok(json.put("next_cursor", page.nextCursor()));
    }

    /** An RFC 9457 problem. */
    static Reply problem(int status, @Nullable String field, String detail) {
        ObjectNode json = Json.object()
                .put("type", "about:blank")
                .put("title", Status.create(status).reasonPhrase())
                .put("status", status)
                .put("detail", detail);
        if (field != null) {
            json.put("field", field);
        }
        Reply reply = bytes(status, "application/problem+json", json.toString().getBytes(UTF_8));
        return switch (status) {
            case 401 -> reply.with("WWW-Authenticate", "Bearer");
            case 429, 503 -> reply.with("Retry-After", "1");
            default -> reply;
        };
    }

    default Reply with(String header, String value) {
        return response -> send(response.header(HeaderNames.create(header), value));
    }
}
