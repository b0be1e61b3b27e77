package dev.tickhouse.http;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import io.helidon.http.HeaderNames;
import io.helidon.webserver.http.ServerResponse;
import java.util.List;
import java.util.stream.Collectors;

/** Tells a caller what was ignored: in a {@code Warning} header, and in the {@code warnings} of a JSON object. */
public final class Warnings {
    public static final String HEADER = "Warning";

    private Warnings() {}

    public static String unusedParameter(String name) {
        return "the query parameter " + Refusal.quote(name) + " was ignored; this request takes none of that name";
    }

    /** Each as a persistent warning of RFC 7234. What is not printable ASCII becomes a question mark. */
    public static String header(List<String> warnings) {
        return warnings.stream()
                .map(text -> "299 tickhouse \"" + text.replaceAll("[^ -~]", "?").replaceAll("[\"\\\\]", "\\\\$0") + '"')
                .collect(Collectors.joining(", "));
    }

    /** {@code inBody} is false where another protocol fixes the body's fields. */
    static Reply add(Reply reply, List<String> warnings, boolean inBody) {
        if (warnings.isEmpty()) {
            return reply;
        }
        Reply marked = reply.with(HEADER, header(warnings));
        return response -> HeldResponse.bodyOf(marked, response, sending -> inBody && isJson(sending))
                .ifPresent(body -> {
                    byte[] changed = withWarnings(body, warnings);
                    response.contentLength(changed.length);
                    response.send(changed);
                });
    }

    private static boolean isJson(ServerResponse response) {
        return response.headers().first(HeaderNames.CONTENT_TYPE).orElse("").startsWith("application/json");
    }

    private static byte[] withWarnings(byte[] body, List<String> warnings) {
        try {
            if (Json.parse(body) instanceof ObjectNode object) {
                ArrayNode all = object.get("warnings") instanceof ArrayNode own ? own : object.putArray("warnings");
                warnings.forEach(all::add);
                return Json.bytes(object);
            }
        } catch (Refusal nestedTooDeeply) {
            // The header has the warnings too.
        }
        return body;
    }
}
