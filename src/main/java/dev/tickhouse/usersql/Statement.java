package dev.tickhouse.usersql;

import dev.tickhouse.db.Database;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A read statement that has passed the guard.
 *
 * @param format the one that its FORMAT clause named, or empty
 * @param settings those of the SETTINGS clause at its end, which {@code sql} is without
 */
record Statement(String sql, String format, ClientSettings settings, Set<String> tables) {
    private static final Pattern FORMAT = Pattern.compile(" FORMAT (\\w+)$");
    private static final String SETTINGS = " SETTINGS ";
    private static final Pattern SETTING = Pattern.compile("\\G(\\w+) = (?:'([^'\\\\]*)'|([-\\w.]+))(?:, |$)");
    private static final Pattern ABOUT_TABLE =
            Pattern.compile("(?:SHOW CREATE|EXISTS) (?:TABLE|VIEW) (\\w+(?:\\.\\w+)?)");
    private static final Pattern SHOW_DATABASE = Pattern.compile("SHOW CREATE DATABASE (\\w+)");
    private static final Pattern EXPLAIN =
            Pattern.compile("EXPLAIN (?:PLAN |PIPELINE |ESTIMATE )?(?:(?:indexes|actions|header) = [01],? )*");
    private static final Pattern SHOW = Pattern.compile(
            "SHOW (?:FULL )?(?<temporary>TEMPORARY )?(?<what>TABLES|DATABASES)(?: FROM (?<database>\\w+))?(?<like>(?: NOT)? I?LIKE '.*')?");
    private static final String DESCRIBE = "DESCRIBE TABLE ";

    /** The patterns only find the SELECT within ClickHouse's own spelling of a statement; the guard then checks it. */
    static Statement read(Guard guard, String text, Map<String, ?> parameters) {
        // SETTINGS may stand before FORMAT, after it, or both.
        Map<String, String> asked = new HashMap<>();
        String sql = withoutSettings(guard.canonical(text), asked);
        Matcher format = FORMAT.matcher(sql);
        String formatName = format.find() ? format.group(1) : "";
        sql = withoutSettings(formatName.isEmpty() ? sql : sql.substring(0, format.start()), asked);
        ClientSettings settings = new ClientSettings(asked);
        // ClickHouse leaves FULL out when it prints a SHOW.
        sql = asSelect(sql, text.matches("(?is)\\s*SHOW\\s+FULL\\s.*"));

        Matcher about = ABOUT_TABLE.matcher(sql);
        if (about.matches()) {
            String table = about.group(1).contains(".") ? about.group(1) : Database.NAME + "." + about.group(1);
            if (guard.published().has(table)) {
                return new Statement(sql, formatName, settings, Set.of());
            } else if (sql.startsWith("SHOW")) {
                throw guard.published().refuse(table);
            }
            sql = "SELECT 0 AS result";
        }
        Matcher explain = EXPLAIN.matcher(sql);
        String select = sql;
        if (explain.lookingAt()) {
            select = sql.substring(explain.end());
        } else if (sql.startsWith(DESCRIBE)) {
            select = "SELECT * FROM " + sql.substring(DESCRIBE.length());
        }
        Guard.Approved approved = guard.approve(select, parameters);
        return new Statement(
                select.equals(sql) ? withSettingsChangeable(approved.sql()) : sql,
                formatName,
                settings,
                approved.tables());
    }

    /** Moves the SETTINGS clause that ends {@code sql} into {@code asked}. Any other is left for the guard to refuse. */
    private static String withoutSettings(String sql, Map<String, String> asked) {
        int start = SqlText.withoutQuoted(sql).lastIndexOf(SETTINGS);
        if (start < 0) {
            return sql;
        }
        String list = sql.substring(start + SETTINGS.length());
        List<MatchResult> pairs = SETTING.matcher(list).results().toList();
        if (pairs.isEmpty() || pairs.getLast().end() < list.length()) {
            return sql;
        }
        pairs.reversed().forEach(pair -> asked.putIfAbsent(pair.group(1), pair.group(pair.group(2) == null ? 3 : 2)));
        return sql.substring(0, start);
    }

    /** Queries run with {@code readonly = 1}, which marks every setting as fixed. A driver that saw that would send none. */
    private static String withSettingsChangeable(String select) {
        return SqlText.outsideQuotes(
                select,
                text -> text.replaceAll(
                        "FROM system\\.settings\\b(?!\\.)",
                        "FROM (SELECT * REPLACE (0 AS readonly) FROM system.settings)"));
    }

    /** SHOW would list what is private, so it is asked of the filtered catalogue. */
    private static String asSelect(String sql, boolean full) {
        Matcher database = SHOW_DATABASE.matcher(sql);
        if (database.matches()) {
            return "SELECT concat('CREATE DATABASE ', name, ' ENGINE = ', engine) AS statement FROM system.databases WHERE name = '%s'"
                    .formatted(database.group(1));
        }
        Matcher show = SHOW.matcher(sql);
        if (!show.matches()) {
            return sql;
        }
        String named = show.group("like") == null ? "1" : "name" + show.group("like");
        if (show.group("what").equals("DATABASES")) {
            return "SELECT name FROM system.databases WHERE " + named + " ORDER BY name";
        }
        return "SELECT name%s FROM system.tables WHERE database = '%s' AND is_temporary = %d AND %s ORDER BY name"
                .formatted(
                        full ? ", engine" : "",
                        Objects.requireNonNullElse(show.group("database"), Database.NAME),
                        show.group("temporary") == null ? 0 : 1,
                        named);
    }
}
