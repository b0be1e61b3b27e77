package dev.tickhouse.usersql;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Makes a query read whole prompts in {@code messages} and {@code task_triggers}. A row has only a reference to a long
 * one, so such a table is replaced by a subquery that looks it up in {@code prompts}.
 */
record WholePrompts(Database database) {
    private static final Map<String, String> COLUMNS = Map.of("messages", "content", "task_triggers", "prompt");

    private static final String WHOLE = """
            (SELECT t.* REPLACE (if(p.whole = '', t.%2$s, p.whole) AS %2$s) FROM tickhouse.%1$s AS t \
            ANY LEFT JOIN (SELECT task_id AS of_task, concat(digest, ']') AS reference, prompt AS whole FROM tickhouse.prompts) AS p \
            ON p.of_task = t.task_id AND p.reference = right(t.%2$s, 25))""";

    /** {@code sql} is as ClickHouse prints it, and has passed the guard, which found that it reads {@code tables}. */
    String resolve(String sql, Set<String> tables) {
        String resolved = sql;
        for (Map.Entry<String, String> table : COLUMNS.entrySet()) {
            String name = table.getKey();
            String whole = Database.NAME + "." + name;
            Pattern reads =
                    Pattern.compile("\\b" + table.getValue() + "\\b|(?:SELECT |DISTINCT |, |\\.)\\*|COLUMNS\\(");
            if (tables.contains(whole)
                    && reads.matcher(sql).find()
                    && !UtcColumns.needsTheTableItself(sql, whole)
                    && anyIsStored()) {
                Pattern use =
                        Pattern.compile("(?<=FROM |JOIN )(?:tickhouse\\.)?" + name + "\\b(?![.(])(?: AS (\\w+))?");
                resolved = SqlText.outsideQuotes(
                        resolved,
                        text -> use.matcher(text)
                                .replaceAll(found -> Matcher.quoteReplacement(WHOLE.formatted(name, table.getValue())
                                        + " AS " + Objects.requireNonNullElse(found.group(1), name))));
            }
        }
        return resolved;
    }

    private boolean anyIsStored() {
        return database.queryFirst("SELECT true FROM prompts LIMIT 1", Map.of(), RowReader::bool)
                .isPresent();
    }
}
