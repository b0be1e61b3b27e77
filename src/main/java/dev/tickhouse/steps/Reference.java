package dev.tickhouse.steps;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A mention of an earlier step, such as {@code $step_0_result.items[2]} or {@code $step_0.status}.
 *
 * @param path leads into the step's outcome, so it begins with {@code result} or {@code status}
 */
record Reference(String text, int step, List<String> path) {
    /** Stands for what comes before every step: {@code $query_result} and {@code $run_input}. */
    static final int QUERY = -1;

    private static final String KEY = "[\\p{L}\\p{N}_]++(?:-[\\p{L}\\p{N}_]++){0,8}+";
    private static final Pattern SEGMENT = Pattern.compile("\\.(" + KEY + ")|\\[(\\d{1,9})]|\\[\"([^\"]*+)\"]");

    /** Also matches a misspelt reference, for {@link #of} to refuse, and one escaped by a second dollar sign. */
    static final Pattern PATTERN = Pattern.compile(
            "(?<escape>\\$)?\\$(?:step_(?<step>\\d{1,9})|query(?=[_.]result(?!\\w))|run(?=_input(?!\\w)))(?:[_.](?<part>result|status|(?<=run_)input)(?!\\w)(?<path>(?:"
                    + SEGMENT.pattern() + "){0,64}+))?");

    static Reference of(MatchResult match) {
        String part = match.group("part");
        if (part == null) {
            throw new Refusal(
                    Refusal.Kind.INVALID,
                    "%1$s must go on as in %1$s_result, %1$s_result.count or %1$s.status; write $%1$s for the text itself"
                            .formatted(match.group()));
        }
        Stream<String> segments = SEGMENT.matcher(match.group("path"))
                .results()
                .map(segment -> Stream.of(segment.group(1), segment.group(2), segment.group(3))
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElseThrow());
        return new Reference(
                match.group(),
                match.group("step") == null ? QUERY : Integer.parseInt(match.group("step")),
                Stream.concat(Stream.of(part), segments).toList());
    }

    /** The reference that {@code text} is, from its start to its end. */
    static Optional<Reference> whole(String text) {
        Matcher match = PATTERN.matcher(text);
        return match.matches() && match.group("escape") == null ? Optional.of(of(match)) : Optional.empty();
    }

    static List<Reference> in(String text) {
        return PATTERN.matcher(text)
                .results()
                .filter(match -> match.group("escape") == null)
                .map(Reference::of)
                .toList();
    }

    /** The missing node if the path leads nowhere. All of a skipped step's result is null. */
    JsonNode read(StepScope scope) {
        if (step == QUERY) {
            return follow(path.getFirst().equals("input") ? scope.input() : scope.query());
        }
        StepOutcome outcome = scope.steps().get(step);
        if (path.getFirst().equals("status")) {
            return TextNode.valueOf(Text.wire(outcome.status()));
        }
        if (outcome.result() == null) {
            return NullNode.getInstance();
        }
        return follow(outcome.result().data());
    }

    private JsonNode follow(JsonNode result) {
        JsonNode value = result;
        for (String key : path.subList(1, path.size())) {
            value = child(value, key);
        }
        return value;
    }

    private static JsonNode child(JsonNode value, String key) {
        if (key.equals("length") && (value.isArray() || value.isTextual())) {
            return IntNode.valueOf(
                    value.isArray()
                            ? value.size()
                            : (int) value.asText().codePoints().count());
        }
        return value.isArray() && key.matches("\\d{1,9}") ? value.path(Integer.parseInt(key)) : value.path(key);
    }
}
