package dev.tickhouse.statement;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.tickhouse.statement.StatementToken.Form;
import dev.tickhouse.statement.TaskStatement.CreateRequest;
import dev.tickhouse.support.Json;
import dev.tickhouse.task.TaskStream;
import dev.tickhouse.task.json.TaskInput;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Reads the clauses of a CREATE TASK into a task's JSON. Each field of a task is a clause of that name, so a new field
 * needs no change here. A condition or a query is only delimited: the task service checks it.
 */
final class CreateClauses {
    private static final String ON = TaskStream.FIELD;
    private static final Set<String> JSON_FIELDS = Set.of("config", "notification_targets", ON);

    /** The field that each keyword sets. */
    private static final Map<String, String> KEYWORDS = keywords();

    /** An operand follows these, whatever it is called. */
    private static final Pattern OPERATOR =
            Pattern.compile("(?i)AND|OR|NOT|IN|IS|I?LIKE|BETWEEN|SELECT|FROM|WHERE|AS|BY");

    private final StatementScanner scanner;
    private final ClauseValues values;
    private final ObjectNode fields = Json.object();
    private final ObjectNode on = Json.object();
    private final Map<String, Integer> offsets = new HashMap<>();

    CreateClauses(StatementScanner scanner, ClauseValues values) {
        this.scanner = scanner;
        this.values = values;
    }

    CreateRequest read(String name, int nameOffset, boolean ifNotExists) {
        set("name", nameOffset, TextNode.valueOf(name));
        while (!endsStatement(scanner.peek())) {
            if (!scanner.skip(",") && !scanner.skip("SETTINGS")) {
                clause(scanner.peek().start());
            }
        }
        if (!on.isEmpty()) {
            int first = on.propertyStream()
                    .mapToInt(part -> requireNonNull(offsets.get(ON + "." + part.getKey())))
                    .min()
                    .orElseThrow();
            if (!on.has("stream")) {
                throw scanner.mistake(
                        first, "this clause needs ON STREAM, as in ON STREAM orders WHERE data.total > 100");
            }
            set(ON, first, on);
        }
        return new CreateRequest(fields, offsets, ifNotExists);
    }

    private void clause(int start) {
        StatementToken first = scanner.peek();
        if (scanner.skip("SCHEDULE") || first.is("CRON") || first.is("EVERY")) {
            scanner.skip("=");
            set("schedule", start, TextNode.valueOf(schedule()));
        } else if (scanner.skip("ON STREAM")) {
            set(ON + ".stream", start, TextNode.valueOf(values.text("a stream's name")));
        } else if (scanner.skip("WHERE")) {
            set(ON + ".where", start, passage("a condition such as data.total > 100", false));
        } else if (scanner.skip("DEBOUNCE")) {
            scanner.skip("=");
            set(ON + ".debounce", start, values.scalar("a duration such as 30s"));
        } else if (scanner.skip("AS")) {
            set("query", start, passage("a SELECT", true));
        } else if (scanner.skip("PAUSED")) {
            set("enabled", start, Json.parse("false"));
        } else {
            String field = field();
            scanner.skip("=");
            set(field, start, value(field));
        }
    }

    private String schedule() {
        if (scanner.skip("EVERY")) {
            return "every " + values.text("an interval such as 15m");
        } else if (scanner.skip("AFTER")) {
            return "@after " + values.text("a duration such as 15m");
        }
        if (!scanner.skip("CRON")) {
            scanner.skip("AT");
        }
        return values.text("a schedule such as 15m, '0 9 * * *' or 'every day at 8am'");
    }

    private JsonNode value(String field) {
        if (field.equals(ON) && scanner.peek().form() != Form.STRING) {
            throw scanner.mistake("expected STREAM");
        } else if (JSON_FIELDS.contains(field)) {
            return values.json("a string of JSON for " + field);
        }
        boolean isSwitch = field.equals("only_on_change") || field.equals("enabled");
        StatementToken next = scanner.peek();
        return isSwitch && (endsStatement(next) || next.is(",") || next.is("AS") || beginsClause(next))
                ? Json.parse("true")
                : values.scalar("a value for " + field);
    }

    /** Takes a field's keyword, whose words may be joined by spaces or underscores. */
    private String field() {
        StatementToken last = keywordEnd(scanner.peek())
                .orElseThrow(
                        () -> scanner.mistake(
                                "expected a clause such as SCHEDULE, PROMPT, TIMEOUT, ON STREAM or AS SELECT; put text with spaces in quotes"));
        StringJoiner keyword = new StringJoiner("_");
        while (scanner.peek().start() < last.end()) {
            keyword.add(scanner.take().text().toLowerCase(Locale.ROOT));
        }
        return requireNonNull(KEYWORDS.get(keyword.toString()));
    }

    /** The last word of the longest keyword of a field that begins at {@code first}. */
    private Optional<StatementToken> keywordEnd(StatementToken first) {
        Optional<StatementToken> end = Optional.empty();
        StringJoiner keyword = new StringJoiner("_");
        StatementToken word = first;
        for (int count = 0; count < 3 && word.form() == Form.WORD; count++, word = scanner.after(word)) {
            keyword.add(word.text().toLowerCase(Locale.ROOT));
            if (KEYWORDS.containsKey(keyword.toString())) {
                end = Optional.of(word);
            }
        }
        return end;
    }

    private void set(String field, int start, JsonNode value) {
        Integer earlier = offsets.put(field, start);
        if (earlier != null) {
            throw scanner.mistake(Math.max(earlier, start), field + " is given twice");
        }
        if (field.startsWith(ON + ".")) {
            on.set(field.substring(ON.length() + 1), value);
        } else {
            fields.set(field, value);
        }
    }

    /** A condition or a query as written. It ends where a clause follows a whole operand, outside brackets. */
    private TextNode passage(String wanted, boolean isQuery) {
        StatementToken first = scanner.peek();
        if (endsStatement(first)) {
            throw scanner.mistake("expected " + wanted);
        }
        Deque<Integer> open = new ArrayDeque<>();
        StatementToken last;
        do {
            last = scanner.take();
            if (last.is("(") || last.is("[")) {
                open.push(last.start());
            } else if ((last.is(")") || last.is("]")) && open.poll() == null) {
                throw scanner.mistake(last.start(), "this bracket was never opened");
            }
        } while (!endsStatement(scanner.peek()) && !(open.isEmpty() && endsOperand(last) && endsPassage(isQuery)));
        if (!open.isEmpty()) {
            throw scanner.mistake(open.element(), "this bracket is never closed");
        }
        return TextNode.valueOf(scanner.source(first.start(), last.end()));
    }

    /** In a query any word could be an alias, so only a keyword with a literal after it is taken for a clause. */
    private boolean endsPassage(boolean isQuery) {
        StatementToken next = scanner.peek();
        if (!isQuery) {
            return next.is(",") || next.is("AS") || next.is("SETTINGS") || beginsClause(next);
        }
        if (next.is("INTO")
                || ((next.is("PAUSED") || next.is("ONLY_ON_CHANGE")) && endsStatement(scanner.after(next)))) {
            return true;
        }
        Optional<StatementToken> keyword = next.is("CRON") || next.is("EVERY") ? Optional.of(next) : keywordEnd(next);
        return !next.is("ON")
                && keyword.map(scanner::after)
                        .filter(value -> value.form() == Form.STRING
                                || value.startsWithDigit()
                                || (next.is("SCHEDULE") && (value.is("CRON") || value.is("EVERY"))))
                        .isPresent();
    }

    private boolean beginsClause(StatementToken token) {
        return Stream.of("CRON", "EVERY", "WHERE", "DEBOUNCE", "PAUSED").anyMatch(token::is)
                || keywordEnd(token).isPresent();
    }

    private boolean endsStatement(StatementToken token) {
        if (token.is("FORMAT") && scanner.after(token).form() == Form.WORD) {
            StatementToken rest = scanner.after(scanner.after(token));
            return rest.form() == Form.END || rest.is(";");
        }
        return token.form() == Form.END || token.is(";");
    }

    private static boolean endsOperand(StatementToken token) {
        return switch (token.form()) {
            case WORD -> !OPERATOR.matcher(token.text()).matches();
            case SIGN -> token.is(")") || token.is("]");
            case STRING, QUOTED_NAME, END -> true;
        };
    }

    private static Map<String, String> keywords() {
        Map<String, String> keywords = new HashMap<>(
                Map.of("route", "route_id", "time_zone", "timezone", "comment", "description", "for", "for"));
        TaskInput.FIELDS.forEach(field -> keywords.put(field, field));
        return Map.copyOf(keywords);
    }
}
