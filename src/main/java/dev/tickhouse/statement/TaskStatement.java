package dev.tickhouse.statement;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Refusal;
import java.util.Comparator;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * A statement about tasks, as it was written. Nothing in it has been checked against the rules for tasks.
 *
 * @param subject the offset of the task's name
 * @param format the one that its FORMAT clause names, or empty
 */
public record TaskStatement(String sql, Request request, int subject, String format) {
    /** What the statement asks for. */
    sealed interface Request {}

    /**
     * @param fields the task, as the task API takes it
     * @param offsets where the clause of each field begins, by its name in a refusal, such as {@code on.where}
     */
    record CreateRequest(ObjectNode fields, Map<String, Integer> offsets, boolean ifNotExists) implements Request {}

    /** @param like a pattern for the name, or empty */
    record ListRequest(String like, int limit) implements Request {}

    /** @param reference a task's name or id */
    record NamedRequest(Verb verb, String reference, boolean ifExists) implements Request {}

    enum Verb {
        SHOW_CREATE,
        DROP,
        PAUSE,
        RESUME
    }

    /** {@code parameters} are the values of {@code {name:Type}}, escaped as ClickHouse's clients send them. */
    public static TaskStatement parse(String sql, Map<String, String> parameters) {
        return StatementParser.parse(sql, parameters);
    }

    /** The task service's refusal, pointing at the clause of its field. A field that is missing is missing at the end. */
    Refusal locate(Refusal refusal) {
        String field = refusal.field();
        int offset = subject;
        if (field != null && request instanceof CreateRequest create) {
            offset = create.offsets().entrySet().stream()
                    .filter(clause -> field.matches("(?s)" + Pattern.quote(clause.getKey()) + "([.\\[/].*)?"))
                    .max(Comparator.comparingInt(clause -> clause.getKey().length()))
                    .map(Map.Entry::getValue)
                    .orElse(sql.length());
        }
        return new StatementPlace(sql, offset).refusal(refusal.kind(), refusal.getMessage());
    }
}
