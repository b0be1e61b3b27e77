package dev.tickhouse.run.executor;

import dev.tickhouse.route.Reason;
import dev.tickhouse.route.Report;
import dev.tickhouse.run.Admission;
import dev.tickhouse.run.Outcome;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunStatus;
import dev.tickhouse.task.Policies;
import dev.tickhouse.task.Task;
import dev.tickhouse.trigger.Fire;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Admits runs to the {@link Dispatcher}: new ones from trigger messages, and unfinished ones found after a restart. It
 * applies the overlap policy and {@code max_runs}. Runs on the executor's thread.
 */
record RunAdmitter(Dispatcher dispatcher, ActiveRuns activeRuns) {
    /** The fires with an id in {@code known} have their run already. */
    void admit(List<Fire> fires, Set<String> known) {
        // Read before the tasks are, so that no run starts at a time after an edit that it did not see.
        Instant now = dispatcher.now();
        List<@Nullable Task> tasks =
                dispatcher.tasksOf(fires.stream().map(Fire::taskId).toList());
        for (int i = 0; i < fires.size(); i++) {
            Fire fire = fires.get(i);
            Task task = tasks.get(i);
            boolean hasRun = known.contains(fire.id())
                    || activeRuns.find(fire.taskId(), fire.id()).isPresent();
            if (!hasRun && task != null && !task.deleted()) {
                admit(task, Run.queued(task, fire), now);
            }
        }
    }

    /** Takes back the runs that the last process left, those that have had an attempt first. */
    void recover(List<Run> runs) {
        List<@Nullable Task> tasks =
                dispatcher.tasksOf(runs.stream().map(Run::taskId).toList());
        for (int i = 0; i < runs.size(); i++) {
            recover(runs.get(i), tasks.get(i));
        }
    }

    private void admit(Task task, Run run, Instant now) {
        int untallied = task.policies().maxRuns() == 0 ? 0 : activeRuns.untallied(task.id());
        Admission admission = Admission.decide(task, run.fire(), activeRuns.count(task.id()), untallied);
        if (admission instanceof Admission.Skip skip) {
            dispatcher.record(
                    new ActiveRun(run),
                    run.ended(
                            new Outcome(
                                    skip.reason(),
                                    run.fire().missed() ? run.fire().input() : "",
                                    Report.EMPTY),
                            now));
            return;
        }
        if (admission instanceof Admission.Replace) {
            activeRuns.of(task.id()).forEach(active -> dispatcher.stop(active, Reason.REPLACED));
        }
        ActiveRun active = activeRuns.add(run, admission instanceof Admission.Wait);
        dispatcher.record(active, run);
        if (!active.waits) {
            dispatcher.dispatch(active, task, now);
        }
    }

    private void recover(Run run, @Nullable Task task) {
        boolean overlaps = task != null
                && task.policies().overlap() == Policies.Overlap.ALLOW
                && !run.fire().waits();
        ActiveRun active = activeRuns.add(run, run.attempt() == 0 && !overlaps && activeRuns.count(run.taskId()) > 0);
        if (run.status() == RunStatus.RUNNING && task != null && task.external()) {
            dispatcher.leases().grant(active, task, Leases.DEFAULT);
        } else if (run.status() == RunStatus.RUNNING) {
            dispatcher.finish(active, new Outcome(Reason.INTERRUPTED, "the server ended during the run", run.report()));
        } else if (!active.waits) {
            dispatcher.releaseAt(active, Objects.requireNonNullElse(run.retryAt(), Instant.EPOCH));
        }
    }
}
