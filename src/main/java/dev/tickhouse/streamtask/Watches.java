package dev.tickhouse.streamtask;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.condition.RowCondition;
import dev.tickhouse.db.stream.StreamEntry;
import dev.tickhouse.run.Run;
import dev.tickhouse.stream.Positions;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.streamtask.Scan.ScanPart;
import dev.tickhouse.streamtask.Watch.WatchState;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.NextSlot;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskStream;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.SequencedSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * The watches of this server's stream tasks, and how far each stream has been read. It is all in memory, under this
 * object's lock, and no query runs under that. The threads of this package wait here for their work.
 *
 * <p>A watch that has seen all of its stream's earlier rows joins the shared scan of new ones. Any other is
 * <em>behind</em>, and is scanned apart until it has caught up.
 */
final class Watches {
    private static final int MAX_IN_CATCH_UP = 1_000;

    /** The rows after {@code after} and up to {@code through}, with the parts that have some. */
    record NewRows(long after, long through, List<ScanPart> parts, Map<StreamKey, Long> newest) {}

    /** One owner's watches on one stream that have yet to see its rows up to {@code through}, farthest behind first. */
    record Backlog(StreamKey stream, String owner, List<WatchState> watches, long through) {}

    private static final class WatchedStream {
        final Map<String, Set<Watch>> byOwner = new HashMap<>();

        /** The position of its newest row that the tail has read. */
        long newest;

        /** The same, of the rows that a shared scan has dealt with. */
        long shared;

        long newRows;
        long newBytes;
    }

    private final Map<String, Watch> byTask = new HashMap<>();
    private final Map<StreamKey, WatchedStream> streams = new HashMap<>();
    private final Set<StreamKey> withNewRows = new HashSet<>();

    /** The tasks that are to be read again, and those that are being read. */
    private final Set<String> stale = new HashSet<>();

    private final Set<String> refreshing = new HashSet<>();

    /** By owner, in the order of their turns. */
    private final SequencedMap<String, SequencedSet<Watch>> behind = new LinkedHashMap<>();

    private final Set<Watch> toWake = new HashSet<>();
    private long tailPosition;
    private long sharedPosition;

    synchronized void markStale(Collection<String> taskIds) {
        stale.addAll(taskIds);
        notifyAll();
    }

    /** Those of the last call come again, unless {@link #refreshed} was called since. */
    synchronized List<String> takeStale() {
        refreshing.addAll(stale);
        stale.clear();
        return List.copyOf(refreshing);
    }

    synchronized void refreshed() {
        refreshing.clear();
        notifyAll();
    }

    /** Returns once a task is to be read again, or there are new rows and their {@code delay} has passed. */
    synchronized void awaitChangeOrRows(Supplier<Duration> delay) {
        await(() -> !stale.isEmpty() || !refreshing.isEmpty() || !withNewRows.isEmpty());
        await(() -> !stale.isEmpty() || !refreshing.isEmpty(), delay.get());
    }

    synchronized Optional<WatchState> find(String taskId) {
        return Optional.ofNullable(byTask.get(taskId)).map(Watch::state);
    }

    /** The task's watch, once it reflects every change so far. */
    synchronized Optional<Watch> awaitCurrent(String taskId) {
        await(() -> isCurrent(taskId));
        return Optional.ofNullable(byTask.get(taskId));
    }

    /** Removes these tasks' watches, and any that is being added for them. */
    synchronized void forget(Predicate<String> taskId) {
        byTask.keySet().stream().filter(taskId).toList().forEach(this::remove);
        markStale(refreshing.stream().filter(taskId).toList());
    }

    synchronized void startAt(long position) {
        tailPosition = position;
        sharedPosition = position;
    }

    synchronized long tailPosition() {
        return tailPosition;
    }

    /** From now on, the new rows of these streams are noted. Returns the position that those come after. */
    synchronized long follow(Collection<StreamKey> keys) {
        keys.forEach(key -> streams.computeIfAbsent(key, _ -> new WatchedStream()));
        return tailPosition;
    }

    /** Adds a watch on a followed stream, which had no row after {@code newest} that has not been noted. */
    synchronized void add(Watch watch, long newest) {
        WatchedStream stream = streams.computeIfAbsent(watch.stream, _ -> new WatchedStream());
        if (newest > stream.shared) {
            stream.shared = newest;
            // The stream's other watches no longer join the shared scan, until they have come as far.
            stream.byOwner.values().forEach(own -> own.forEach(this::changed));
        }
        stream.newest = Math.max(stream.newest, newest);
        stream.byOwner
                .computeIfAbsent(watch.task().owner(), _ -> new HashSet<>())
                .add(watch);
        byTask.put(watch.task().id(), watch);
        changed(watch);
    }

    synchronized void update(Watch watch, Task task, RowCondition condition) {
        watch.update(task, condition);
        changed(watch);
    }

    synchronized void remove(String taskId) {
        Watch watch = byTask.remove(taskId);
        WatchedStream stream = watch == null ? null : streams.get(watch.stream);
        if (watch != null && stream != null) {
            stream.byOwner.computeIfPresent(
                    watch.task().owner(), (_, own) -> own.remove(watch) && own.isEmpty() ? null : own);
            if (stream.byOwner.isEmpty()) {
                streams.remove(watch.stream);
                withNewRows.remove(watch.stream);
            }
            notifyAll();
        }
    }

    synchronized void noteRows(List<StreamEntry<StreamRowStore.RowSummary>> rows) {
        for (StreamEntry<StreamRowStore.RowSummary> entry : rows) {
            tailPosition = Positions.of(entry.cursor());
            WatchedStream stream = streams.get(entry.row().stream());
            if (stream != null) {
                stream.newest = tailPosition;
                stream.newRows++;
                stream.newBytes += entry.row().bytes();
                withNewRows.add(entry.row().stream());
            }
        }
        notifyAll();
    }

    /** The work of the next shared scan. Call {@link #finish} with it, whatever becomes of that. */
    synchronized NewRows takeNewRows() {
        NewRows taken = new NewRows(sharedPosition, tailPosition, new ArrayList<>(), new HashMap<>());
        for (StreamKey key : withNewRows) {
            WatchedStream stream = requireNonNull(streams.get(key));
            stream.byOwner.forEach((owner, own) -> {
                List<WatchState> current = own.stream()
                        .filter(watch -> watch.scanned() >= stream.shared && !watch.isFull())
                        .map(Watch::state)
                        .toList();
                if (!current.isEmpty()) {
                    taken.parts().add(new ScanPart(key, owner, current, own.size(), stream.newRows, stream.newBytes));
                }
            });
            taken.newest().put(key, stream.newest);
            stream.newRows = 0;
            stream.newBytes = 0;
        }
        withNewRows.clear();
        sharedPosition = tailPosition;
        return taken;
    }

    /** Any watch that has not got the result of these rows is behind from now on. */
    synchronized void finish(NewRows rows) {
        rows.newest()
                .forEach((key, newest) -> Optional.ofNullable(streams.get(key)).ifPresent(stream -> {
                    stream.shared = Math.max(stream.shared, newest);
                    stream.byOwner.values().forEach(own -> own.forEach(this::queueIfBehind));
                }));
        notifyAll();
    }

    /** Gives each watch of the part its matches. One that got as many as a scan gives may have more after the last. */
    synchronized void addMatches(ScanPart part, Map<String, List<Match>> matches, long through) {
        for (WatchState asked : part.watches()) {
            if (!isCurrent(asked.task().id())) {
                // Its condition may have been edited before these rows came. It is behind, and is scanned again.
                continue;
            }
            List<Match> own = matches.getOrDefault(asked.task().id(), List.of());
            asked.watch()
                    .add(
                            asked,
                            own,
                            own.size() < TaskStream.MAX_ROWS
                                    ? through
                                    : own.getLast().position());
            if (!own.isEmpty()) {
                toWake.add(asked.watch());
            }
        }
        notifyAll();
    }

    /** Waits for watches that are behind. Owners take turns, and so do each owner's streams. */
    synchronized Backlog awaitBacklog() {
        while (true) {
            await(() -> !behind.isEmpty());
            Map.Entry<String, SequencedSet<Watch>> turn = requireNonNull(behind.pollFirstEntry());
            SequencedSet<Watch> own = turn.getValue();
            own.removeIf(watch -> !isBehind(watch));
            if (!own.isEmpty()) {
                behind.putLast(turn.getKey(), own);
                StreamKey key = own.getFirst().stream;
                List<WatchState> some = Scan.fitting(own.stream()
                        .filter(watch -> watch.stream.equals(key))
                        .limit(MAX_IN_CATCH_UP)
                        .map(Watch::state)
                        .toList());
                some.forEach(state -> own.addLast(state.watch()));
                return new Backlog(
                        key,
                        turn.getKey(),
                        some.stream()
                                .sorted(Comparator.comparingLong(WatchState::scanned))
                                .toList(),
                        requireNonNull(streams.get(key)).newest);
            }
        }
    }

    /** Waits until some wakes are to be set, and gives their rows for {@code schedule}. */
    synchronized List<NextSlot> awaitWakes(Function<String, Duration> minInterval, InstantSource clock) {
        await(() -> !toWake.isEmpty());
        Instant now = clock.instant();
        List<NextSlot> rows = toWake.stream()
                .filter(this::isLive)
                .flatMap(watch -> watch
                        .settledAt()
                        .flatMap(at -> watch.wake.plan(
                                watch.task(), at, minInterval.apply(watch.task().owner()), now))
                        .stream())
                .toList();
        toWake.clear();
        return rows;
    }

    /** Has every wake looked at again, in case one was lost. */
    synchronized void recheckWakes() {
        byTask.values().stream().filter(watch -> watch.settledAt().isPresent()).forEach(toWake::add);
        notifyAll();
    }

    synchronized void observe(List<Run> runs) {
        for (Run run : runs) {
            Watch watch = byTask.get(run.taskId());
            if (watch != null) {
                watch.wake.observe(run);
                changed(watch);
            }
        }
    }

    /** Waits, for at most {@code timeout}, until the tail has read the row at {@code position}. */
    synchronized void awaitTail(long position, Duration timeout) {
        await(() -> tailPosition >= position, timeout);
    }

    /** The rows for a run: those that wait, or with {@code all} also those that are read and not yet matched. */
    synchronized List<Match> awaitRows(Watch watch, boolean all) {
        WatchedStream stream = streams.get(watch.stream);
        long newest = stream == null ? 0 : stream.newest;
        await(() -> !isLive(watch)
                || watch.isFull()
                || watch.scanned() >= newest
                || (!all && watch.settledAt().isPresent()));
        return isLive(watch) ? watch.nextRows() : List.of();
    }

    synchronized void claimed(Watch watch, RowClaim claim) {
        watch.claimedThrough(claim.positions().getLast());
        changed(watch);
    }

    synchronized void tookRows(Watch watch, Run run) {
        watch.wake.tookRows(run);
        changed(watch);
    }

    synchronized List<TaskCursor> unsavedCursors() {
        return byTask.values().stream()
                .flatMap(watch -> watch.unsavedCursor().stream())
                .toList();
    }

    synchronized void saved(List<TaskCursor> cursors) {
        cursors.forEach(cursor -> Optional.ofNullable(byTask.get(cursor.taskId()))
                .filter(watch -> watch.stream.equals(cursor.stream()))
                .ifPresent(watch -> watch.saved(cursor.position())));
    }

    private void changed(Watch watch) {
        boolean hasRows = watch.settledAt().isPresent();
        if (hasRows) {
            toWake.add(watch);
        }
        if (queueIfBehind(watch) || hasRows) {
            notifyAll();
        }
    }

    @CanIgnoreReturnValue
    private boolean queueIfBehind(Watch watch) {
        return isBehind(watch)
                && behind.computeIfAbsent(watch.task().owner(), _ -> new LinkedHashSet<>())
                        .add(watch);
    }

    private boolean isBehind(Watch watch) {
        WatchedStream stream = streams.get(watch.stream);
        return stream != null && watch.scanned() < stream.shared && !watch.isFull() && isLive(watch);
    }

    private boolean isCurrent(String taskId) {
        return !stale.contains(taskId) && !refreshing.contains(taskId);
    }

    private boolean isLive(Watch watch) {
        return watch.equals(byTask.get(watch.task().id()));
    }

    private void await(BooleanSupplier condition) {
        await(condition, Duration.ofNanos(Long.MAX_VALUE));
    }

    private synchronized void await(BooleanSupplier condition, Duration timeout) {
        long began = System.nanoTime();
        try {
            for (long left = timeout.toNanos();
                    left > 0 && !condition.getAsBoolean();
                    left = timeout.toNanos() - (System.nanoTime() - began)) {
                TimeUnit.NANOSECONDS.timedWait(this, left);
            }
        } catch (InterruptedException e) {
            throw Threads.cancelled();
        }
    }
}
