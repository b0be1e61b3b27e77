package dev.tickhouse.agent.mcp;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.access.Role;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Refusal;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An MCP server as the operator configured it: a {@code url} for Streamable HTTP, or a {@code command} for stdio.
 *
 * @param values the HTTP headers, or the command's environment
 * @param role the least that an owner must be to use it
 */
record McpSpec(String name, @Nullable URI url, List<String> command, Map<String, String> values, Role role) {
    private static final int SHORTEST_SECRET = 8;

    static List<McpSpec> parseAll(JsonNode json) {
        var _ = Fields.of(json, "{\"wiki\": {\"url\": \"https://wiki.example.com/mcp\"}}");
        List<McpSpec> specs = new ArrayList<>();
        json.forEachEntry((name, server) -> {
            try {
                specs.add(parse(name, server));
            } catch (Refusal refusal) {
                throw refusal.under(name);
            }
        });
        return List.copyOf(specs);
    }

    String prefix() {
        return name + McpServers.SEPARATOR;
    }

    /** Hides each header and variable, the token alone of one such as {@code Bearer TOKEN}, and the URL's query. */
    String redact(String text) {
        Stream<String> query = Stream.ofNullable(url == null ? null : url.getRawQuery());
        return Stream.concat(query, values.values().stream())
                .map(value -> value.substring(value.lastIndexOf(' ') + 1))
                .filter(secret -> secret.length() >= SHORTEST_SECRET)
                .reduce(text, (rest, secret) -> rest.replace(secret, "[secret]"));
    }

    @Override
    public String toString() {
        return "the MCP server " + name;
    }

    private static McpSpec parse(String name, JsonNode json) {
        if (!name.matches("(?=.{1,24}$)[A-Za-z0-9]+([_-][A-Za-z0-9]+)*")) {
            throw new Refusal(
                    Refusal.Kind.INVALID,
                    "a name takes up to 24 letters, digits and single _ or -, for example \"wiki\"");
        }
        boolean web = json.has("url");
        Fields fields = Fields.of(json, "{\"url\": \"https://wiki.example.com/mcp\"}")
                .only(web ? List.of("url", "headers", "role") : List.of("command", "env", "role"));
        List<String> command =
                json.path("command").valueStream().map(JsonNode::asText).toList();
        if (!web && command.isEmpty()) {
            throw Refusal.invalid(
                    "command", "is needed unless there is a url, as a list such as [\"node\", \"server.js\"]");
        }
        String mapping = web ? "headers" : "env";
        if (json.has(mapping) && !json.path(mapping).isObject()) {
            throw Refusal.invalid(mapping, "must map names to values, for example {\"NAME\": \"value\"}");
        }
        Map<String, String> values = new HashMap<>();
        json.path(mapping)
                .forEachEntry((key, value) -> values.put(key, value.asText().strip()));
        Role role = Role.parse(Objects.requireNonNullElse(fields.text("role", "admin"), "member"));
        return new McpSpec(
                name,
                web ? url(fields.requiredText("url", "https://wiki.example.com/mcp")) : null,
                command,
                values,
                role);
    }

    private static URI url(String text) {
        Refusal refusal = Refusal.invalid(
                "url", "must be an http or https address, for example \"https://wiki.example.com/mcp\"");
        try {
            return HttpRequest.newBuilder(URI.create(text)).build().uri();
        } catch (IllegalArgumentException mayQuoteASecret) {
            throw refusal;
        }
    }
}
