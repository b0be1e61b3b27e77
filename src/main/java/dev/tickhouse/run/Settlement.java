package dev.tickhouse.run;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.event.Event;
import dev.tickhouse.route.Reason;
import dev.tickhouse.schedule.After;
import dev.tickhouse.schedule.Once;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.Policies;
import dev.tickhouse.task.Slots;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskState;
import dev.tickhouse.task.TaskStatus;
import dev.tickhouse.trigger.Fire;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Applies a finished run to its task: circuit breaker, run count, completion and {@code @after}'s next slot. Pure. */
public final class Settlement {
    /** The task afterwards, which is the same object if nothing changed, and what its owner is to be told. */
    public record Result(Task task, List<Event> notices) {}

    /** The skips of a run that looked at its rows without a fault. */
    private static final Set<Reason> NOTHING_TO_DO =
            EnumSet.of(Reason.NO_ROWS, Reason.UNCHANGED, Reason.PENDING, Reason.STILL_FIRING);

    /** A day, less what a change of the clocks or an interval such as 23h takes from it. */
    private static final Duration ABOUT_A_DAY = Duration.ofHours(20);

    private Settlement() {}

    /** {@code idle} says that the task has no unfinished run. Settling a run a second time changes nothing. */
    public static Result settle(Task before, StoredRun finished, boolean idle, Instant now) {
        Run run = finished.run();
        if (before.deleted() || finished.version() <= before.tally().settledVersion()) {
            return new Result(before, List.of());
        }
        if (run.status() == RunStatus.SUCCEEDED && successLeavesAlone(before, run.fire())) {
            return new Result(before, List.of());
        }
        boolean ownSlot = run.scheduled() && !run.fire().staleFor(before);
        int failures = ownSlot
                ? failuresAfter(run, before.tally().failures())
                : before.tally().failures();
        boolean counts = run.scheduled()
                && before.policies().maxRuns() > 0
                && run.attempt() > 0
                && run.status() != RunStatus.SKIPPED;
        Task.Tally tally = new Task.Tally(failures, before.tally().runCount() + (counts ? 1 : 0), finished.version());
        Task tallied = before.with(tally);

        boolean failed = ownSlot && run.status().isFailure();
        TaskStatus status = statusAfter(tallied, run, failed, ownSlot, idle, now);
        Task after = tallied.with(status);
        Optional<Event> notice = notice(before, after, run, failed)
                .map(event -> event.withMetadata(before.spec().options().metadata()));
        if (!counts && failures == before.tally().failures() && status.equals(before.status()) && notice.isEmpty()) {
            return new Result(before, List.of());
        }
        return new Result(after, notice.stream().toList());
    }

    /** Whether a successful run of the fire leaves the task unchanged, which is the common case. */
    private static boolean successLeavesAlone(Task task, Fire fire) {
        try {
            return task.tally().failures() == 0
                    && task.policies().maxRuns() == 0
                    && (task.spec().wakesOnRows() || task.slots().after(fire.lastSlot()) != null);
        } catch (IllegalArgumentException unreadable) {
            return false;
        }
    }

    private static int failuresAfter(Run run, int failures) {
        if (run.status() == RunStatus.SUCCEEDED || hadNothingToDo(run)) {
            return 0;
        }
        return run.status().isFailure() ? failures + 1 : failures;
    }

    private static TaskStatus statusAfter(
            Task task, Run run, boolean failed, boolean ownSlot, boolean idle, Instant now) {
        TaskStatus status = task.status();
        if (status.state() != TaskState.ACTIVE) {
            return status;
        }
        if (failed && reached(task, task.policies().breakAfter())) {
            return status.stopped(TaskState.BROKEN);
        }
        if (task.hasSpent(0)) {
            return status.stopped(TaskState.COMPLETED);
        }
        if (task.spec().wakesOnRows()) {
            return status;
        }
        Slots slots;
        try {
            slots = task.slots();
        } catch (IllegalArgumentException unreadable) {
            return status;
        }
        if (slots.schedule() instanceof After after) {
            boolean moves = idle && (ownSlot || run.attempt() > 0);
            return moves ? status.armed(slots.afterRun(after, requireNonNull(run.finishedAt()), now)) : status;
        }
        Instant slot = run.fire().lastSlot();
        return ownSlot && !slot.isAfter(now) && slots.after(slot) == null ? status.exhausted() : status;
    }

    private static Optional<Event> notice(Task before, Task after, Run run, boolean failed) {
        int failures = after.tally().failures();
        String streak = "%s has failed %s (%s)"
                .formatted(after.name(), failures == 1 ? "once" : failures + " times in a row", cause(run));
        ObjectNode more = Json.object().put("consecutive_failures", failures).put("error", cause(run));
        TaskState state = after.status().state();
        boolean stopped = state != before.status().state();
        if (stopped && state == TaskState.BROKEN) {
            return Optional.of(RunEvents.message(
                    run, Event.BROKEN, "error", streak + " and is stopped. Fix it, then resume it.", more));
        }
        if (lostOneShot(after, run) || (stopped && (failed || run.fire().missed()))) {
            String text = "%s was due for the last time at %s, and gave no result (%s)."
                    .formatted(after.name(), run.fire().lastSlot(), cause(run));
            return Optional.of(RunEvents.message(run, Event.WARNING, "warning", text, more));
        }
        if (failed && reached(after, warnAfter(after))) {
            int breakAfter = after.policies().breakAfter();
            String text = streak + (breakAfter == 0 ? "." : ". It will be stopped at " + breakAfter + ".");
            return Optional.of(RunEvents.message(run, Event.WARNING, "warning", text, more));
        }
        return Optional.empty();
    }

    /** With slots a day apart the default would warn days late. A task that has chosen another number keeps it. */
    private static int warnAfter(Task task) {
        int chosen = task.policies().warnAfter();
        if (chosen != Policies.DEFAULT.warnAfter() || task.spec().wakesOnRows()) {
            return chosen;
        }
        try {
            return task.slots().schedule().shortestGap().compareTo(ABOUT_A_DAY) >= 0 ? 1 : chosen;
        } catch (IllegalArgumentException unreadable) {
            return chosen;
        }
    }

    /** Goes by the slot and not by the task's state, which a pause, an edit or the reconciler may have changed first. */
    private static boolean lostOneShot(Task task, Run run) {
        Reason reason = run.outcome().reason();
        if (!run.scheduled()
                || run.status() == RunStatus.SUCCEEDED
                || reason == Reason.CANCELLED
                || hadNothingToDo(run)) {
            return false;
        }
        try {
            return task.slots().schedule() instanceof Once once
                    && once.at().equals(run.fire().scheduledFor());
        } catch (IllegalArgumentException unreadable) {
            return false;
        }
    }

    private static boolean hadNothingToDo(Run run) {
        return NOTHING_TO_DO.contains(run.outcome().reason());
    }

    private static boolean reached(Task task, int threshold) {
        return threshold > 0 && task.tally().failures() >= threshold;
    }

    public static String cause(Run run) {
        Reason reason = run.outcome().reason();
        String error = Text.abbreviate(run.outcome().error(), 300);
        return reason == null ? "" : reason.wire() + (error.isEmpty() ? "" : ": " + error);
    }
}
