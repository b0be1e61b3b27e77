package dev.tickhouse.run;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.Report;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.trigger.Fire;

/** A run as the API shows it. */
public final class RunJson {
    private RunJson() {}

    public static ObjectNode of(Run run) {
        Fire fire = run.fire();
        Reason reason = run.outcome().reason();
        Report report = run.report();
        ObjectNode json = Json.object()
                .put("id", run.id())
                .put("task_id", run.taskId())
                .put("task_name", run.origin().taskName())
                .put("owner", Json.orNull(run.origin().owner()))
                .put("revision", run.revision())
                .put("retry_of", Json.orNull(fire.retryOf()))
                .put("trigger", Text.wire(fire.trigger()))
                .put("scheduled_for", fire.scheduledFor().toString())
                .put("last_slot", fire.lastSlot().toString())
                .put("slot_count", fire.slotCount())
                .put("started_at", Json.instant(run.startedAt()))
                .put("finished_at", Json.instant(run.finishedAt()))
                .put("status", Text.wire(run.status()))
                .put("reason", reason == null ? null : reason.wire())
                .put("error", Json.orNull(run.outcome().error()))
                .put("attempt", run.attempt())
                .put("retry_at", Json.instant(run.retryAt()))
                .put("output", Json.orNull(report.output()))
                .put("thread_id", Json.orNull(report.threadId()))
                .put("token_count", report.tokenCount());
        json.putRawValue("input", new RawValue(fire.input().isEmpty() || fire.missed() ? "null" : fire.input()));
        json.putRawValue("step_results", new RawValue(report.stepResults().isEmpty() ? "[]" : report.stepResults()));
        report.totals().forEach(json.putObject("totals")::put);
        return json;
    }
}
