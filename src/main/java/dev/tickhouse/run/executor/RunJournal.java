package dev.tickhouse.run.executor;

import static java.util.Objects.requireNonNull;

import dev.tickhouse.burst.DeferredWrites;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.db.Retry;
import dev.tickhouse.db.stream.Cursor;
import dev.tickhouse.event.Event;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunEvents;
import dev.tickhouse.run.Settlement;
import dev.tickhouse.run.StoredRun;
import dev.tickhouse.run.store.RunStore;
import dev.tickhouse.support.LogContext;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskOptions;
import dev.tickhouse.task.store.TaskParts;
import dev.tickhouse.task.store.TaskWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stores each batch of the executor: the runs, which is the commit, then their events, then their effect on their tasks.
 * It waits for the database however long that takes, and after a crash it redoes the later steps from the runs. Runs on
 * the executor's thread.
 */
final class RunJournal {
    private static final Logger LOG = LoggerFactory.getLogger(RunJournal.class);
    private static final int FAILURES_LOGGED = 10;
    private static final int REPLAY_PAGE = 20_000;
    private static final int EVENTS_PER_INSERT = 20_000;
    private static final int CHARS_PER_INSERT = 16 << 20;

    /** A stored state whose events are not stored yet. {@code started} says that they include an attempt's start. */
    private record Unannounced(StoredRun row, boolean started, TaskOptions options) {
        Unannounced(StoredRun row, boolean started, @Nullable Task task) {
            this(row, started, task == null ? TaskOptions.DEFAULT : task.spec().options());
        }
    }

    private final RunStore runs;
    private final EventLog events;
    private final TaskParts parts;
    private final Partitions partitions;
    private final ExecutorCheckpoint checkpoint;
    private final Retry retry = new Retry("store runs");
    private final DeferredWrites<Unannounced> unannounced = new DeferredWrites<>(this::announceSome, System::nanoTime);
    private final Consumer<List<Run>> onStored;
    private final Consumer<List<Run>> runStream;
    private long version;

    RunJournal(RunExecutors.ExecutorDependencies deps, Partitions partitions, Consumer<List<Run>> onStored) {
        this.runs = deps.runs();
        this.events = deps.attempts().events();
        this.parts = deps.tasks();
        this.partitions = partitions;
        this.checkpoint = new ExecutorCheckpoint(deps.checkpoints(), partitions);
        this.onStored = onStored;
        this.runStream = deps.runStream();
    }

    void commit(List<RunBatch.RunChange> changes, Predicate<String> hasUnfinishedRun) {
        List<StoredRun> rows = new ArrayList<>(changes.size());
        changes.forEach(change -> rows.add(new StoredRun(change.run(), version + rows.size() + 1)));
        retry.run(() -> runs.write(rows));
        version += rows.size();

        List<@Nullable Task> tasks = tasksOf(rows);
        List<Unannounced> states = new ArrayList<>(rows.size());
        for (int i = 0; i < rows.size(); i++) {
            if (changes.get(i).started() || rows.get(i).run().status().isFinal()) {
                states.add(new Unannounced(rows.get(i), changes.get(i).started(), tasks.get(i)));
            }
        }
        unannounced.add(states);
        settle(rows, tasks, hasUnfinishedRun);

        List<Run> stored = rows.stream().map(StoredRun::run).toList();
        logFailures(stored);
        onStored.accept(stored);
    }

    /** Finishes what the last process began, and gives the message up to which every fire has its run. */
    Cursor recover(Set<String> withUnfinishedRuns) {
        Map<Integer, ExecutorCheckpoint.Point> points = retry.get(checkpoint::read);
        List<Long> settled =
                points.values().stream().map(ExecutorCheckpoint.Point::settled).toList();
        // The time keeps versions rising even when the newest rows have been erased with their task.
        long now = ChronoUnit.MICROS.between(Instant.EPOCH, parts.clock().instant());
        version = Math.max(Math.max(Collections.max(settled), now), retry.get(runs::lastVersion));
        for (List<StoredRun> page = finishedAfter(Collections.min(settled));
                !page.isEmpty();
                page = finishedAfter(page.getLast().version())) {
            // The events of a row behind its own partition's checkpoint may have expired, and must not be sent again.
            List<StoredRun> rows = page.stream()
                    .filter(row -> row.version()
                            > requireNonNull(points.get(
                                            Partitions.ofTask(row.run().taskId())))
                                    .settled())
                    .toList();
            List<@Nullable Task> tasks = tasksOf(rows);
            List<Event> derived = new ArrayList<>();
            for (int i = 0; i < rows.size(); i++) {
                addEvents(new Unannounced(rows.get(i), rows.get(i).run().attempt() > 0, tasks.get(i)), derived);
            }
            retry.run(() -> events.appendMissing(derived));
            retry.run(() -> runStream.accept(rows.stream().map(StoredRun::run).toList()));
            settle(rows, tasks, withUnfinishedRuns::contains);
        }
        return Collections.min(
                points.values().stream().map(ExecutorCheckpoint.Point::handled).toList());
    }

    /** Whether events are still to be stored, which the next batches will do. */
    boolean hasPendingEvents() {
        return unannounced.oldest().isPresent();
    }

    /** How long to wait for more runs before the pending events are stored. */
    Duration idleTimeout() {
        return unannounced.idleTimeout();
    }

    void checkpoint(Cursor handled) {
        long announced =
                unannounced.oldest().map(state -> state.row().version() - 1).orElse(version);
        checkpoint.save(new ExecutorCheckpoint.Point(handled, announced));
    }

    Optional<String> blockedBy() {
        return retry.blockedBy();
    }

    private void announceSome(Deque<Unannounced> states) {
        List<Event> insert = new ArrayList<>();
        List<Run> announced = new ArrayList<>();
        for (long chars = 0; insert.size() < EVENTS_PER_INSERT && chars < CHARS_PER_INSERT && !states.isEmpty(); ) {
            chars += states.getFirst().row().run().report().output().length();
            announced.add(states.getFirst().row().run());
            addEvents(states.removeFirst(), insert);
        }
        try {
            events.append(insert);
        } catch (DatabaseException unknownOutcome) {
            retry.run(() -> events.appendMissing(insert));
        }
        retry.run(() -> runStream.accept(announced));
    }

    private static void addEvents(Unannounced state, List<Event> events) {
        if (state.started()) {
            events.add(RunEvents.started(state.row().run())
                    .withMetadata(state.options().metadata()));
        }
        if (state.row().run().status().isFinal()) {
            RunEvents.addEnd(state.row().run(), state.options(), events);
        }
    }

    private void settle(List<StoredRun> rows, List<@Nullable Task> tasks, Predicate<String> hasUnfinishedRun) {
        // Most runs change nothing in their task, and those need no lock.
        Set<String> affected =
                changes(rows, tasks, hasUnfinishedRun, new ArrayList<>()).keySet();
        if (affected.isEmpty()) {
            return;
        }
        List<StoredRun> own = rows.stream()
                .filter(row -> affected.contains(row.run().taskId()))
                .toList();
        retry.run(() -> parts.tasks().locked(affected, () -> {
            List<Event> notices = new ArrayList<>();
            List<TaskWriter.TaskChange> changes =
                    List.copyOf(changes(own, parts.tasks().getEach(taskIds(own)), hasUnfinishedRun, notices)
                            .values());
            // Before the tasks, whose write is what marks the runs as settled.
            events.appendMissing(notices);
            return parts.writer().write(changes);
        }));
    }

    private Map<String, TaskWriter.TaskChange> changes(
            List<StoredRun> rows, List<@Nullable Task> tasks, Predicate<String> hasUnfinishedRun, List<Event> notices) {
        Map<String, TaskWriter.TaskChange> changes = new HashMap<>();
        Instant now = parts.clock().instant();
        for (int i = 0; i < rows.size(); i++) {
            Task stored = tasks.get(i);
            if (stored != null && rows.get(i).run().status().isFinal()) {
                TaskWriter.TaskChange earlier = changes.get(stored.id());
                Task task = earlier == null ? stored : earlier.after();
                Settlement.Result result = Settlement.settle(task, rows.get(i), !hasUnfinishedRun.test(task.id()), now);
                if (result.task().version() != task.version()) {
                    changes.put(task.id(), new TaskWriter.TaskChange(stored, result.task()));
                    notices.addAll(result.notices());
                }
            }
        }
        return changes;
    }

    private static void logFailures(List<Run> stored) {
        List<Run> failed =
                stored.stream().filter(run -> run.status().isFailure()).toList();
        failed.stream()
                .limit(FAILURES_LOGGED)
                .forEach(run -> ScopedValue.where(LogContext.RUN_ID, run.id())
                        .run(() -> LOG.warn(
                                "Run {} of {} failed: {}",
                                run.id(),
                                run.origin().taskName(),
                                Settlement.cause(run))));
        if (failed.size() > FAILURES_LOGGED) {
            LOG.warn("{} more runs failed at the same time", failed.size() - FAILURES_LOGGED);
        }
    }

    private List<@Nullable Task> tasksOf(List<StoredRun> rows) {
        return retry.get(() -> parts.tasks().getEach(taskIds(rows)));
    }

    private static List<String> taskIds(List<StoredRun> rows) {
        return rows.stream().map(row -> row.run().taskId()).toList();
    }

    private List<StoredRun> finishedAfter(long settled) {
        return retry.get(() -> runs.finishedAfter(partitions, settled, REPLAY_PAGE));
    }
}
