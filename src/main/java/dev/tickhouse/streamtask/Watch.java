package dev.tickhouse.streamtask;

import dev.tickhouse.condition.RowCondition;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskStream;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One task's place in its stream, with the matching rows that wait for a run. It keeps no more of them than one run
 * takes; the rest are matched once there is room. Guarded by the lock of {@link Watches}.
 */
final class Watch {
    /** What a scan is to look at for a watch. Its result is dropped if the condition has changed meanwhile. */
    record WatchState(Watch watch, Task task, RowCondition condition, long scanned) {}

    final StreamKey stream;
    final Wake wake = new Wake();

    /** Held while a run takes rows, so that no two take the same. It also guards {@link #unconfirmed}. */
    final ReentrantLock claiming = new ReentrantLock();

    /** A claim whose write may or may not have been stored. */
    @Nullable
    RowClaim unconfirmed;

    private final Deque<Match> pending = new ArrayDeque<>(0);
    private Task task;
    private RowCondition condition;
    private long pendingBytes;

    /** Every matching row up to this position is pending, or in a run. */
    private long scanned;

    private long saved;

    Watch(Task task, RowCondition condition, long cursor) {
        this.task = task;
        this.stream = task.spec().on().key(task.owner());
        this.condition = condition;
        this.scanned = cursor;
        this.saved = cursor;
    }

    Task task() {
        return task;
    }

    long scanned() {
        return scanned;
    }

    WatchState state() {
        return new WatchState(this, task, condition, scanned);
    }

    /** After an edit of the condition, the rows that wait are matched again. */
    void update(Task edited, RowCondition next) {
        if (!next.equals(condition)) {
            scanned = cursor();
            pending.clear();
            pendingBytes = 0;
            condition = next;
        }
        if (edited.status().scheduleRevision() != task.status().scheduleRevision()) {
            wake.reset();
        }
        task = edited;
    }

    boolean isFull() {
        return pending.size() >= TaskStream.MAX_ROWS || pendingBytes >= TaskStream.MAX_BYTES;
    }

    /** Takes the result of a scan: all the matches, in order, from {@code asked}'s position up to {@code through}. */
    void add(WatchState asked, List<Match> matches, long through) {
        if (!asked.condition().equals(condition) || asked.scanned() > scanned) {
            return;
        }
        for (Match match : matches) {
            if (isFull()) {
                return;
            }
            if (match.position() > scanned && !match.looped()) {
                pending.add(match);
                pendingBytes += match.bytes();
            }
            scanned = Math.max(scanned, match.position());
        }
        scanned = Math.max(scanned, through);
    }

    /** The oldest rows that fit in one run; at least one, unless none waits. */
    List<Match> nextRows() {
        List<Match> rows = new ArrayList<>();
        long bytes = 0;
        for (Match match : pending) {
            bytes += match.bytes();
            if (bytes > TaskStream.MAX_BYTES && !rows.isEmpty()) {
                break;
            }
            rows.add(match);
        }
        return rows;
    }

    void claimedThrough(long position) {
        while (!pending.isEmpty() && pending.getFirst().position() <= position) {
            pendingBytes -= pending.removeFirst().bytes();
        }
        scanned = Math.max(scanned, position);
    }

    /** When the waiting rows have waited out the debounce; empty if there are none. */
    Optional<Instant> settledAt() {
        return pending.isEmpty()
                ? Optional.empty()
                : Optional.of(task.spec()
                        .on()
                        .settledAt(
                                pending.getFirst().receivedAt(),
                                pending.getLast().receivedAt()));
    }

    /** Where a restart must go on from, if that is further than what is stored. */
    Optional<TaskCursor> unsavedCursor() {
        return cursor() > saved ? Optional.of(new TaskCursor(task.id(), stream, cursor())) : Optional.empty();
    }

    void saved(long position) {
        saved = position;
    }

    private long cursor() {
        return pending.isEmpty() ? scanned : pending.getFirst().position() - 1;
    }
}
