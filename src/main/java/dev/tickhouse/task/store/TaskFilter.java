package dev.tickhouse.task.store;

import dev.tickhouse.access.Caller;
import dev.tickhouse.support.Refusal;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/**
 * Which page of tasks to list. An empty string does not filter.
 *
 * @param search text that the name, display name or description holds, in any letter case
 * @param after the id of the last task on the page before
 * @param failing only the tasks whose last scheduled run failed, and those that are broken or orphans
 * @param sort a key of {@link #SORTS}, with a minus before it for the reverse; empty for the oldest first
 */
public record TaskFilter(
        String state,
        String owner,
        String routeId,
        String search,
        String after,
        int limit,
        boolean failing,
        String sort) {
    public static final List<String> STATES = List.of("active", "paused", "broken", "orphan", "completed");

    /** The SQL of each, over the view {@code tasks}. Tasks with no next run come last. */
    static final Map<String, String> SORTS = Map.of(
            "created_at", "id",
            "name", "lowerUTF8(display_name)",
            "updated_at", "updated_at",
            "failures", "consecutive_failures",
            "next_run_at",
                    "if(state = 'active', ifNull(due_at, toDateTime64('2299-01-01', 3, 'UTC')), toDateTime64('2299-01-01', 3, 'UTC'))");

    public TaskFilter {
        if (!state.isEmpty() && !STATES.contains(state)) {
            throw Refusal.invalid("state", Refusal.quote(state) + " is not one of " + String.join(", ", STATES));
        }
        if (!sort.isEmpty() && !SORTS.containsKey(sort.replaceFirst("^-", ""))) {
            throw Refusal.invalid(
                    "sort",
                    Refusal.quote(sort) + " is not one of " + String.join(", ", new TreeSet<>(SORTS.keySet()))
                            + ", with a minus before it for the reverse");
        }
    }

    public TaskFilter(String state, String owner, String routeId, String search, String after, int limit) {
        this(state, owner, routeId, search, after, limit, false, "");
    }

    /** The condition on the view {@code tasks}, but for the page. */
    String sql(Caller caller) {
        return """
                (%s) AND startsWith(name, {namespace:String})
                AND ({state:String} = '' OR state = {state:String})
                AND ({owner:String} = '' OR owner = {owner:String})
                AND ({route:String} = '' OR route_id = {route:String})
                AND ({search:String} = ''
                     OR positionCaseInsensitiveUTF8(concat(name, ' ', display_name, ' ', description), {search:String}) > 0)%s""".formatted(
                caller.reachSql(), failing ? " AND (consecutive_failures > 0 OR state IN ('broken', 'orphan'))" : "");
    }

    Map<String, Object> parameters(Caller caller) {
        Map<String, Object> parameters = caller.reachParameters();
        parameters.putAll(Map.of("after", after, "namespace", caller.namespace(), "state", state));
        parameters.putAll(Map.of("owner", owner, "route", routeId, "search", search));
        return parameters;
    }
}
