package dev.tickhouse.usersql;

import dev.tickhouse.db.Database;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Makes a query read the time columns of the operator's own tables in UTC. A column that names no zone has the server's,
 * whatever {@code session_timezone} says, so such a table is replaced by a subquery that converts those columns.
 */
record UtcColumns(Database database) {
    private static final Pattern WITHOUT_ZONE =
            Pattern.compile("(LowCardinality\\()?(Nullable\\()?DateTime(64\\(\\d\\))?\\)*");

    /** {@code hidden} says that {@code *} leaves it out. */
    private record TableColumn(String name, boolean withoutZone, boolean hidden) {
        String quoted() {
            return "`" + name.replace("\\", "\\\\").replace("`", "\\`") + "`";
        }

        String inUtc() {
            return withoutZone ? "toTimeZone(%1$s, 'UTC') AS %1$s".formatted(quoted()) : quoted();
        }
    }

    /** {@code sql} is as ClickHouse prints it, and has passed the guard, which found that it reads {@code tables}. */
    String convert(String sql, Set<String> tables) {
        String converted = sql;
        for (String table : tables) {
            boolean foreign = !table.startsWith(Database.NAME + ".") && table.matches("\\w+\\.\\w+");
            if (foreign && !database.profile().inUtc() && !needsTheTableItself(sql, table)) {
                converted = convert(converted, table);
            }
        }
        return converted;
    }

    private String convert(String sql, String table) {
        List<TableColumn> columns = database.query(
                "SELECT name, type, toBool(default_kind IN ('MATERIALIZED', 'ALIAS')) FROM system.columns"
                        + " WHERE database = {database:String} AND table = {table:String} AND default_kind != 'EPHEMERAL' ORDER BY position",
                Map.of("database", table.substring(0, table.indexOf('.')), "table", name(table)),
                row -> new TableColumn(
                        row.string(), WITHOUT_ZONE.matcher(row.string()).matches(), row.bool()));
        if (columns.stream().noneMatch(TableColumn::withoutZone)) {
            return sql;
        }
        String list = columns.stream()
                .filter(column -> !column.hidden()
                        || Pattern.compile("\\b" + Pattern.quote(column.name()) + "\\b")
                                .matcher(sql)
                                .find())
                .map(TableColumn::inUtc)
                .collect(Collectors.joining(", "));
        Pattern use = Pattern.compile("(?<=FROM |JOIN |, )" + Pattern.quote(table) + "\\b(?: AS (\\w+))?( FINAL)?");
        return SqlText.outsideQuotes(
                sql,
                text -> use.matcher(text)
                        .replaceAll(found -> Matcher.quoteReplacement("(SELECT %s FROM %s%s) AS %s"
                                .formatted(
                                        list,
                                        table,
                                        Objects.requireNonNullElse(found.group(2), ""),
                                        Objects.requireNonNullElse(found.group(1), name(table))))));
    }

    /** PREWHERE, SAMPLE, virtual columns and a column's whole name do not work on a subquery. */
    static boolean needsTheTableItself(String sql, String table) {
        Pattern needs = Pattern.compile(" PREWHERE | SAMPLE |[ (.]_[a-z]|" + Pattern.quote(table) + "(\\.| AS $)");
        return !SqlText.outsideQuotes(sql, text -> needs.matcher(text).replaceAll(""))
                .equals(sql);
    }

    private static String name(String table) {
        return table.substring(table.indexOf('.') + 1);
    }
}
