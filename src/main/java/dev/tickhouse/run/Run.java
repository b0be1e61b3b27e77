package dev.tickhouse.run;

import dev.tickhouse.route.Reason;
import dev.tickhouse.route.Report;
import dev.tickhouse.task.Task;
import dev.tickhouse.trigger.Fire;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One state of a run.
 *
 * @param revision the task's revision when the latest attempt started
 * @param outcome that of the latest attempt, so a run that waits for a retry shows why
 * @param attempt how many attempts have started
 * @param startedAt the start of the latest attempt
 * @param trace the spans of the attempts that have ended, as {@link RunTrace} keeps them; empty in a list of runs
 */
public record Run(
        Fire fire,
        RunOrigin origin,
        int revision,
        RunStatus status,
        Outcome outcome,
        int attempt,
        @Nullable Instant retryAt,
        @Nullable Instant startedAt,
        @Nullable Instant finishedAt,
        String trace) {

    /** The task's name and whose it is. */
    public record RunOrigin(String taskName, String owner, String org) {}

    private static final Outcome NONE = Outcome.success(Report.EMPTY);

    public static Run queued(Task task, Fire fire) {
        return new Run(fire, originOf(task), task.revision(), RunStatus.QUEUED, NONE, 0, null, null, null, "");
    }

    public String id() {
        return fire.id();
    }

    public String taskId() {
        return fire.taskId();
    }

    public Report report() {
        return outcome.report();
    }

    /** Whether its schedule or its stream started it, as opposed to a manual run or a backfill. */
    public boolean scheduled() {
        return fire.trigger().automatic();
    }

    public Run started(Task task, Instant now) {
        long spent = report().tokenCount();
        Outcome fresh = spent == 0 ? NONE : Outcome.success(new Report("", false, "", "", spent, Map.of()));
        return new Run(
                fire,
                originOf(task),
                task.revision(),
                become(RunStatus.RUNNING),
                fresh,
                attempt + 1,
                null,
                now,
                null,
                trace);
    }

    /** The same attempt, made by a later revision of the task. */
    public Run by(Task task) {
        return new Run(
                fire, originOf(task), task.revision(), status, outcome, attempt, retryAt, startedAt, finishedAt, trace);
    }

    public Run retrying(Outcome failure, Instant now, Instant at) {
        return new Run(
                fire,
                origin,
                revision,
                become(RunStatus.QUEUED),
                failure.traced(""),
                attempt,
                at,
                startedAt,
                null,
                RunTrace.retried(this, failure, now));
    }

    public Run ended(Outcome last, Instant now) {
        return new Run(
                fire,
                origin,
                revision,
                become(statusFor(last.reason())),
                last.traced(""),
                attempt,
                null,
                startedAt,
                now,
                RunTrace.with(trace, last));
    }

    private RunStatus statusFor(@Nullable Reason reason) {
        if (reason == null) {
            return RunStatus.SUCCEEDED;
        }
        return switch (reason.effect()) {
            // A run that has had an attempt was not skipped; it only loses its retry.
            case SKIP -> status == RunStatus.QUEUED && attempt > 0 ? RunStatus.CANCELLED : RunStatus.SKIPPED;
            case CANCEL -> RunStatus.CANCELLED;
            case SUCCEED -> RunStatus.SUCCEEDED;
            case RETRY, FAIL -> reason == Reason.TIMEOUT ? RunStatus.TIMED_OUT : RunStatus.FAILED;
        };
    }

    private RunStatus become(RunStatus next) {
        if (!status.mayBecome(next)) {
            throw new IllegalStateException("run " + id() + " cannot go from " + status + " to " + next);
        }
        return next;
    }

    private static RunOrigin originOf(Task task) {
        return new RunOrigin(task.name(), task.owner(), task.org());
    }
}
