package dev.tickhouse.run;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.event.Event;
import dev.tickhouse.route.Reason;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.Task;
import java.time.Instant;
import java.util.List;

/** The events that a state of a run gives. Their ids derive from the run's, so a replay can tell which are stored. */
final class RunEvents {
    private static final String SOURCE = "executor";

    private RunEvents() {}

    static void addFor(Run run, List<Event> events) {
        if (run.status() == RunStatus.RUNNING) {
            events.add(started(run));
        } else if (run.status().isFinal()) {
            if (run.status() == RunStatus.SUCCEEDED && !run.report().silent()) {
                events.add(message(run, Event.NOTIFICATION, "info", run.report().output(), Json.object()));
            }
            events.add(done(run));
        }
    }

    static Event started(Run run) {
        ObjectNode payload =
                about(run).put("trigger", Text.wire(run.fire().trigger())).put("attempt", run.attempt());
        Instant at = requireNonNull(run.startedAt());
        return event(run, run.id() + "-started-" + run.attempt(), at, Event.RUN_STARTED, "info", payload, Event.STATUS);
    }

    static Event progress(Run run, ObjectNode fields, Instant now) {
        ObjectNode payload = fields.deepCopy().setAll(about(run));
        return event(run, Ulid.next(now), now, Event.RUN_PROGRESS, "info", payload, Event.STATUS);
    }

    /** Something for the owner to read about a finished run; at most one of each type. */
    static Event message(Run run, String type, String severity, String text, ObjectNode more) {
        ObjectNode payload = about(run)
                .put("text", text)
                .put("session_id", Task.sessionId(run.origin().taskName()))
                .setAll(more);
        String id = type.equals(Event.NOTIFICATION) ? run.id() : run.id() + "-" + type;
        return event(run, id, requireNonNull(run.finishedAt()), type, severity, payload, Event.BROADCAST);
    }

    private static Event done(Run run) {
        Reason reason = run.outcome().reason();
        ObjectNode payload =
                about(run).put("status", Text.wire(run.status())).put("reason", reason == null ? null : reason.wire());
        String severity = run.status().isFailure() ? "error" : "info";
        Instant at = requireNonNull(run.finishedAt());
        return event(run, run.id() + "-done", at, Event.RUN_DONE, severity, payload, Event.STATUS);
    }

    private static ObjectNode about(Run run) {
        return Json.object()
                .put("task_name", run.origin().taskName())
                .put("task_id", run.taskId())
                .put("run_id", run.id());
    }

    private static Event event(
            Run run, String id, Instant at, String type, String severity, ObjectNode payload, List<String> tags) {
        return new Event(
                id,
                at,
                type,
                SOURCE,
                severity,
                payload.toString(),
                tags,
                run.origin().owner(),
                run.origin().org());
    }
}
