package dev.tickhouse.run;

import dev.tickhouse.route.Reason;
import dev.tickhouse.task.Policies;
import dev.tickhouse.task.Task;
import dev.tickhouse.trigger.Fire;
import dev.tickhouse.trigger.Trigger;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides whether a fire starts, waits, replaces other runs or is skipped, by its task's policies. Pure. */
public sealed interface Admission {
    /** How many runs of a task may wait under {@code overlap: queue}, or be unfinished under {@code allow}. */
    int MAX_QUEUE = 100;

    /** The same for catch-ups and backfills, which come up to a thousand at a time. */
    int MAX_BACKLOG = 2_000;

    record Start() implements Admission {}

    /** Starts when the task's earlier runs have ended. */
    record Wait() implements Admission {}

    /** Starts, and cancels the task's earlier runs. */
    record Replace() implements Admission {}

    record Skip(Reason reason) implements Admission {}

    /**
     * Decides for a task with {@code unfinished} runs, and {@code uncounted} scheduled ones that are not yet in its
     * tally.
     */
    static Admission decide(Task task, Fire fire, int unfinished, int uncounted) {
        if (fire.missed()) {
            return new Skip(fire.input().isEmpty() ? Reason.MISSED : Reason.OVER_LIMIT);
        }
        Optional<Reason> stale = staleness(task, fire);
        if (stale.isPresent()) {
            return new Skip(stale.get());
        }
        boolean scheduled = fire.trigger().automatic();
        if (scheduled && task.hasSpent(uncounted)) {
            return new Skip(Reason.MAX_RUNS);
        }
        if (unfinished == 0) {
            return new Start();
        }
        if (fire.waits()) {
            return unfinished < MAX_BACKLOG ? new Wait() : new Skip(Reason.QUEUE_FULL);
        }
        if (scheduled && task.followsRuns()) {
            // The run in progress will set the next slot when it ends.
            return new Skip(Reason.OVERLAP);
        }
        Policies.Overlap overlap = task.policies().overlap();
        // A wake takes the rows that have come by the time it starts. Replacing a run would lose the rows that it took.
        boolean keepsRows = task.spec().on().present()
                && (overlap == Policies.Overlap.REPLACE
                        || (overlap == Policies.Overlap.SKIP && fire.trigger() == Trigger.STREAM));
        return switch (keepsRows ? Policies.Overlap.QUEUE : overlap) {
            case SKIP -> new Skip(Reason.OVERLAP);
            case QUEUE -> unfinished <= MAX_QUEUE ? new Wait() : new Skip(Reason.QUEUE_FULL);
            case ALLOW -> unfinished < MAX_QUEUE ? new Start() : new Skip(Reason.QUEUE_FULL);
            case REPLACE -> new Replace();
        };
    }

    /** The same for a run. Once it has started it may hold a stream's rows, and then only a delete takes its attempts away. */
    static Optional<Reason> staleness(@Nullable Task task, Run run) {
        boolean holdsRows = task != null && !task.deleted() && task.spec().on().present() && run.attempt() > 0;
        return holdsRows ? Optional.empty() : staleness(task, run.fire());
    }

    /** Why the fire may no longer start, if the task has changed under it. */
    static Optional<Reason> staleness(@Nullable Task task, Fire fire) {
        if (task == null || task.deleted()) {
            return Optional.of(Reason.DELETED);
        }
        if (!fire.staleFor(task)) {
            return Optional.empty();
        }
        if (!task.status().state().enabled()) {
            return Optional.of(Reason.PAUSED);
        }
        return Optional.of(task.hasSpent(0) ? Reason.MAX_RUNS : Reason.SUPERSEDED);
    }
}
