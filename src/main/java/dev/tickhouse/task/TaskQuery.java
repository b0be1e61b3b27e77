package dev.tickhouse.task;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The SQL of a task, which decides whether a slot has anything to run for.
 *
 * @param sql empty for an ordinary task
 * @param into the table that the rows are appended to, or empty
 * @param alertFor for how long an alert's query must give rows before it fires; null if the task is no alert
 */
public record TaskQuery(
        String sql,
        boolean onlyOnChange,
        String into,
        @Nullable Duration alertFor) {
    public static final TaskQuery NONE = new TaskQuery("", false, "", null);
    public static final List<String> FIELDS = List.of("query", "only_on_change", "into", "for");

    private static final Duration LONGEST_FOR = Duration.ofDays(365);

    public boolean present() {
        return !sql.isEmpty();
    }

    public boolean alert() {
        return alertFor != null;
    }

    public static TaskQuery of(String sql, boolean onlyOnChange, String into, @Nullable Duration alertFor) {
        return sql.isBlank() ? NONE : new TaskQuery(sql, onlyOnChange, into, alertFor);
    }

    /** Applies the fields that are present. Taking the query away takes its options too. */
    public TaskQuery patch(Fields given) {
        if (FIELDS.stream().noneMatch(given::has)) {
            return this;
        }
        Fields fields = given.over(toJson());
        String text = Objects.requireNonNullElse(fields.text("query", "SELECT 1", TaskSpec.MAX_PROMPT), "");
        String table = Objects.requireNonNullElse(fields.text("into", "reports.daily", 1024), "")
                .strip();
        boolean onChange = Objects.equals(fields.bool("only_on_change"), true);
        Duration wait = fields.node("for") == null
                ? null
                : DurationFields.read(fields, "for", Duration.ZERO, LONGEST_FOR, Duration.ZERO);
        if (text.isBlank() && !present() && wait != null) {
            throw Refusal.invalid("for", "needs a query, whose rows it waits on");
        }
        if (text.isBlank() && !present() && (onChange || !table.isEmpty())) {
            throw Fields.missing("query", "SELECT count() FROM runs");
        }
        if (onChange && !table.isEmpty()) {
            throw Refusal.invalid("only_on_change", "cannot be used with into, which appends every result");
        }
        if (wait != null && onChange) {
            throw Refusal.invalid("for", "cannot be used with only_on_change; an alert fires once while its rows last");
        }
        if (wait != null && !table.isEmpty()) {
            throw Refusal.invalid("for", "cannot be used with into, which appends every result");
        }
        return of(text, onChange, table, wait);
    }

    public ObjectNode toJson() {
        return Json.object()
                .put("query", Json.orNull(sql))
                .put("only_on_change", onlyOnChange)
                .put("into", Json.orNull(into))
                .put("for", alertFor == null ? null : Durations.format(alertFor));
    }
}
