package dev.tickhouse.run;

import dev.tickhouse.route.Reason;
import dev.tickhouse.task.Policies;
import dev.tickhouse.task.Task;
import dev.tickhouse.trigger.Fire;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How runs come into the hands of the {@link Dispatcher}: new from their fires, or as the last process left them. */
record Entrance(Dispatcher dispatcher, Lanes lanes, Work work, Dispatcher.Tasks tasks) {
    /** {@code ids} has the task of each fire. Those with an id in {@code known} have their run already. */
    void admit(List<Fire> fires, List<String> ids, Set<String> known) {
        // Read before the tasks are, so that no run starts at a time after an edit that it did not see.
        Instant now = dispatcher.now();
        for (int at = 0; at < ids.size(); ) {
            for (Task task : tasks.getSome(ids, at)) {
                Fire fire = fires.get(at++);
                boolean fresh = (known.isEmpty() || !known.contains(fire.id()))
                        && lanes.find(fire.id()).isEmpty();
                if (fresh && task != null && !task.deleted()) {
                    admit(task, Run.queued(task, fire), now);
                }
            }
        }
    }

    /** Takes back the runs that the last process left, those that have had an attempt first. */
    void recover(List<Run> runs) {
        List<String> ids = runs.stream().map(Run::taskId).toList();
        for (int at = 0; at < ids.size(); ) {
            for (Task task : tasks.getSome(ids, at)) {
                recover(runs.get(at++), task);
            }
        }
    }

    private void recover(Run run, @Nullable Task task) {
        boolean overlaps = task != null
                && task.policies().overlap() == Policies.Overlap.ALLOW
                && !run.fire().waits();
        boolean waits = run.attempt() == 0 && !overlaps && dispatcher.busy(run.taskId());
        Live live = lanes.enter(run, waits);
        if (run.status() == RunStatus.RUNNING && task != null && task.external()) {
            dispatcher.leases().grant(live, task, Leases.USUAL);
        } else if (run.status() == RunStatus.RUNNING) {
            dispatcher.finish(
                    live, new Outcome(Reason.INTERRUPTED, "the server ended during the run", run.report()), task);
        } else if (!waits) {
            dispatcher.clearAt(live, Objects.requireNonNullElse(run.retryAt(), Instant.EPOCH));
        }
    }

    private void admit(Task task, Run run, Instant now) {
        switch (Admission.decide(task, run.fire(), lanes.unfinished(task.id()), lanes.uncounted(task.id()))) {
            case Admission.Skip skip -> dispatcher.round().add(run.ended(Outcome.of(skip.reason()), now));
            case Admission.Wait _ -> dispatcher.record(lanes.enter(run, true), run);
            case Admission.Go _ -> go(task, run, now);
            case Admission.Replace _ -> {
                lanes.of(task.id()).forEach(live -> dispatcher.stop(live, Reason.REPLACED));
                go(task, run, now);
            }
        }
    }

    private void go(Task task, Run run, Instant now) {
        if (!work.instant(task) || dispatcher.round().isFull()) {
            Live live = lanes.enter(run, false);
            dispatcher.record(live, run);
            dispatcher.clear(live);
            return;
        }
        Run started = run.started(task, now);
        Outcome outcome = new Attempt(work, started, task).call();
        Run ended = started.ended(outcome, dispatcher.now());
        if (!lanes.has(task.id()) && Streak.canHold(ended, task)) {
            dispatcher.round().addWhole(ended, task);
        } else {
            Live live = lanes.enter(run, false);
            dispatcher.record(live, started);
            dispatcher.finish(live, outcome, task);
        }
    }
}
