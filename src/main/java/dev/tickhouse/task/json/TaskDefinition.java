package dev.tickhouse.task.json;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.route.Routes;
import dev.tickhouse.schedule.After;
import dev.tickhouse.schedule.Every;
import dev.tickhouse.schedule.Once;
import dev.tickhouse.schedule.Schedule;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.task.Policies;
import dev.tickhouse.task.PolicyJson;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskNames;
import dev.tickhouse.task.TaskOptions;
import dev.tickhouse.task.TaskQuery;
import dev.tickhouse.task.TaskStream;
import dev.tickhouse.task.TaskView;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/** Converts tasks to and from the definitions in a task file, which hold only the fields that an owner sets. */
public final class TaskDefinition {
    private static final ObjectNode DEFAULTS = defaults();

    private TaskDefinition() {}

    /** Every field that can be written. */
    static ObjectNode full(Task task) {
        return TaskJson.of(new TaskView(task, null)).retain(TaskInput.FIELDS);
    }

    /** Those that differ from their defaults. */
    static ObjectNode changed(Task task) {
        return Json.without(full(task), DEFAULTS);
    }

    /** The fewest fields that give this task when {@code reader} applies them. The zone is always among them. */
    public static ObjectNode brief(Task task, Caller reader) {
        ObjectNode json = changed(task);
        String title = task.spec().displayName();
        if (title.length() <= TaskNames.MAX_LENGTH
                && TaskNames.stored(title, reader.agent()).equals(task.name())) {
            json.put("name", title).remove("display_name");
        }
        if (task.owner().equals(reader.name())) {
            json.remove("owner");
        }
        // One option can change what leaving out another means.
        TaskOptions options = task.spec().options();
        return TaskOptions.DEFAULT.patch(Fields.of(json, "{}")).equals(options) ? json : json.setAll(options.toJson());
    }

    /** The patch that makes {@code task} what {@code wanted} says, with every field that it leaves out at its default. */
    public static Fields replacing(Task task, ObjectNode wanted, ZoneId ownerZone) {
        ObjectNode patch = Json.object();
        TaskInput.FIELDS.forEach(patch::putNull);
        patch.setAll(wanted);
        Fields fields = Fields.of(patch, "{}");
        if (fields.node("display_name") == null) {
            patch.set("display_name", wanted.get("name"));
        }
        if (fields.node("enabled") == null) {
            patch.put("enabled", true);
        }
        Optional.ofNullable(fields.text("schedule", "every day at 8am"))
                .flatMap(text -> ScheduleInput.asFirstRead(text, ScheduleInput.zone(fields, ownerZone), task))
                .ifPresent(parsed -> {
                    // An earlier release stored every one-shot as an instant.
                    boolean same = parsed.schedule() instanceof Once
                            && parsed.schedule().equals(task.slots().schedule());
                    patch.put("schedule", same ? task.spec().schedule() : parsed.stored())
                            .put("timezone", parsed.zone().getId());
                });
        return Fields.of(patch.put("name", task.name()), "{}");
    }

    /** Gives a task the moment that its schedule was read at, which a paused one would not have. An interval needs none. */
    public static Task anchored(Task task, Instant now) {
        return task.status().anchor() == null && !isInterval(task)
                ? task.with(task.status().withAnchor(now.truncatedTo(ChronoUnit.SECONDS)))
                : task;
    }

    /** {@code {field: {from, to}}} for each field that differs. */
    public static ObjectNode differences(Task before, Task after) {
        ObjectNode earlier = full(before);
        ObjectNode changes = Json.object();
        Json.without(full(after), earlier)
                .forEachEntry((name, value) -> changes.putObject(name)
                        .<ObjectNode>set("from", earlier.get(name))
                        .set("to", value));
        return changes;
    }

    private static boolean isInterval(Task task) {
        try {
            Schedule schedule = task.slots().schedule();
            return schedule instanceof Every || schedule instanceof After;
        } catch (IllegalArgumentException unreadable) {
            return false;
        }
    }

    private static ObjectNode defaults() {
        ObjectNode json = Json.object()
                .put("description", "")
                .putNull("prompt")
                .putNull("schedule")
                .putNull(TaskStream.FIELD)
                .put("route_id", Routes.AGENT)
                .put("enabled", true);
        json.putObject("config");
        json.setAll(TaskQuery.NONE.toJson());
        json.setAll(TaskOptions.DEFAULT.toJson());
        return json.setAll(PolicyJson.write(Policies.DEFAULT));
    }
}
