package dev.tickhouse.run.store;

import dev.tickhouse.access.Caller;
import dev.tickhouse.route.Reason;
import dev.tickhouse.run.Run;
import dev.tickhouse.support.Text;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Which runs to find. An empty string or list does not filter.
 *
 * @param cause the id of a group of failures, as {@link RunSearch#causes} gives it
 * @param text what the task's name, the error or the output holds, in any letter case
 * @param from the earliest slot
 * @param to the slots are before this
 */
public record RunFilter(
        List<String> statuses,
        List<String> reasons,
        String trigger,
        String taskId,
        String owner,
        String cause,
        String text,
        @Nullable Instant from,
        @Nullable Instant to) {

    /** The error without its numbers and ids, so that failures which differ only in those fall together. */
    private static final String ERROR_PATTERN =
            "replaceRegexpAll(leftUTF8(error, 160), '[0-9A-Z]{26}|[0-9a-f-]{16,}|[0-9]{4,}|\\\\b[0-9]{1,2}\\\\b', '#')";

    static final String CAUSE = "lower(hex(cityHash64(toString(reason), " + ERROR_PATTERN + ")))";

    /** The condition on a row of {@code run_log}, but for its time. It has only the parts that filter, so that it reads few columns. */
    String sql(Caller caller) {
        Map<String, Boolean> parts = new LinkedHashMap<>();
        parts.put(caller.reachSql(), true);
        parts.put("status IN {statuses:Array(String)}", !statuses.isEmpty());
        parts.put("reason IN {reasons:Array(String)}", !reasons.isEmpty());
        parts.put("trigger = {trigger:String}", !trigger.isEmpty());
        parts.put("task_id = {task:String}", !taskId.isEmpty());
        parts.put("owner = {owner:String}", !owner.isEmpty());
        parts.put(
                "startsWith(task_name, {namespace:String})", !caller.namespace().isEmpty());
        parts.put("reason != '' AND " + CAUSE + " = {cause:String}", !cause.isEmpty());
        // The search for ASCII is several times as fast.
        String find = text.chars().allMatch(c -> c < 128) ? "positionCaseInsensitive" : "positionCaseInsensitiveUTF8";
        parts.put(
                "(%1$s(task_name, {name:String}) > 0 OR %1$s(error, {text:String}) > 0 OR %1$s(output, {text:String}) > 0)"
                        .formatted(find),
                !text.isEmpty());
        return parts.entrySet().stream()
                .filter(Map.Entry::getValue)
                .map(Map.Entry::getKey)
                .collect(Collectors.joining(" AND "));
    }

    Map<String, Object> parameters(Caller caller) {
        Map<String, Object> parameters = caller.reachParameters();
        parameters.putAll(
                Map.of("statuses", statuses, "reasons", reasons, "trigger", trigger, "task", taskId, "owner", owner));
        parameters.putAll(
                Map.of("namespace", caller.namespace(), "cause", cause, "text", text, "name", text.replace(' ', '_')));
        return parameters;
    }

    /** Whether the latest state of a run passes, when an earlier one did. */
    boolean stillPasses(Run run) {
        Reason reason = run.outcome().reason();
        return (statuses.isEmpty() || statuses.contains(Text.wire(run.status())))
                && (reasons.isEmpty() || (reason != null && reasons.contains(reason.wire())))
                && (cause.isEmpty() || reason != null);
    }
}
