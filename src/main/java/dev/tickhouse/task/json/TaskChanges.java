package dev.tickhouse.task.json;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Change;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Redaction;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskState;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Describes a write of a task for the change log, without the secrets that a task may hold. */
public final class TaskChanges {
    private TaskChanges() {}

    /** Empty for a write that only counts runs or flags a fault. */
    public static Optional<Change> of(@Nullable Task before, Task after) {
        Change.ChangeTarget target =
                new Change.ChangeTarget("task", after.id(), after.name(), after.owner(), after.org());
        if (before == null) {
            return Optional.of(new Change(
                    "create", target, Json.object(), hidden(TaskDefinition.changed(after)), after.revision()));
        }
        if (after.deleted()) {
            return Optional.of(new Change(
                    "delete", target, hidden(TaskDefinition.changed(before)), Json.object(), after.revision()));
        }
        boolean broke =
                after.status().state() == TaskState.BROKEN && before.status().state() != TaskState.BROKEN;
        if (before.revision() == after.revision() && !broke) {
            return Optional.empty();
        }
        Change change = Change.between("update", target, fields(before), fields(after));
        boolean onlyState = change.after()
                .propertyStream()
                .allMatch(field -> Set.of("enabled", "paused_until").contains(field.getKey()));
        String action =
                broke ? "break" : !onlyState ? "update" : after.status().state().enabled() ? "resume" : "pause";
        return Optional.of(new Change(
                action, target, hidden(change.before()), hidden(change.after()), broke ? 0 : after.revision()));
    }

    private static ObjectNode fields(Task task) {
        return TaskDefinition.full(task)
                .put("paused_until", Json.instant(task.status().pausedUntil()));
    }

    private static ObjectNode hidden(ObjectNode fields) {
        for (String name : List.of("config", "notification_targets", "metadata")) {
            if (fields.has(name)) {
                fields.set(name, Redaction.STRICT.apply(fields.get(name)));
            }
        }
        return fields;
    }
}
