package dev.tickhouse.testing;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.support.Json;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a model was sent, in the same form whichever protocol carried it. */
public record ModelRequest(boolean anthropic, Map<String, String> headers, JsonNode body) {
    /** {@code role} is user, assistant, call or result. A call's text is its tool and arguments. */
    public record Part(String role, String id, String text) {}

    public String system() {
        return anthropic
                ? text(body.path("system"))
                : body.path("messages")
                        .valueStream()
                        .filter(message -> is(message, "role", "system"))
                        .map(message -> text(message.path("content")))
                        .collect(Collectors.joining());
    }

    public List<String> tools() {
        return body.path("tools")
                .valueStream()
                .map(tool ->
                        (anthropic ? tool : tool.path("function")).path("name").asText())
                .toList();
    }

    public List<Part> parts() {
        return body.path("messages")
                .valueStream()
                .flatMap(message -> anthropic ? blocks(message) : chatParts(message))
                .toList();
    }

    public List<String> texts(String role) {
        return parts().stream()
                .filter(part -> part.role().equals(role))
                .map(Part::text)
                .toList();
    }

    /** The latest thing that the user said. */
    public String prompt() {
        return texts("user").getLast();
    }

    /** The results of the tools that were called since the prompt. */
    public List<String> results() {
        return parts().reversed().stream()
                .takeWhile(part -> !part.role().equals("user"))
                .filter(part -> part.role().equals("result"))
                .map(Part::text)
                .toList()
                .reversed();
    }

    /** Why the real service would answer 400. */
    Optional<String> fault() {
        if (!body.hasNonNull("model")
                || (anthropic && !(body.has("max_tokens") && headers.containsKey("anthropic-version")))) {
            return Optional.of("model, max_tokens or anthropic-version is missing");
        }
        if (!tools().stream().allMatch(name -> name.matches("[a-zA-Z0-9_-]{1,64}"))
                || Set.copyOf(tools()).size() < tools().size()) {
            return Optional.of("tool names must be unique and match ^[a-zA-Z0-9_-]{1,64}$");
        }
        Set<String> unanswered = new HashSet<>();
        for (Part part : parts()) {
            boolean valid = switch (part.role()) {
                case "call" -> unanswered.add(part.id());
                case "result" -> unanswered.remove(part.id());
                default -> unanswered.isEmpty() && !part.text().isBlank();
            };
            if (!valid) {
                return Optional.of("an empty message, or a tool call and its result apart: " + part);
            }
        }
        return unanswered.isEmpty() ? Optional.empty() : Optional.of("tool calls without results: " + unanswered);
    }

    private static Stream<Part> chatParts(JsonNode message) {
        String text = text(message.path("content"));
        String role = message.path("role").asText();
        Stream<Part> calls = message.path("tool_calls")
                .valueStream()
                .map(call -> new Part(
                        "call",
                        call.path("id").asText(),
                        call.at("/function/name").asText()
                                + Json.parse(call.at("/function/arguments").asText())));
        return switch (role) {
            case "system" -> Stream.empty();
            case "tool" ->
                Stream.of(new Part("result", message.path("tool_call_id").asText(), text));
            default ->
                text.isEmpty() && message.has("tool_calls")
                        ? calls
                        : Stream.concat(Stream.of(new Part(role, "", text)), calls);
        };
    }

    private static Stream<Part> blocks(JsonNode message) {
        return message.path("content").valueStream().map(block -> switch (block.path("type")
                .asText()) {
            case "tool_use" ->
                new Part("call", block.path("id").asText(), block.path("name").asText() + block.path("input"));
            case "tool_result" -> new Part("result", block.path("tool_use_id").asText(), text(block.path("content")));
            default ->
                new Part(message.path("role").asText(), "", block.path("text").asText());
        });
    }

    private static String text(JsonNode content) {
        return content.isArray()
                ? content.valueStream()
                        .map(block -> block.path("text").asText())
                        .collect(Collectors.joining())
                : content.asText("");
    }

    private static boolean is(JsonNode json, String field, String value) {
        return json.path(field).asText().equals(value);
    }
}
