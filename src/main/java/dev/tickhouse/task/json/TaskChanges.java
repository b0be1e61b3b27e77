package dev.tickhouse.task.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.tickhouse.access.Change;
import dev.tickhouse.support.Json;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskState;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Describes a write of a task for the change log, without the secrets that a task may hold. */
public final class TaskChanges {
    private static final Pattern SECRET_NAME = Pattern.compile(
            "(?i).*(passw|secret|credential|authorization|cookie|signature|api.?key|private.?key|token$|^key$).*");
    private static final Pattern URL = Pattern.compile("(?i)\\b(https?://)(?:[^/@\\s]*+@)?([^/?#\\s]++)([/?#]\\S++)?");

    /** How many levels of a config are kept, so that the record can always be read back. */
    private static final int MAX_DEPTH = 24;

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

    /** The path and the query of a URL may be a key, as those of a Slack webhook are. */
    private static ObjectNode hidden(ObjectNode fields) {
        for (String name : List.of("config", "notification_targets", "metadata")) {
            if (fields.has(name)) {
                fields.set(name, hidden(name, fields.get(name), 0));
            }
        }
        return fields;
    }

    private static JsonNode hidden(String name, JsonNode value, int depth) {
        if (depth > MAX_DEPTH || (value.isTextual() && SECRET_NAME.matcher(name).matches())) {
            return TextNode.valueOf("[hidden]");
        }
        if (value.isObject()) {
            ObjectNode copy = Json.object();
            value.forEachEntry(
                    (key, field) -> copy.set(key, hidden(name.equals("headers") ? "secret" : key, field, depth + 1)));
            return copy;
        }
        if (value.isArray()) {
            return Json.array()
                    .addAll(value.valueStream()
                            .map(item -> hidden(name, item, depth + 1))
                            .toList());
        }
        return value.isTextual()
                ? TextNode.valueOf(URL.matcher(value.asText())
                        .replaceAll(url -> Matcher.quoteReplacement(
                                url.group(1) + url.group(2) + (url.group(3) == null ? "" : "/…"))))
                : value;
    }
}
