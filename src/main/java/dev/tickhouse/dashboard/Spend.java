package dev.tickhouse.dashboard;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.db.Database;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.task.DurationFields;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.store.TaskStore;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Sums the model tokens of a past window by owner, task, model or day. */
public record Spend(Database database, TaskStore tasks, InstantSource clock) {
    private static final int MAX_ROWS = 100;

    private enum SpendKey {
        OWNER("owner"),
        TASK("task_id"),
        MODEL("toString(model)"),
        DAY("toString(toDate(timestamp))");

        private final String sql;

        SpendKey(String sql) {
            this.sql = sql;
        }
    }

    /** The hundred that have spent most; days are in order instead. Chat has no task. */
    public ObjectNode of(Caller caller, String by, String window) {
        Fields fields = Fields.of(Json.object().put("by", Json.orNull(by)).put("window", Json.orNull(window)), "{}");
        SpendKey key = fields.choice("by", SpendKey.OWNER);
        Duration reach = DurationFields.read(
                fields, "window", Duration.ofMinutes(1), Duration.ofDays(MAX_ROWS - 1), Duration.ofDays(7));
        Reach visible = Reach.of(caller);
        String sql = """
                SELECT %s AS key, count(), sum(input_tokens) AS input, sum(output_tokens) AS output, sum(cached_tokens) FROM token_usage
                WHERE timestamp >= {since:DateTime64(3, 'UTC')} AND %s%s GROUP BY key ORDER BY %s LIMIT %d""".formatted(
                        key.sql,
                        visible.owners(),
                        caller.namespace().isEmpty() ? "" : " AND task_id IN " + visible.taskIds(),
                        key == SpendKey.DAY ? "key" : "input + output DESC, key",
                        MAX_ROWS);
        List<ObjectNode> rows = database.query(
                sql,
                visible.parameters(Map.of("since", clock.instant().minus(reach))),
                row -> Json.object()
                        .put("key", row.string())
                        .put("calls", row.int64())
                        .put("input_tokens", row.int64())
                        .put("output_tokens", row.int64())
                        .put("cached_tokens", row.int64()));
        if (key == SpendKey.TASK) {
            Map<String, Task> named = tasks.getAll(
                    rows.stream().map(row -> row.path("key").asText()).toList());
            rows.forEach(row -> row.put(
                    "display_name",
                    Optional.ofNullable(named.get(row.path("key").asText()))
                            .filter(task -> !task.deleted())
                            .map(task -> task.spec().displayName())
                            .orElse(null)));
        }
        ObjectNode json = Json.object();
        json.putArray("spend").addAll(rows);
        return json;
    }
}
