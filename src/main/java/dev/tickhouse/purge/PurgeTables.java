package dev.tickhouse.purge;

import dev.tickhouse.db.Database;
import java.util.List;
import java.util.Map;

/**
 * The one list of what a purge does to each table. A test fails for a table that is in neither {@link #STEPS} nor {@link #KEPT}.
 *
 * <p>In the SQL, {@code $users} stands for the users who are purged, and {@code $owners} for them, the owners of the tasks
 * that are purged, and the operators. {@code $tasks}, {@code $threads} and {@code $runs} are what {@link #KEYS} has found.
 */
final class PurgeTables {
    /** Deletes the rows that pass {@code condition} or, with {@code assignments}, changes them so that they no longer do. */
    record PurgeStep(String table, String condition, String assignments) {
        String command() {
            return (assignments.isEmpty() ? "DELETE" : "UPDATE " + assignments) + " WHERE " + condition;
        }
    }

    /** Queries for the {@code purge} and {@code key} of each kind of id. Each may use the kinds before it. */
    static final List<Map.Entry<String, String>> KEYS = List.of(
            // An early audit row names no owner, and its task may have been deleted long ago.
            Map.entry("task", """
                    SELECT concat('task:', key) AS purge, key FROM (SELECT arrayJoin({tasks:Array(String)}) AS key)
                    UNION ALL SELECT DISTINCT concat('user:', owner), id FROM task_definitions WHERE owner IN $users
                    UNION ALL SELECT DISTINCT concat('user:', owner), task_id FROM task_triggers WHERE owner IN $users
                    UNION ALL SELECT DISTINCT concat('user:', user_id), task_id FROM messages WHERE user_id IN $users
                    UNION ALL SELECT DISTINCT concat('user:', owner), task_id FROM run_log WHERE owner IN $users
                    UNION ALL SELECT DISTINCT concat('user:', owner), task_id FROM delivery_log WHERE owner IN $users
                    UNION ALL SELECT DISTINCT concat('user:', owner), task_id FROM thread_records WHERE owner IN $users
                    UNION ALL SELECT DISTINCT concat('user:', owner), task_id FROM token_usage WHERE owner IN $users"""),
            Map.entry("thread", """
                    SELECT if(owner IN $users, concat('user:', owner), concat('task:', task_id)) AS purge, id AS key
                    FROM thread_records WHERE owner IN $users OR task_id IN $tasks"""),
            // A task may have written to a thread that is not its own.
            Map.entry("run", """
                    SELECT concat('task:', task_id) AS purge, run_id AS key FROM token_usage
                    WHERE owner IN $owners AND task_id IN {tasks:Array(String)}"""));

    /**
     * In the order of a fire's path, so that nothing is derived again from a row that is still to go. A mutation changes one
     * part at a time. So where a later row supersedes an earlier one, the earlier goes in a step before, or it would be back
     * in force for a moment.
     */
    static final List<PurgeStep> STEPS = List.of(
            // A purged task keeps its tombstone, so that a repeat by name cannot reach another owner's task of that
            // name.
            delete("task_definitions", "id IN $tasks AND NOT deleted"),
            delete("task_definitions", "owner IN $users AND deleted"),
            delete("schedule", "task_id IN $tasks"),
            delete("messages", "user_id IN $users OR task_id IN $tasks"),
            delete("task_triggers", "owner IN $users OR task_id IN $tasks"),
            delete("prompts", "owner IN $users OR task_id IN $tasks"),
            delete("run_log", "owner IN $users OR task_id IN $tasks"),
            delete("events", "owner IN $users OR owner IN $owners AND JSONExtractString(payload, 'task_id') IN $tasks"),
            delete("delivery_log", "(owner IN $users OR task_id IN $tasks) AND status = 'pending'"),
            delete("delivery_log", "owner IN $users OR task_id IN $tasks"),
            delete("thread_messages", "thread_id IN $threads OR run_id IN $runs"),
            delete("thread_records", "id IN $threads"),
            delete("query_windows", "task_id IN $tasks"),
            delete("query_results", "task_id IN $tasks"),
            delete("stream_rows", "owner IN $users OR owner IN $owners AND stream = 'runs' AND causes[-1] IN $tasks"),
            delete("stream_records", "owner IN $users AND NOT deleted"),
            delete("stream_records", "owner IN $users"),
            delete("stream_conditions", "task_owner IN $users OR task_id IN $tasks"),
            delete("stream_claims", "task_id IN $tasks"),
            delete("stream_cursors", "task_id IN $tasks"),
            delete("agent_notes", "kind = 'rules' AND subject IN $users"),
            delete("idempotency_keys", "owner IN $users OR arrayExists(task -> task IN $tasks, task_ids)"),
            // The records stay, and say who did what and when.
            new PurgeStep(
                    "change_log",
                    "(owner IN $users OR target_type = 'task' AND target_id IN $tasks) AND fields != ''",
                    "fields = ''"),
            new PurgeStep(
                    "change_log",
                    "owner IN $users AND target_type != 'user' AND target_name != ''",
                    "target_name = ''"),
            // The last row keeps the name taken. An earlier release left the user's details in it.
            delete("user_records", "name IN $users AND NOT removed"),
            new PurgeStep(
                    "user_records",
                    "name IN $users AND removed AND (email != '' OR timezone != 'UTC')",
                    "email = '', timezone = 'UTC'"));

    /** The tables that a purge leaves as they are, each with the reason. */
    static final Map<String, String> KEPT = Map.of(
            "token_usage", "has only counts, which budgets and bills are made from",
            "schedule_soon", "has only ids and times, for half an hour",
            "checkpoints", "has only the server's own positions",
            "leases", "is about servers",
            "token_uses", "has only the ids of tokens, and times",
            "org_webhooks", "is about orgs",
            "schema_migrations", "is about the schema",
            "purges", "is the record of the purge",
            "purge_keys", "has only ids");

    private PurgeTables() {}

    static List<String> changed() {
        return STEPS.stream().map(PurgeStep::table).distinct().toList();
    }

    /** Replaces the placeholders with parameters and subqueries. */
    static String expand(String sql) {
        String keys = "(SELECT key FROM " + Database.NAME
                + ".purge_keys WHERE purge IN {purges:Array(String)} AND kind = '%s')";
        return sql.replace("$users", "{users:Array(String)}")
                .replace("$owners", "{owners:Array(String)}")
                .replace("$tasks", keys.formatted("task"))
                .replace("$threads", keys.formatted("thread"))
                .replace("$runs", keys.formatted("run"));
    }

    private static PurgeStep delete(String table, String condition) {
        return new PurgeStep(table, condition, "");
    }
}
