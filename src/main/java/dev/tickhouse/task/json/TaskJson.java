package dev.tickhouse.task.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.task.PolicyJson;
import dev.tickhouse.task.Slots;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskSpec;
import dev.tickhouse.task.TaskStream;
import dev.tickhouse.task.TaskView;
import java.time.Instant;
import java.util.Set;

/** A task as the API shows it. */
public final class TaskJson {
    /** The fields that only the server writes. */
    static final Set<String> DERIVED = Set.of(
            "id",
            "org",
            "system",
            "revision",
            "schedule_text",
            "state",
            "next_run_at",
            "next",
            "consecutive_failures",
            "created_at",
            "updated_at",
            "scheduled",
            "warnings",
            "schedule_error",
            "etag",
            TaskJson.PAUSED_UNTIL);

    /** It is shown with the state, and an edit of a paused task may set it. */
    public static final String PAUSED_UNTIL = "paused_until";

    private static final int SLOTS_SHOWN = 3;

    private TaskJson() {}

    public static ObjectNode of(TaskView view) {
        Task task = view.task();
        TaskSpec spec = task.spec();
        Instant slot = view.nextSlot();
        ObjectNode json = Json.object()
                .put("id", task.id())
                .put("name", spec.name())
                .put("display_name", spec.displayName())
                .put("description", spec.description())
                .put("owner", Json.orNull(task.owner()))
                .put("org", Json.orNull(task.org()))
                .put("system", task.system())
                .put("schedule", Json.orNull(spec.schedule()))
                .put("schedule_text", view.scheduleText())
                .put("timezone", spec.timezone())
                .put("prompt", Json.orNull(spec.prompt()))
                .put("route_id", spec.routeId());
        json.set("config", spec.configJson());
        json.put("enabled", task.status().state().enabled())
                .put("state", task.status().label())
                .put(
                        "next_run_at",
                        slot == null ? null : Slots.dueAt(task, slot).toString())
                .put(PAUSED_UNTIL, Json.instant(task.status().pausedUntil()))
                .put("consecutive_failures", task.tally().failures())
                .put("schedule_error", Json.orNull(task.status().scheduleError()))
                .put("revision", task.revision())
                .put("etag", task.etag())
                .put("created_at", task.createdAt().toString())
                .put("updated_at", task.updatedAt().toString());
        json.set(TaskStream.FIELD, spec.on().toJson());
        json.setAll(spec.query().toJson());
        json.setAll(spec.options().toJson());
        return json.setAll(PolicyJson.write(spec.policies()));
    }

    /** The answer to a write: the task, whether the database took its schedule, its next slots, and any warnings. */
    public static ObjectNode written(TaskView view, JsonNode request) {
        return of(view).put("scheduled", !view.task().status().orphan())
                .<ObjectNode>set("next", Json.instants(view.upcoming(SLOTS_SHOWN)))
                .set("warnings", ScheduleInput.warnings(view.task(), request));
    }

    /** The same, for a write that gave no schedule. */
    public static ObjectNode written(TaskView view) {
        return written(view, Json.object());
    }
}
