package dev.tickhouse.statement;

import dev.tickhouse.access.Role;
import dev.tickhouse.support.Refusal;
import java.util.stream.Stream;

/** What a text sent to a SQL endpoint would do. Its first words decide, and the rights that it needs follow from this. */
public enum StatementKind {
    /** Anything that is not about tasks. The SQL guard decides whether it runs. */
    QUERY,
    READS_TASKS,
    CHANGES_TASKS;

    public static StatementKind of(String sql) {
        try {
            StatementScanner words = new StatementScanner(sql);
            if (words.skip("SHOW TASKS") || words.skip("SHOW CREATE TASK")) {
                return READS_TASKS;
            }
            // ClickHouse has none of these, so the parser of task statements explains even the unsupported ones.
            return Stream.of("CREATE TASK", "DROP TASK", "PAUSE", "RESUME", "ALTER TASK", "CREATE OR REPLACE TASK")
                            .anyMatch(words::skip)
                    ? CHANGES_TASKS
                    : QUERY;
        } catch (Refusal unreadable) {
            return QUERY;
        }
    }

    /** The role that may send such a statement. */
    public Role role() {
        return switch (this) {
            case QUERY -> Role.ANALYST;
            case READS_TASKS -> Role.ANYONE;
            case CHANGES_TASKS -> Role.MEMBER;
        };
    }
}
