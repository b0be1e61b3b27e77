package dev.tickhouse.task;

import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.schedule.After;
import dev.tickhouse.schedule.Cron;
import dev.tickhouse.schedule.Every;
import dev.tickhouse.schedule.Once;
import dev.tickhouse.schedule.Unscheduled;
import dev.tickhouse.support.Refusal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides a task's state and slots after a create or an edit. The caller stores the result. */
public final class Lifecycle {
    /** What is known of a task's past. Asked only when it matters, because each answer is a query. */
    public interface Past {
        /** The slot that the clock is waiting for. */
        Optional<Instant> pendingSlot();

        Optional<Instant> lastRunEnd();

        boolean hasOutcome(Instant slot);
    }

    private static final Past NO_PAST = new Past() {
        @Override
        public Optional<Instant> pendingSlot() {
            return Optional.empty();
        }

        @Override
        public Optional<Instant> lastRunEnd() {
            return Optional.empty();
        }

        @Override
        public boolean hasOutcome(Instant slot) {
            return false;
        }
    };

    private Lifecycle() {}

    public static Task create(String owner, String org, TaskSpec spec, boolean enabled, Instant now) {
        Task task = new Task(
                Partitions.newTaskId(owner, now), owner, org, spec, TaskStatus.NEW, Task.Tally.NONE, 1, 1, now, now);
        Task created =
                enabled ? arm(task, NO_PAST, now) : task.with(task.status().stopped(TaskState.PAUSED));
        if (created.status().state() == TaskState.COMPLETED) {
            throw Refusal.invalid(
                    spec.policies().endAt() == null ? "start_at" : "end_at",
                    "leaves the schedule no slot, so the task could never fire; it is now " + now);
        }
        return created;
    }

    /** Returns {@code task} itself if nothing changes. A null {@code enabled} leaves that as it is. */
    public static Task edit(Task task, TaskSpec spec, @Nullable Boolean enabled, Past past, Instant now) {
        TaskState state = task.status().state();
        boolean rescheduled = !spec.sameSchedule(task.spec());
        boolean enable = enabled != null ? enabled : state.enabled() || (state == TaskState.BROKEN && rescheduled);
        if (spec.equals(task.spec()) && enable == state.enabled()) {
            return task;
        }
        Task edited = task.edited(spec, now);
        if (rescheduled || (enable && !state.enabled())) {
            edited = edited.with(
                    new Task.Tally(0, task.tally().runCount(), task.tally().settledVersion()));
        }
        if (!sameInterval(task, edited)) {
            edited = edited.with(edited.status().withAnchor(null));
        }
        if (!enable) {
            return state.enabled() || rescheduled
                    ? edited.with(edited.status().paused(task.status().pausedUntil()))
                    : edited;
        }
        if (rescheduled || !state.enabled()) {
            return arm(edited, past, now);
        }
        // A wake that is set cannot be moved forward within its schedule revision.
        boolean sameDebounce = spec.on().debounce().equals(task.spec().on().debounce());
        return spec.policies().sameSlots(task.policies()) && sameDebounce ? edited : adjust(task, edited, past, now);
    }

    /** Gives a pause an end, or with null none. {@code edited} is {@code task} with the rest of the same edit. */
    public static Task pauseUntil(Task task, Task edited, @Nullable Instant until, Instant now) {
        Task revised = edited.revision() == task.revision() ? edited.edited(edited.spec(), now) : edited;
        return revised.with(revised.status()
                .paused(until == null ? null : until.plusNanos(999_999_999).truncatedTo(ChronoUnit.SECONDS)));
    }

    /** Resumes the task as of {@code until}, so that a slot at that very time fires. */
    public static Task endPause(Task task, Instant until, Past past, Instant now) {
        Task edited = task.edited(task.spec(), now)
                .with(new Task.Tally(0, task.tally().runCount(), task.tally().settledVersion()));
        return arm(edited, past, until.minusMillis(1));
    }

    public static Task delete(Task task, Instant now) {
        return task.edited(task.spec().withoutContent(), now).with(task.status().stopped(TaskState.DELETED));
    }

    /** Starts from now: time spent paused is not missed. A one-shot keeps its slot however late, so it cannot vanish. */
    private static Task arm(Task unanchored, Past past, Instant now) {
        Task task = unanchored.status().anchor() != null
                ? unanchored
                : unanchored.with(unanchored.status().withAnchor(now.truncatedTo(ChronoUnit.SECONDS)));
        Slots slots = task.slots();
        Instant first = switch (slots.schedule()) {
            case Cron _, Every _ -> slots.after(now);
            case After after -> slots.afterRun(after, past.lastRunEnd().orElse(now), now);
            case Unscheduled _ -> slots.withinEnd(now.truncatedTo(ChronoUnit.SECONDS));
            case Once once ->
                past.hasOutcome(once.at()) ? null : slots.after(once.at().minusSeconds(1));
        };
        return armAt(task, first);
    }

    /** For a change of end, jitter or run limit: the slot being waited for stays, even if it is due this moment. */
    private static Task adjust(Task before, Task task, Past past, Instant now) {
        boolean sameStart =
                Objects.equals(before.policies().startAt(), task.policies().startAt());
        Optional<Instant> pending = sameStart && !task.spec().wakesOnRows() ? past.pendingSlot() : Optional.empty();
        return pending.isPresent() ? armAt(task, task.slots().withinEnd(pending.get())) : arm(task, past, now);
    }

    private static Task armAt(Task task, @Nullable Instant first) {
        return task.with(task.status().armed(task.hasSpent(0) ? null : first));
    }

    /** Another spelling of the same interval, or another zone, is no reason to move its phase. */
    private static boolean sameInterval(Task before, Task after) {
        try {
            return before.slots().schedule().equals(after.slots().schedule());
        } catch (IllegalArgumentException unreadable) {
            return false;
        }
    }
}
