package dev.tickhouse.statement;

import dev.tickhouse.statement.StatementToken.Form;
import dev.tickhouse.statement.TaskStatement.ListRequest;
import dev.tickhouse.statement.TaskStatement.NamedRequest;
import dev.tickhouse.statement.TaskStatement.Request;
import dev.tickhouse.statement.TaskStatement.Verb;
import dev.tickhouse.support.Refusal;
import java.util.List;
import java.util.Map;

/** Parses one task statement, in time proportional to its length. docs/task-statements.md has the grammar. */
final class StatementParser {
    /** Room for the largest task with every character escaped. */
    private static final int MAX_LENGTH = 2 << 20;

    private static final int MAX_PATTERN = 256;

    private final StatementScanner scanner;
    private final ClauseValues values;
    private int subject;

    private StatementParser(String sql, Map<String, String> parameters) {
        this.scanner = new StatementScanner(sql);
        this.values = new ClauseValues(scanner, parameters);
    }

    static TaskStatement parse(String sql, Map<String, String> parameters) {
        if (sql.length() > MAX_LENGTH) {
            throw new Refusal(
                    Refusal.Kind.TOO_LARGE, "query", "is longer than the limit of " + MAX_LENGTH + " characters");
        }
        StatementParser parser = new StatementParser(sql, parameters);
        Request request = parser.request();
        return new TaskStatement(sql, request, parser.subject, parser.ending());
    }

    private Request request() {
        if (scanner.skip("CREATE TASK")) {
            boolean ifNotExists = scanner.skip("IF NOT");
            if (ifNotExists) {
                scanner.expect("EXISTS");
            }
            String name = name();
            return new CreateClauses(scanner, values).read(name, subject, ifNotExists);
        } else if (scanner.skip("SHOW TASKS")) {
            String like = scanner.skip("LIKE") || scanner.skip("ILIKE") ? pattern() : "";
            return new ListRequest(like, scanner.skip("LIMIT") ? limit() : Integer.MAX_VALUE);
        } else if (scanner.skip("SHOW CREATE TASK")) {
            return new NamedRequest(Verb.SHOW_CREATE, name(), false);
        }
        for (Verb verb : List.of(Verb.DROP, Verb.PAUSE, Verb.RESUME)) {
            if (scanner.skip(verb.name())) {
                scanner.expect("TASK");
                boolean ifExists = scanner.skip("IF EXISTS");
                return new NamedRequest(verb, name(), ifExists);
            }
        }
        throw scanner.mistake(
                "expected CREATE TASK, SHOW TASKS, SHOW CREATE TASK, DROP TASK, PAUSE TASK or RESUME TASK; edit a task with the task API");
    }

    private String name() {
        subject = scanner.peek().start();
        return values.text("the task's name");
    }

    private String pattern() {
        int start = scanner.peek().start();
        String pattern = values.text("a pattern such as '%daily%'");
        if (pattern.length() > MAX_PATTERN) {
            throw scanner.mistake(start, "a pattern has at most " + MAX_PATTERN + " characters");
        }
        return pattern;
    }

    private int limit() {
        int start = scanner.peek().start();
        String number = values.text("a number");
        if (!number.matches("\\d{1,9}")) {
            throw scanner.mistake(start, "expected a whole number of up to nine digits");
        }
        return Integer.parseInt(number);
    }

    /** Gives the format. A driver appends its FORMAT to what the user wrote, which may end in a semicolon. */
    private String ending() {
        boolean ended = skipSemicolons();
        String format = scanner.skip("FORMAT") ? values.text("a format such as JSONEachRow") : "";
        ended |= skipSemicolons();
        if (scanner.peek().form() != Form.END) {
            throw scanner.mistake(
                    ended
                            ? "send one statement at a time"
                            : "expected the end of the statement; put a name with spaces in quotes");
        }
        return format;
    }

    private boolean skipSemicolons() {
        boolean any = false;
        while (scanner.skip(";")) {
            any = true;
        }
        return any;
    }
}
