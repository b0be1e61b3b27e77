package dev.tickhouse.task;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.event.Event;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Ulid;
import java.time.Instant;

/** A warning to a task's owner that is about no one run. */
public final class TaskWarning {
    private TaskWarning() {}

    public static Event of(Task task, String source, String reason, String text, Instant now) {
        ObjectNode payload = Json.object()
                .put("task_name", task.name())
                .put("task_id", task.id())
                .put("text", text)
                .put("session_id", task.sessionId())
                .put("reason", reason);
        return new Event(
                        Ulid.next(now),
                        now,
                        Event.WARNING,
                        source,
                        "warning",
                        payload.toString(),
                        Event.BROADCAST,
                        task.owner(),
                        task.org())
                .withMetadata(task.spec().options().metadata());
    }
}
