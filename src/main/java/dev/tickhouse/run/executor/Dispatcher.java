package dev.tickhouse.run.executor;

import static java.util.Objects.requireNonNull;

import dev.tickhouse.access.LimitKind;
import dev.tickhouse.route.Reason;
import dev.tickhouse.run.Admission;
import dev.tickhouse.run.Outcome;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunStatus;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.store.TaskStore;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Moves runs through the states of {@link RunStatus}. It runs on the executor's one thread, so a result, a timeout and a
 * cancel can never cross: the first wins and the others find the run gone.
 *
 * <p>It works in batches. A batch's changes are stored together, and only then does any work with an effect start, so a
 * crash never leaves an effect without a {@code running} row.
 */
public final class Dispatcher {
    /** Keeps a timer from spinning while its attempt is still in a queue. */
    private static final Duration LEAST_EXTENSION = Duration.ofMillis(500);

    private final RunDependencies deps;
    private final ExecutorQueue queue;
    private final Function<List<String>, List<@Nullable Task>> tasks;
    private final int poolSize;
    private final Leases leases;
    private final ActiveRuns activeRuns = new ActiveRuns();
    private final RunAdmitter admitter = new RunAdmitter(this, activeRuns);
    private final RunBatch batch = new RunBatch();

    /** Queued runs that wait for nothing any more, and whose tasks are to be read again. */
    private final Deque<ActiveRun> released = new ArrayDeque<>();

    private final FairQueue<ActiveRun> awaitingPool;
    private final List<ActiveRun> awaitingCommit = new ArrayList<>();
    private int running;
    private boolean draining;

    /** {@code tasks} is as {@link TaskStore#getEach}, but does not fail. */
    Dispatcher(
            RunDependencies deps,
            ExecutorQueue queue,
            Function<List<String>, List<@Nullable Task>> tasks,
            int poolSize) {
        this.deps = deps;
        this.queue = queue;
        this.tasks = tasks;
        this.poolSize = poolSize;
        this.awaitingPool = new FairQueue<>(
                owner -> deps.limits().limit(owner, LimitKind.RUNS_AT_ONCE).orElse(Long.MAX_VALUE));
        this.leases = new Leases(this, deps, queue);
    }

    /** Takes a queued run one step on: to an outside agent, into the queue for the pool, or to its start. */
    void dispatch(ActiveRun active, Task task, Instant now) {
        if (task.external()) {
            leases.offer(active, task);
        } else if (!deps.instant(task)) {
            awaitingPool.add(task.owner(), task.policies().priority(), active);
        } else if (batch.isFull()) {
            released.add(active);
        } else {
            // An instant route has no effect, so it need not wait until its running row is stored.
            record(active, active.run.started(task, now));
            launch(active, task);
        }
    }

    /** Starts what can start, and gives the changes to store. */
    List<RunBatch.RunChange> endBatch() {
        do {
            while (!released.isEmpty() && !batch.isFull()) {
                ActiveRun active = released.remove();
                Instant now = now();
                Task task = active.run.status() == RunStatus.QUEUED ? currentOrStop(active) : null;
                if (task != null) {
                    dispatch(active, task, now);
                }
            }
            leases.match();
            while (running < poolSize && !draining && awaitingPool.peek().isPresent()) {
                takePlace(awaitingPool.peek().orElseThrow());
            }
        } while (!released.isEmpty() && !batch.isFull());
        return batch.take();
    }

    /** Called once the batch is stored and settled. */
    void batchStored() {
        activeRuns.settled();
        for (ActiveRun active : awaitingCommit) {
            // Storing the batch took time, in which an edit may have been acknowledged.
            Task task = currentOrStop(active);
            if (task != null) {
                active.run = active.run.by(task);
                launch(active, task);
            }
        }
        awaitingCommit.clear();
        leases.batchStored();
    }

    /** Whether the next batch has work without any further step. */
    boolean hasBacklog() {
        return !released.isEmpty() || !batch.isEmpty();
    }

    /** Ends the run's attempt. The run is queued again if its task allows a retry, and otherwise ends. */
    void finish(ActiveRun active, Outcome outcome) {
        Run run = active.run;
        Task task = outcome.reason() != null && run.status() == RunStatus.RUNNING ? current(active) : null;
        Optional<Duration> backoff =
                task != null && Admission.staleness(task, run).isEmpty()
                        ? outcome.retryAfter(
                                run.attempt(), task.policies(), task.spec().on().present())
                        : Optional.empty();
        vacate(active);
        if (backoff.isPresent()) {
            Instant now = now();
            Instant retryAt = now.plus(backoff.get());
            record(active, run.retrying(outcome, now, retryAt));
            releaseAt(active, retryAt);
        } else {
            record(active, run.ended(outcome, now()));
            activeRuns.remove(active).ifPresent(released::add);
        }
    }

    /** Ends a run for a reason that allows no retry. */
    void stop(ActiveRun active, Reason reason) {
        Outcome last = active.run.outcome();
        Attempt attempt = active.attempt;
        finish(
                active,
                attempt != null ? attempt.abandon(reason, "") : new Outcome(reason, last.error(), last.report()));
    }

    /** Ends what the changes have made stale. Only a delete stops a run that has started. */
    void tasksChanged(List<Task> changed) {
        for (Task task : changed) {
            for (ActiveRun active : activeRuns.of(task.id())) {
                boolean behind =
                        active.run.fire().scheduleRevision() < task.status().scheduleRevision();
                if (task.deleted() || (behind && active.run.status() == RunStatus.QUEUED)) {
                    Admission.staleness(task, active.run).ifPresent(reason -> stop(active, reason));
                }
                if (!task.external() && leases.withdraw(active)) {
                    released.add(active);
                }
            }
        }
    }

    /** The run as cancelled; empty if it has ended before. */
    public Optional<Run> cancel(Run run) {
        Optional<ActiveRun> found = find(run);
        found.ifPresent(active -> stop(active, Reason.CANCELLED));
        return found.map(active -> active.run);
    }

    /** The spans so far of the run's attempt, if that is the one under way here. */
    public String currentSpans(Run run) {
        return find(run)
                .filter(active -> active.run.attempt() == run.attempt())
                .map(active -> active.attempt)
                .map(Attempt::spansSoFar)
                .orElse("");
    }

    /** Starts nothing more in the pool, and interrupts after {@code timeout}. What waits stays queued for the next start. */
    void drain(Duration timeout) {
        draining = true;
        leases.dismissAll();
        queue.schedule(
                timeout,
                () -> activeRuns
                        .all()
                        .forEach(active ->
                                abandon(active, Reason.INTERRUPTED, "the server was stopped during the run")));
    }

    /** Interrupts the work under way and records nothing, for when nothing can be stored any more. */
    void interruptAll() {
        activeRuns.all().stream()
                .filter(active -> active.pooled)
                .forEach(active -> deps.limits().release(active.run.origin().owner(), LimitKind.RUNS_AT_ONCE, 1));
        activeRuns.all().stream()
                .map(active -> active.attempt)
                .filter(Objects::nonNull)
                .forEach(Attempt::interrupt);
    }

    /** Starts an attempt for an outside agent and gives the task, unless the run has gone stale. */
    @Nullable
    Task startExternally(ActiveRun active) {
        Instant now = now();
        Task task = currentOrStop(active);
        if (task != null) {
            record(active, active.run.started(task, now));
        }
        return task;
    }

    void releaseAt(ActiveRun active, Instant time) {
        active.timer =
                queue.schedule(Duration.between(now(), time.isAfter(now()) ? time : now()), () -> released.add(active));
    }

    void record(ActiveRun active, Run next) {
        // An output is stored in the run, and again in its event.
        long bytes = 2L * next.report().output().length()
                + next.report().stepResults().length()
                + next.trace().length();
        if (bytes > 0) {
            deps.limits().charge(next.origin().owner(), LimitKind.BYTES_PER_DAY, bytes);
        }
        batch.change(active, next);
    }

    RunAdmitter admitter() {
        return admitter;
    }

    public Leases leases() {
        return leases;
    }

    Optional<ActiveRun> find(Run run) {
        return activeRuns.find(run.taskId(), run.id());
    }

    boolean hasUnfinishedRun(String taskId) {
        return activeRuns.count(taskId) > 0;
    }

    RunExecutor.ExecutorLoad load() {
        return new RunExecutor.ExecutorLoad(running, activeRuns.size() - running);
    }

    List<@Nullable Task> tasksOf(List<String> ids) {
        return tasks.apply(ids);
    }

    @Nullable
    Task current(ActiveRun active) {
        return tasksOf(List.of(active.run.taskId())).getFirst();
    }

    Instant now() {
        return Instant.ofEpochMilli(deps.clock().millis());
    }

    private void takePlace(ActiveRun active) {
        awaitingPool.remove(active.run.origin().owner(), active);
        Instant now = now();
        Task task = currentOrStop(active);
        if (task != null && task.external()) {
            dispatch(active, task, now);
        } else if (task != null) {
            record(active, active.run.started(task, now));
            active.pooled = true;
            awaitingPool.took(task.owner());
            deps.limits().charge(task.owner(), LimitKind.RUNS_AT_ONCE, 1);
            running++;
            awaitingCommit.add(active);
        }
    }

    /** The one place where a run's route is called. */
    private void launch(ActiveRun active, Task task) {
        Attempt attempt = new Attempt(deps, active.run, task);
        active.attempt = attempt;
        if (active.pooled) {
            timeOutAfter(task.policies().timeout(), active, task.policies().timeout(), Duration.ZERO);
        }
        attempt.start(
                active.pooled,
                outcome -> queue.execute(() -> {
                    if (attempt.equals(active.attempt)) {
                        finish(active, outcome);
                    }
                }));
    }

    /** {@code credited} is the time in queues that the attempt has been given back already. */
    private void timeOutAfter(Duration delay, ActiveRun active, Duration timeout, Duration credited) {
        active.timer = queue.schedule(delay, () -> {
            Duration uncredited = requireNonNull(active.attempt).timeoutPaused().minus(credited);
            if (uncredited.isPositive()) {
                Duration more = Collections.max(List.of(uncredited, LEAST_EXTENSION));
                timeOutAfter(more, active, timeout, credited.plus(more));
            } else {
                abandon(active, Reason.TIMEOUT, "no result within " + Durations.format(timeout));
            }
        });
    }

    private void abandon(ActiveRun active, Reason reason, String error) {
        if (active.attempt != null) {
            finish(active, active.attempt.abandon(reason, error));
        }
    }

    /** The run's task as it is now, if the run may still start. Otherwise the run is ended. */
    private @Nullable Task currentOrStop(ActiveRun active) {
        Task task = current(active);
        Run run = active.run;
        boolean hasHadNoAttempt = run.status() == RunStatus.RUNNING && run.attempt() == 1;
        Optional<Reason> stale =
                hasHadNoAttempt ? Admission.staleness(task, run.fire()) : Admission.staleness(task, run);
        stale.ifPresent(reason -> stop(active, reason));
        return stale.isPresent() ? null : task;
    }

    /** Takes the run out of every queue, and frees its timer and its place in the pool. */
    private void vacate(ActiveRun active) {
        if (active.run.status() == RunStatus.QUEUED) {
            leases.withdraw(active);
            awaitingPool.remove(active.run.origin().owner(), active);
        }
        active.stopTimer();
        active.attempt = null;
        if (active.pooled) {
            active.pooled = false;
            awaitingPool.released(active.run.origin().owner());
            deps.limits().release(active.run.origin().owner(), LimitKind.RUNS_AT_ONCE, 1);
            running--;
        }
    }
}
