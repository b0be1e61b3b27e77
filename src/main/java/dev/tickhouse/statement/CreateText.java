package dev.tickhouse.statement;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.statement.TaskStatement.CreateRequest;
import dev.tickhouse.support.ControlCharacters;
import dev.tickhouse.support.Refusal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Writes a task's definition as a CREATE TASK that parses to the same definition. */
final class CreateText {
    private static final Pattern BARE_NAME = Pattern.compile("(?i)(?!(if|interval)$)[a-z][a-z0-9_]*");
    private static final Pattern DURATION = Pattern.compile("(\\d{1,9}[dhms]){1,4}");

    /** These come first, and the query last, as in a view's definition. */
    private static final List<String> FIRST = List.of("name", "schedule", "timezone", "on");

    private static final List<String> LAST = List.of("prompt", "into", "query");

    private CreateText() {}

    static String of(ObjectNode definition, boolean ifNotExists) {
        List<String> fields = Stream.of(
                        FIRST.stream(),
                        definition.propertyStream().map(Map.Entry::getKey).filter(field -> !LAST.contains(field)),
                        LAST.stream())
                .flatMap(Function.identity())
                .distinct()
                .filter(field -> !field.equals("name") && definition.hasNonNull(field))
                .toList();
        StringBuilder sql = new StringBuilder(ifNotExists ? "CREATE TASK IF NOT EXISTS " : "CREATE TASK ")
                .append(name(definition.path("name").asText()));
        fields.forEach(field -> sql.append("\n").append(clause(field, definition.path(field))));
        return sql.toString();
    }

    private static String clause(String field, JsonNode value) {
        String general = field.toUpperCase(Locale.ROOT) + " " + literal(value);
        return switch (field) {
            case "query" -> ifItReadsBack("AS " + value.asText(), field, value).orElse(general);
            case "on" -> ifItReadsBack(stream(value), field, value).orElse(general);
            case "route_id" -> "ROUTE " + literal(value);
            default -> general;
        };
    }

    private static String stream(JsonNode on) {
        return "ON STREAM " + name(on.path("stream").asText())
                + (on.has("where") ? " WHERE " + on.path("where").asText() : "")
                + (on.has("debounce") ? " DEBOUNCE " + literal(on.path("debounce")) : "");
    }

    /** Unquoted text may not: a query that ends in a comment or a semicolon would come back without it. */
    private static Optional<String> ifItReadsBack(String clause, String field, JsonNode value) {
        try {
            return Optional.of(clause)
                    .filter(text -> !ControlCharacters.occurIn(text))
                    .filter(text -> Stream.of(text, text + "\nRETRIES 1")
                            .allMatch(clauses -> TaskStatement.parse("CREATE TASK t " + clauses, Map.of())
                                                    .request()
                                            instanceof CreateRequest create
                                    && create.fields().path(field).equals(value)));
        } catch (Refusal unreadable) {
            return Optional.empty();
        }
    }

    private static String name(String name) {
        return BARE_NAME.matcher(name).matches() ? name : StringLiterals.quote(name, '"');
    }

    private static String literal(JsonNode value) {
        if (value.isContainerNode()) {
            return StringLiterals.quote(value.toString(), '\'');
        }
        return value.isTextual() && !DURATION.matcher(value.asText()).matches()
                ? StringLiterals.quote(value.asText(), '\'')
                : value.asText();
    }
}
