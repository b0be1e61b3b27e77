package dev.tickhouse.task.reconcile;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.event.Event;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.route.Reason;
import dev.tickhouse.schedule.After;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.NextSlot;
import dev.tickhouse.task.Slots;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskState;
import dev.tickhouse.task.TaskStream;
import dev.tickhouse.task.store.ScheduleStore;
import dev.tickhouse.task.store.TaskParts;
import dev.tickhouse.task.store.TaskStore;
import dev.tickhouse.task.store.TaskWriter.TaskChange;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Repairs drift between the definitions, which are the source of truth, {@code schedule} and the views, and records a
 * {@code reconciled} event. Views are repaired under this object's lock, and tasks under their task locks.
 *
 * <p>A repair may move a task back to a slot that has fired. That is safe: a replayed trigger writes nothing.
 */
public final class Reconciler {
    private static final Logger LOG = LoggerFactory.getLogger(Reconciler.class);
    private static final Duration TOMBSTONE_LIFE = Duration.ofDays(7);
    private static final int GROUP = 2_000;

    private final TaskParts parts;
    private final TaskStore tasks;
    private final ClockView clockView;
    private final EventLog events;

    public Reconciler(TaskParts parts, ClockView clockView, EventLog events) {
        this.parts = parts;
        this.tasks = parts.tasks();
        this.clockView = clockView;
        this.events = events;
    }

    /** Recreates missing views and checks the UDF. Cheap enough to run every few seconds. */
    public synchronized void repairClock() {
        if (!clockView.probeUdf() || !tasks.owned().leads() || clockView.inOrder()) {
            return;
        }
        List<String> views = clockView.repair();
        record("created_views", views);
        ClockView.ClockStatus reading = clockView.read();
        if (reading.fault() != null || reading.age() == null) {
            clockView.refreshNow();
            clockView.awaitTick();
        }
    }

    /** As {@link #repairClock}, for a write that succeeds even if the clock cannot be repaired. */
    public void retryClock() {
        try {
            repairClock();
        } catch (DatabaseException e) {
            if (!e.answered()) {
                throw e;
            }
            LOG.debug("The clock was not repaired", e);
        }
    }

    /** Flags the tasks that cannot fire, and clears the flag of those that can again. */
    public void repairFlags() {
        List<String> candidates = tasks.flaggedOrUnroutable(parts.routes().ids());
        Set<String> withoutView = tasks.getAll(candidates).values().stream()
                .filter(task -> task.status().orphan()
                        && task.wantsView()
                        && tasks.owned().holds(task.id()))
                .map(Task::id)
                .filter(id -> parts.compiler().createView(id).isPresent())
                .collect(Collectors.toSet());
        inGroups(candidates.stream().filter(id -> !withoutView.contains(id)).toList(), ids -> {
            List<Task> before = List.copyOf(tasks.getAll(ids).values());
            List<Task> after = flagged(before);
            List<TaskChange> changes = IntStream.range(0, before.size())
                    .filter(i -> before.get(i).status().orphan()
                            != after.get(i).status().orphan())
                    .mapToObj(i -> new TaskChange(before.get(i), after.get(i)))
                    .toList();
            parts.writer().write(changes).stream()
                    .collect(Collectors.groupingBy(
                            task -> task.status().orphan() ? "flagged_orphans" : "adopted_orphans",
                            Collectors.mapping(Task::id, Collectors.toList())))
                    .forEach(this::record);
        });
    }

    /** Flags an active task as unable to fire, and returns it as it is then stored. */
    @CanIgnoreReturnValue
    public Optional<Task> flag(String taskId, String error) {
        return tasks.locked(
                List.of(taskId),
                () -> tasks.get(taskId).map(task -> {
                    if (task.status().state() != TaskState.ACTIVE
                            || task.status().orphan()) {
                        return task;
                    }
                    record("flagged_orphans", List.of(taskId));
                    return parts.writer()
                            .write(List.of(
                                    new TaskChange(task, task.with(task.status().withError(error)))))
                            .getFirst();
                }));
    }

    /** Makes the view of a stored SQL task, and flags the task if that fails. Call it under no task lock. */
    public Task withView(Task stored) {
        return stored.wantsView()
                ? parts.compiler()
                        .createView(stored.id())
                        .flatMap(error -> flag(stored.id(), error))
                        .orElse(stored)
                : stored;
    }

    /** Writes the correct {@code schedule} row for every active task, and removes or stops all other rows. */
    public void repairSchedule() {
        inGroups(parts.schedule().suspects(), this::repairRows);
        if (!overshot(parts.schedule().distant(1)).isEmpty()) {
            inGroups(parts.schedule().distant(Integer.MAX_VALUE), this::rearm);
        }
    }

    /** Removes the runs of deleted tasks, and in time the tombstones too. */
    public void sweep() {
        Instant now = parts.clock().instant();
        parts.runs().erase(tasks.deletedBefore(now));
        List<String> expired = tasks.deletedBefore(now.minus(TOMBSTONE_LIFE));
        parts.schedule().erase(expired);
        tasks.forget(expired);
    }

    /** The tasks, each with the schedule error that it has now. */
    public List<Task> flagged(List<Task> candidates) {
        boolean anyActive = candidates.stream().anyMatch(task -> task.status().state() == TaskState.ACTIVE);
        String clockFault =
                anyActive ? Objects.requireNonNullElse(clockView.read().fault(), "") : "";
        return candidates.stream()
                .map(task -> {
                    String error = task.status().state() == TaskState.ACTIVE
                            ? fault(task).orElse(clockFault)
                            : "";
                    return error.equals(task.status().scheduleError())
                            ? task
                            : task.with(task.status().withError(error));
                })
                .toList();
    }

    private Optional<String> fault(Task task) {
        if (parts.routes().find(task.spec().routeId()).isEmpty()) {
            return Optional.of(Reason.INVALID_ROUTE_ID.wire() + ": the route "
                    + task.spec().routeId() + " is not installed");
        }
        return unreadable(task);
    }

    private static Optional<String> unreadable(Task task) {
        try {
            var _ = task.slots();
            var _ = TaskStream.read(task.spec().on().toJson());
            return Optional.empty();
        } catch (Refusal e) {
            return Optional.of("the stored condition cannot be read: " + e.getMessage());
        } catch (IllegalArgumentException e) {
            return Optional.of("the stored schedule cannot be read: " + e.getMessage());
        }
    }

    private void repairRows(List<String> ids) {
        Map<String, Task> defined = tasks.getAll(ids);
        Map<String, NextSlot> rows = parts.schedule().read(ids);
        Set<String> busy = parts.runs().busy(ids);
        Map<String, Instant> lastSlots = parts.runs().lastSlots(ids);
        List<String> erased = new ArrayList<>();
        List<NextSlot> written = new ArrayList<>();
        List<TaskChange> changes = new ArrayList<>();
        for (String id : ids) {
            Task task = defined.get(id);
            NextSlot row = rows.get(id);
            if (task == null) {
                erased.add(id);
                continue;
            }
            boolean active = task.status().state() == TaskState.ACTIVE;
            if (active && unreadable(task).isPresent()) {
                if (!task.status().orphan()) {
                    changes.add(new TaskChange(task, flagged(List.of(task)).getFirst()));
                }
                continue;
            }
            NextSlot right = active
                    ? rowOf(task, lastSlots.get(id))
                    : task.status().pausedUntil() != null ? NextSlot.first(task) : NextSlot.of(task, null);
            if (active && right.slot() == null && !busy.contains(id)) {
                changes.add(new TaskChange(task, completeOrRearm(task)));
            }
            if (row == null ? active || right.slot() != null : !(active ? fits(row, right, task) : row.equals(right))) {
                if (row != null && Integer.compareUnsigned(row.scheduleRevision(), right.scheduleRevision()) >= 0) {
                    erased.add(id);
                }
                written.add(right);
            }
        }
        parts.schedule().erase(erased);
        parts.schedule().write(written);
        parts.writer().write(changes);
        record(
                "removed_rows",
                erased.stream().filter(id -> !defined.containsKey(id)).toList());
        record("rescheduled_tasks", written.stream().map(NextSlot::taskId).toList());
        record(
                "settled_tasks",
                changes.stream().map(change -> change.after().id()).toList());
    }

    /** The tasks whose row is far past their true next slot, as after a clock that was years ahead is corrected. */
    private List<Task> overshot(List<String> ids) {
        Map<String, NextSlot> rows = parts.schedule().read(ids);
        Instant cutoff = parts.clock().instant().plus(ScheduleStore.DISTANT);
        return tasks.getAll(ids).values().stream()
                .filter(task -> task.status().state() == TaskState.ACTIVE && task.recurs())
                .filter(task -> skipsASlotAfter(cutoff, task, rows.get(task.id())))
                .toList();
    }

    private static boolean skipsASlotAfter(Instant cutoff, Task task, @Nullable NextSlot row) {
        Instant slot = row == null ? null : row.slot();
        Instant next = task.slots().after(cutoff);
        return slot != null
                && next != null
                && slot.isAfter(next)
                && NextSlot.of(task, slot).equals(row);
    }

    private void rearm(List<String> ids) {
        Instant now = parts.clock().instant();
        List<Task> rearmed = parts.writer()
                .write(overshot(ids).stream()
                        .map(task -> new TaskChange(
                                task, task.with(task.status().armed(task.slots().after(now)))))
                        .toList());
        record("settled_tasks", rearmed.stream().map(Task::id).toList());
    }

    /** A row may be some slots ahead of the recorded runs, as long as it is a well-formed row of this revision. */
    private static boolean fits(NextSlot row, NextSlot right, Task task) {
        boolean waits = task.spec().wakesOnRows() && row.equals(NextSlot.waiting(task, row.slot()));
        return (waits || row.equals(NextSlot.of(task, row.slot()))) && (row.slot() == null) == (right.slot() == null);
    }

    private NextSlot rowOf(Task active, @Nullable Instant lastSlot) {
        if (!active.spec().wakesOnRows()) {
            return NextSlot.of(active, resumeAt(active, lastSlot));
        }
        return active.slots().withinEnd(parts.clock().instant()) == null
                ? NextSlot.of(active, null)
                : NextSlot.first(active);
    }

    /** The first slot of the task's schedule revision that has no outcome. */
    private static @Nullable Instant resumeAt(Task task, @Nullable Instant lastSlot) {
        Instant first = task.status().firstSlot();
        return first == null || lastSlot == null || lastSlot.isBefore(first)
                ? first
                : task.slots().after(lastSlot);
    }

    /** Completes or rearms an idle task with no slot left, as the end of its last run should have done. */
    private Task completeOrRearm(Task task) {
        Instant now = parts.clock().instant();
        Slots slots = task.slots();
        return task.with(
                slots.schedule() instanceof After after
                        ? task.status()
                                .armed(slots.afterRun(
                                        after, parts.runs().lastEnd(task.id()).orElse(now), now))
                        : task.status().exhausted());
    }

    /** Calls {@code action} under the locks of some of the tasks at a time, leaving out those of other servers. */
    void inGroups(List<String> ids, Consumer<List<String>> action) {
        for (int from = 0; from < ids.size(); from += GROUP) {
            List<String> group = ids.subList(from, Math.min(ids.size(), from + GROUP));
            tasks.locked(group, () -> {
                action.accept(group.stream().filter(tasks.owned()::holds).toList());
                return group;
            });
        }
    }

    /** Logs and announces one kind of repair, unless there was none. */
    public void record(String action, List<String> subjects) {
        if (subjects.isEmpty()) {
            return;
        }
        List<String> examples = subjects.stream()
                .limit(20)
                .map(subject -> Text.abbreviate(subject, 80))
                .toList();
        LOG.debug("Reconciled: {} {} {}", action, subjects.size(), examples);
        ObjectNode payload = Json.object().put("action", action).put("count", subjects.size());
        examples.forEach(payload.putArray("subjects")::add);
        events.announce(List.of(Event.forOperators(
                "reconciled", "reconciler", payload, parts.clock().instant())));
    }
}
