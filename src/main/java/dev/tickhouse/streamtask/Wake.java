package dev.tickhouse.streamtask;

import dev.tickhouse.route.Reason;
import dev.tickhouse.run.Run;
import dev.tickhouse.task.NextSlot;
import dev.tickhouse.task.Slots;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskState;
import dev.tickhouse.trigger.Trigger;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the slots at which rows wake a task. A task has one wake at a time: the next is set once that one's run has
 * taken its rows, or has ended without. Guarded by the lock of {@link Watches}.
 */
final class Wake {
    /** A slot this close may be firing already, so a debounce no longer moves it. */
    private static final Duration TOO_LATE_TO_MOVE = Duration.ofMillis(250);

    /** A wake that has had no run for this long after it was due is set again. */
    private static final Duration LOST_AFTER = Duration.ofSeconds(20);

    private @Nullable Instant slot;
    private boolean open;
    private boolean hasRun;

    /** For a new schedule revision, which has made any earlier wake stale. */
    void reset() {
        slot = null;
        open = false;
    }

    /** Goes on from the task's row in {@code schedule}. */
    void restore(Task task, NextSlot row) {
        if (row.scheduleRevision() == task.status().scheduleRevision() && !row.equals(NextSlot.first(task))) {
            slot = row.slot();
            open = row.dueAt() != null;
        }
    }

    /** The row to write for rows that are ready at {@code settledAt}, unless the wake that is set will do. */
    Optional<NextSlot> plan(Task task, Instant settledAt, Duration minInterval, Instant now) {
        Instant first = task.status().firstSlot();
        if (!task.spec().wakesOnRows() || task.status().state() != TaskState.ACTIVE || first == null) {
            return Optional.empty();
        }
        Instant last = slot;
        Instant wanted = Collections.max(List.of(
                settledAt.isAfter(now) && !task.spec().on().debounce().isZero()
                        ? secondAfter(settledAt)
                        : now.truncatedTo(ChronoUnit.SECONDS),
                first.plusSeconds(1),
                Objects.requireNonNullElse(task.policies().startAt(), first)));
        if (last != null && open && !isLost(task, last, now)) {
            if (!last.isAfter(now.plus(TOO_LATE_TO_MOVE)) || !wanted.isAfter(last)) {
                return Optional.empty();
            }
        } else if (last != null) {
            wanted = Collections.max(List.of(wanted, last.plusSeconds(Math.max(1, minInterval.toSeconds()))));
        }
        if (task.slots().withinEnd(wanted) == null) {
            return Optional.empty();
        }
        slot = wanted;
        open = true;
        hasRun = false;
        return Optional.of(NextSlot.of(task, wanted));
    }

    /** Notes a stored state of one of the task's runs. */
    void observe(Run run) {
        Reason reason = run.outcome().reason();
        // After these, another wake would only be skipped too, so it waits as a lost one does.
        if (isOwn(run) && reason != Reason.MAX_RUNS && reason != Reason.QUEUE_FULL && reason != Reason.OVER_LIMIT) {
            hasRun = true;
            open &= !run.status().isFinal();
        }
    }

    void tookRows(Run run) {
        open &= !isOwn(run);
    }

    private boolean isOwn(Run run) {
        return run.fire().trigger() == Trigger.STREAM
                && run.fire().scheduledFor().equals(slot);
    }

    private boolean isLost(Task task, Instant last, Instant now) {
        return !hasRun && now.isAfter(Slots.dueAt(task, last).plus(LOST_AFTER));
    }

    private static Instant secondAfter(Instant time) {
        return time.truncatedTo(ChronoUnit.SECONDS).plusSeconds(1);
    }
}
