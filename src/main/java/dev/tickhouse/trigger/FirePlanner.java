package dev.tickhouse.trigger;

import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.NextSlot;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.store.TaskStore;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The plans for a block of due rows, before anything is stored. A row without a plan gets no answer.
 *
 * @param corrections rows that {@code schedule} needs, because the clock will not move their tasks on
 * @param endedPauses the rows whose slot is the end of their task's pause
 */
record FirePlanner(List<FirePlan> plans, List<NextSlot> corrections, List<TriggerRequest> endedPauses) {
    private static final Logger LOG = LoggerFactory.getLogger(FirePlanner.class);

    static FirePlanner of(List<TriggerRequest> rows, TaskStore tasks) {
        FirePlanner planner = new FirePlanner(new ArrayList<>(rows.size()), new ArrayList<>(), new ArrayList<>());
        // The rows of another server's tasks get no answer, and so stay due.
        List<String> ids = rows.stream()
                .map(row -> tasks.owned().holds(row.taskId()) ? row.taskId() : "")
                .toList();
        List<@Nullable Task> found = tasks.getEach(ids);
        // A second row of a task could only repeat the first, whose answer moves the task on.
        Set<String> planned = HashSet.newHashSet(rows.size());
        for (int row = 0; row < rows.size(); row++) {
            String id = ids.get(row);
            if (!id.isEmpty() && planned.add(id) && !planner.add(row, rows.get(row), found.get(row))) {
                planned.remove(id);
            }
        }
        PromptBudget.DEFAULT.cut(planner.plans);
        return planner;
    }

    boolean hasMissedSlots() {
        return plans.stream().anyMatch(plan -> plan.fires().getFirst().missed());
    }

    /** Returns whether the row got a plan. */
    private boolean add(int row, TriggerRequest due, @Nullable Task task) {
        if (task != null && due.scheduleRevision() <= task.status().scheduleRevision()) {
            Instant first = task.status().firstSlot();
            if (due.scheduleRevision() < task.status().scheduleRevision()
                    || first == null
                    || due.slot().isBefore(first)) {
                // Usually an edit whose own row is on its way; otherwise that row was lost, and this restores it.
                corrections.add(NextSlot.first(task));
                return false;
            }
            if (task.status().pausedUntil() != null) {
                endedPauses.add(due);
                return false;
            }
            try {
                if (!due.slot().isAfter(due.now())) {
                    return plans.add(FirePlan.of(row, due, task));
                }
            } catch (IllegalArgumentException e) {
                LOG.warn("The schedule of {} cannot be read: {}", task.id(), e.getMessage());
            }
        }
        // Parked so that it is not sent every second; the reconciler then repairs or removes it.
        if (Ulid.isValid(due.taskId())) {
            corrections.add(new NextSlot(due.taskId(), due.scheduleRevision(), null, null));
        }
        return false;
    }
}
