package dev.tickhouse.streamtask;

import dev.tickhouse.condition.RowCondition;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.streamtask.Watch.WatchState;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.NextSlot;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskState;
import dev.tickhouse.task.store.TaskParts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import org.jspecify.annotations.Nullable;

/** Brings the watches in line with the tasks that have changed. Runs on the matcher's thread. */
record WatchLoader(TaskParts parts, Watches watches, WatchStore store, StreamRowStore rows) {
    /** Each group's task locks are held together for a moment. */
    private static final int GROUP = 2_000;

    /** A paused or broken task keeps its place, so that it gets the rows that came meanwhile. */
    static boolean waitsForRows(@Nullable Task task) {
        return task != null
                && task.spec().on().present()
                && !task.deleted()
                && task.status().state() != TaskState.COMPLETED;
    }

    /** If this fails, calling it again with the same ids is right. */
    void refresh(List<String> taskIds) {
        taskIds.stream().gather(Gatherers.windowFixed(GROUP)).forEach(this::refreshGroup);
    }

    private void refreshGroup(List<String> ids) {
        // The lock waits for the write that marked a task, so this reads its outcome even if that write failed.
        Map<String, Task> tasks = parts.tasks().locked(ids, () -> parts.tasks().getAll(ids));
        Map<Task, RowCondition> added = new HashMap<>();
        List<WatchState> kept = new ArrayList<>();
        List<WatchState> edited = new ArrayList<>();
        for (String id : ids) {
            Task task = tasks.get(id);
            WatchState known = watches.find(id).orElse(null);
            RowCondition condition =
                    task != null && waitsForRows(task) && parts.tasks().owned().holds(id) ? conditionOf(task) : null;
            if (task != null
                    && condition != null
                    && known != null
                    && known.watch().stream.equals(task.spec().on().key(task.owner()))) {
                kept.add(new WatchState(known.watch(), task, condition, known.scanned()));
                if (!condition.equals(known.condition())) {
                    edited.add(kept.getLast());
                }
                continue;
            }
            watches.remove(id);
            if (task != null && condition != null) {
                added.put(task, condition);
            }
        }
        store.writeConditions(edited);
        kept.forEach(state -> watches.update(state.watch(), state.task(), state.condition()));
        if (!added.isEmpty()) {
            add(added);
        }
    }

    private void add(Map<Task, RowCondition> added) {
        List<String> ids = added.keySet().stream().map(Task::id).toList();
        Map<String, List<TaskCursor>> cursors =
                store.cursors(ids).stream().collect(Collectors.groupingBy(TaskCursor::taskId));
        Map<String, NextSlot> slots = parts.schedule().read(ids);
        List<Watch> fresh = new ArrayList<>();
        added.forEach((task, condition) -> {
            long cursor = cursors.getOrDefault(task.id(), List.of()).stream()
                    .filter(stored -> stored.stream().equals(task.spec().on().key(task.owner())))
                    .mapToLong(TaskCursor::position)
                    .findFirst()
                    .orElseGet(watches::tailPosition);
            Watch watch = new Watch(task, condition, cursor);
            Optional.ofNullable(slots.get(task.id())).ifPresent(row -> watch.wake.restore(task, row));
            fresh.add(watch);
        });
        store.writeConditions(fresh.stream().map(Watch::state).toList());

        Set<StreamKey> streams = fresh.stream().map(watch -> watch.stream).collect(Collectors.toSet());
        long oldest = fresh.stream().mapToLong(Watch::scanned).min().orElseThrow();
        long followedFrom = watches.follow(streams);
        Map<StreamKey, Long> newest = oldest < followedFrom ? rows.newest(streams, oldest, followedFrom) : Map.of();
        fresh.forEach(watch -> watches.add(watch, newest.getOrDefault(watch.stream, Math.min(oldest, followedFrom))));
    }

    /** Null for a row that another program has damaged, which must hold up no other task. */
    private @Nullable RowCondition conditionOf(Task task) {
        try {
            var _ = task.spec().on().key(task.owner());
            return RowCondition.parse(task.spec().on().where());
        } catch (Refusal unreadable) {
            return null;
        }
    }
}
