package dev.tickhouse.sqltask;

import static java.util.Objects.requireNonNull;

import dev.tickhouse.config.Config;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.SettingsProfile;
import dev.tickhouse.db.schema.Migrations;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskQuery;
import dev.tickhouse.usersql.Guard;
import dev.tickhouse.usersql.SqlSettings;
import dev.tickhouse.usersql.SqlText;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds the DDL of a SQL task's view. It includes the user's SQL only in the form that the guard approved. */
record ViewDefinition(Database database, Guard guard, Config config) {
    static final String PREFIX = "query_";
    private static final int MAX_ROWS = 1_000;
    static final int MAX_BYTES = 128 * 1024;

    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\s*(last_run|scheduled_for)\\s*(:[^{}]{0,40})?}");
    private static final Pattern SLOT = Pattern.compile("\\$\\{(\\w+)}");
    private static final String BOUND = "assumeNotNull((SELECT max(%1$s) FROM query_windows FINAL"
            + " WHERE task_id = '%2$s' AND open_until > now64(3))) AS tickhouse_%1$s";

    static String viewOf(String taskId) {
        return PREFIX + taskId;
    }

    /** The query once it has passed the guard, with names in place of its placeholders. */
    String select(TaskQuery query) {
        String sql = SqlText.outsideQuotes(
                query.sql(), text -> PLACEHOLDER.matcher(text).replaceAll("tickhouse_$1"));
        return guard.approve(guard.canonical(sql), Map.of()).sql();
    }

    String ddl(Task task) {
        Map<String, String> values = Map.of(
                "view", viewOf(task.id()),
                "task", task.id(),
                "query", select(task.spec().query()),
                "into", into(task),
                "window", window(task),
                "caps", caps(),
                "max_rows", String.valueOf(MAX_ROWS),
                "max_bytes", String.valueOf(MAX_BYTES));
        return fill(
                Migrations.statements(into(task).isEmpty() ? "query_rows.sql" : "query_into.sql")
                        .getFirst(),
                values);
    }

    static String fill(String template, Map<String, String> values) {
        // One pass, so that nothing in the query is taken for a slot of the template.
        return SLOT.matcher(template)
                .replaceAll(slot -> Matcher.quoteReplacement(requireNonNull(values.get(slot.group(1)))));
    }

    /** A statement that lists the query's columns without running it. */
    String describe(Task task) {
        return "DESCRIBE (WITH %s SELECT * FROM (%s)) SETTINGS %s"
                .formatted(window(task), select(task.spec().query()), caps());
    }

    String into(Task task) {
        String into = task.spec().query().into();
        if (!into.isEmpty()
                && !(into.matches("\\w+\\.\\w+") && SqlSettings.lists(config.get(SqlSettings.INTO), into))) {
            throw Refusal.invalid(
                    "into",
                    Refusal.quote(into) + " is not among the tables of the setting sql.into, such as reports.daily");
        }
        return into;
    }

    private static String window(Task task) {
        return Stream.of("run_id", "last_run", "scheduled_for")
                .map(column -> BOUND.formatted(column, task.id()))
                .collect(Collectors.joining(",\n    "));
    }

    private String caps() {
        Map<String, String> settings = database.profile().forUserQuery(SqlSettings.caps(config));
        // A clause cannot be empty, and every profile allows the value that a setting has already.
        return settings.isEmpty() ? "limit = 0" : SettingsProfile.clause(settings);
    }
}
