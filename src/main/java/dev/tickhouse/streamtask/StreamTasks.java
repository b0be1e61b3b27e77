package dev.tickhouse.streamtask;

import static java.util.Objects.requireNonNull;

import dev.tickhouse.access.Users;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.Retry;
import dev.tickhouse.db.stream.Tail;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.run.RowSource;
import dev.tickhouse.run.Run;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.NextSlot;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.reconcile.ClockView;
import dev.tickhouse.task.service.Quotas;
import dev.tickhouse.task.store.TaskParts;
import dev.tickhouse.task.store.TaskWriter.TaskChange;
import dev.tickhouse.trigger.Trigger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Wakes the tasks that wait for rows. When rows match, it gives the task a slot in {@code schedule}, and the clock fires
 * that like any other. It owns the package's threads, which start with the first stream task.
 */
public final class StreamTasks implements AutoCloseable {
    /** A tick costs much the same however few tasks it fires, so one that is about to come anyway will do. */
    private static final Duration TICK_GAP = Duration.ofMillis(200);

    private final TaskParts parts;
    private final Quotas quotas;
    private final ClockView clockView;
    private final Watches watches = new Watches();
    private final WatchStore store;
    private final StreamRowStore rows;
    private final WatchLoader loader;
    private final RowMatcher matcher;
    private final RunStream runStream;
    private final StreamRuns runs;
    private final Retry retry = new Retry("wake stream tasks");
    private final List<Thread> threads = new ArrayList<>();
    private volatile @Nullable Tail<StreamRowStore.RowSummary> tail;
    private boolean closed;

    public StreamTasks(
            Database database, TaskParts parts, Users users, Quotas quotas, EventLog events, ClockView clockView) {
        this.clockView = clockView;
        this.parts = parts;
        this.quotas = quotas;
        this.store = new WatchStore(database);
        this.rows = new StreamRowStore(database);
        this.loader = new WatchLoader(parts, watches, store, rows);
        this.runStream = new RunStream(database, events, parts.clock());
        this.runs = new StreamRuns(watches, store, rows, parts);
        this.matcher = new RowMatcher(
                database,
                watches,
                rows,
                (owner, stream) -> users.byName(owner)
                        .filter(caller -> parts.mayReadStream().test(caller, stream))
                        .isPresent(),
                runStream::reportLoop);
        parts.writer().beforeWrite((_, changes) -> beforeWrite(changes));
    }

    public RowSource rows() {
        return runs;
    }

    /** Takes up the stream tasks of partitions that this server has come to hold. */
    public void take(Partitions partitions) {
        List<String> ids = parts.tasks().withStreams(partitions);
        parts.tasks().getAll(ids).values().forEach(runStream::expect);
        refresh(ids);
    }

    /** Returns once the tasks of partitions that it no longer holds are forgotten. */
    public void give(Partitions partitions) {
        watches.forget(id -> partitions.has(Partitions.ofTask(id)));
    }

    /** Hears of stored runs, on an executor's thread. */
    public void runsStored(List<Run> stored) {
        if (tail != null) {
            watches.observe(stored.stream()
                    .filter(run -> run.fire().trigger() == Trigger.STREAM)
                    .toList());
        }
    }

    /** Adds the runs that have finished to the stream {@code runs}. A run may be given again. */
    public void runsFinished(List<Run> stored) {
        runStream.append(stored);
    }

    /** Stores the cursors, which only shortens the matching after a restart, and sets any lost wake again. */
    public void checkpoint() {
        watches.recheckWakes();
        List<TaskCursor> moved = watches.unsavedCursors();
        store.writeCursors(moved);
        watches.saved(moved);
    }

    public void sweep() {
        store.sweep();
    }

    /** Why rows are not waking tasks, if they are not. */
    public Optional<String> blockedBy() {
        return Optional.ofNullable(tail).flatMap(Tail::blockedBy).or(retry::blockedBy);
    }

    @Override
    public synchronized void close() {
        closed = true;
        threads.forEach(Thread::interrupt);
        threads.forEach(Threads::stop);
        Optional.ofNullable(tail).ifPresent(Tail::close);
    }

    /** A task's place in a stream is stored before the task, so that no crash can leave it without one. */
    private void beforeWrite(List<TaskChange> changes) {
        List<TaskChange> relevant = changes.stream()
                .filter(change -> WatchLoader.waitsForRows(change.before()) || WatchLoader.waitsForRows(change.after()))
                .toList();
        List<Task> starting = relevant.stream()
                .filter(StreamTasks::entersStream)
                .map(TaskChange::after)
                .toList();
        if (!starting.isEmpty()) {
            starting.forEach(runStream::expect);
            long now = rows.watermark();
            store.writeCursors(starting.stream()
                    .map(task -> new TaskCursor(task.id(), task.spec().on().key(task.owner()), now))
                    .toList());
        }
        refresh(relevant.stream().map(change -> change.after().id()).toList());
    }

    private static boolean entersStream(TaskChange change) {
        Task before = change.before();
        Task after = change.after();
        return WatchLoader.waitsForRows(after)
                && (before == null
                        || !WatchLoader.waitsForRows(before)
                        || !before.spec()
                                .on()
                                .key(before.owner())
                                .equals(after.spec().on().key(after.owner())));
    }

    private void refresh(List<String> taskIds) {
        if (!taskIds.isEmpty()) {
            watches.markStale(taskIds);
            start();
        }
    }

    private synchronized void start() {
        if (threads.isEmpty() && !closed) {
            threads.add(Threads.loop("stream-matcher", this::match));
            threads.add(Threads.loop("stream-catch-up", matcher::catchUp));
            threads.add(Threads.loop("stream-waker", this::wake));
        }
    }

    private void match() {
        if (tail == null) {
            long position = retry.get(rows::watermark);
            watches.startAt(position);
            tail = rows.tail(position, watches::noteRows);
        }
        watches.awaitChangeOrRows(matcher::untilNextScan);
        List<String> stale = watches.takeStale();
        retry.run(() -> loader.refresh(stale));
        watches.refreshed();
        if (matcher.untilNextScan().isZero()) {
            matcher.scanNewRows();
        }
    }

    private void wake() {
        List<NextSlot> slots = watches.awaitWakes(quotas::minInterval, parts.clock());
        retry.run(() -> parts.schedule().write(slots));
        Instant now = parts.clock().instant();
        boolean tickIsNear = now.plus(TICK_GAP).getEpochSecond() > now.getEpochSecond();
        if (!tickIsNear
                && slots.stream().anyMatch(slot -> !requireNonNull(slot.dueAt()).isAfter(now))) {
            retry.run(clockView::refreshNow);
            Threads.pause(TICK_GAP);
        }
    }
}
