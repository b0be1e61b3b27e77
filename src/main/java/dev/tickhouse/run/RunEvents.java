package dev.tickhouse.run;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.event.Event;
import dev.tickhouse.route.Reason;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.ReplyTo;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskOptions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds the events of a run. Their ids derive from the run's, so a replay can tell which are already stored. */
public final class RunEvents {

    private RunEvents() {}

    /** Adds the events of a run that has ended. {@code options} are those of its task. */
    public static void addEnd(Run run, TaskOptions options, List<Event> events) {
        boolean hasResult = run.status() == RunStatus.SUCCEEDED && !run.report().silent();
        if (hasResult && !options.replyTo().equals(ReplyTo.SILENT)) {
            events.add(notification(run, options.replyTo()).withMetadata(options.metadata()));
        }
        boolean reported = switch (options.outputMode()) {
            case STORE_ONLY -> false;
            case NOTIFY_ON_FAILURE -> run.status().isFailure();
            case NOTIFY_ALWAYS -> run.status().isFailure() || hasResult;
        };
        if (reported) {
            events.add(report(run, options).withMetadata(options.metadata()));
        }
        events.add(done(run).withMetadata(options.metadata()));
    }

    public static Event started(Run run) {
        StringBuilder payload = opening(run)
                .append(",\"trigger\":\"")
                .append(Text.wire(run.fire().trigger()))
                .append("\",\"attempt\":")
                .append(run.attempt());
        Instant at = requireNonNull(run.startedAt());
        return event(
                run,
                run.id() + "-started-" + run.attempt(),
                at,
                Event.RUN_STARTED,
                "info",
                payload.append('}'),
                Event.STATUS);
    }

    public static Event progress(Run run, ObjectNode fields, Instant now) {
        ObjectNode payload = Json.object().<ObjectNode>setAll(fields).setAll(about(run));
        return event(run, Ulid.next(now), now, Event.RUN_PROGRESS, "info", Json.text(payload), Event.STATUS);
    }

    /** A broadcast to the owner about a finished run; at most one of each type. */
    static Event message(Run run, String type, String severity, String text, ObjectNode more) {
        ObjectNode payload = about(run)
                .put("text", text)
                .put("session_id", Task.sessionId(run.origin().taskName()));
        payload.setAll(more);
        return event(
                run,
                run.id() + "-" + type,
                requireNonNull(run.finishedAt()),
                type,
                severity,
                payload.toString(),
                Event.BROADCAST);
    }

    private static Event notification(Run run, String replyTo) {
        StringBuilder payload = opening(run);
        put(payload, "text", run.report().output());
        put(payload, "session_id", Task.sessionId(run.origin().taskName()));
        Reason reason = run.outcome().reason();
        if (reason != null) {
            put(payload, "reason", reason.wire());
        }
        if (!replyTo.isEmpty()) {
            put(payload, "reply_to", replyTo);
        }
        List<String> tags = replyTo.isEmpty() ? Event.BROADCAST : Event.direct("task", replyTo);
        return event(
                run, run.id(), requireNonNull(run.finishedAt()), Event.NOTIFICATION, "info", payload.append('}'), tags);
    }

    /** Names the channels but not the targets, since a webhook's URL may hold a secret. */
    private static Event report(Run run, TaskOptions options) {
        Instant at = requireNonNull(run.finishedAt());
        Reason reason = run.outcome().reason();
        ObjectNode payload = about(run)
                .put("status", Text.wire(run.status()))
                .put(
                        "duration_ms",
                        Duration.between(Objects.requireNonNullElse(run.startedAt(), at), at)
                                .toMillis())
                .put("reason", reason == null ? null : reason.wire())
                .put(
                        "error",
                        reason == null || run.status() == RunStatus.SUCCEEDED
                                ? null
                                : Objects.requireNonNullElse(
                                        Json.orNull(run.outcome().error()), reason.wire()))
                .put("output", run.report().output())
                .put("thread_id", Json.orNull(run.report().threadId()));
        List<String> tags = Stream.concat(
                        Stream.of("task"), options.reportTargets().stream().map(target -> Text.wire(target.type())))
                .distinct()
                .toList();
        return event(
                run,
                run.id() + "-report",
                at,
                Event.REPORT,
                run.status() == RunStatus.SUCCEEDED ? "info" : "error",
                Json.text(payload),
                tags);
    }

    private static Event done(Run run) {
        Reason reason = run.outcome().reason();
        StringBuilder payload = opening(run);
        put(payload, "status", Text.wire(run.status()));
        put(payload, "reason", reason == null ? null : reason.wire());
        if (run.status().isFailure()) {
            put(payload, "error", Json.orNull(Text.abbreviate(run.outcome().error(), 600)));
        }
        String severity = run.status().isFailure() ? "error" : "info";
        Instant at = requireNonNull(run.finishedAt());
        return event(run, run.id() + "-done", at, Event.RUN_DONE, severity, payload.append('}'), Event.STATUS);
    }

    /** {@link #about} as unclosed JSON text. Every run has such events, and text is much cheaper than a tree. */
    private static StringBuilder opening(Run run) {
        StringBuilder json = new StringBuilder(256);
        put(json, "task_name", run.origin().taskName());
        put(json, "task_id", run.taskId());
        put(json, "run_id", run.id());
        return json;
    }

    private static void put(StringBuilder json, String name, @Nullable String value) {
        json.append(json.isEmpty() ? '{' : ',').append('"').append(name).append("\":");
        if (value == null) {
            json.append("null");
        } else {
            Json.quote(value, json);
        }
    }

    private static ObjectNode about(Run run) {
        return Json.object()
                .put("task_name", run.origin().taskName())
                .put("task_id", run.taskId())
                .put("run_id", run.id());
    }

    private static Event event(
            Run run, String id, Instant at, String type, String severity, CharSequence payload, List<String> tags) {
        return new Event(
                id,
                at,
                type,
                Event.EXECUTOR,
                severity,
                payload.toString(),
                tags,
                run.origin().owner(),
                run.origin().org());
    }
}
