package dev.tickhouse.streamtask;

import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.db.Retry;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.run.RowSource;
import dev.tickhouse.run.Run;
import dev.tickhouse.stream.RowData;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.streamtask.StreamRowStore.RowContent;
import dev.tickhouse.streamtask.StreamRowStore.RowRequest;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.store.TaskParts;
import dev.tickhouse.trigger.Trigger;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * Gives each matching row to exactly one run. A run takes the rows that wait when it starts, and its claim is stored
 * before its route is called. A retry finds that claim, and a run that never starts takes nothing. Runs on the
 * attempt's thread.
 */
final class StreamRuns implements RowSource {
    /** A row that the tail never delivers, because it was deleted first, holds a run up for this long. */
    private static final Duration TAIL_TIMEOUT = Duration.ofSeconds(10);

    private final Watches watches;
    private final WatchStore store;
    private final StreamRowStore rows;
    private final TaskParts parts;
    private final Retry retry = new Retry("give runs their rows");

    StreamRuns(Watches watches, WatchStore store, StreamRowStore rows, TaskParts parts) {
        this.watches = watches;
        this.store = store;
        this.rows = rows;
        this.parts = parts;
    }

    @Override
    public Rows read(Run run, Task task, Caller owner) {
        StreamKey stream = task.spec().on().key(task.owner());
        if (!retry.get(() -> parts.mayReadStream().test(owner, stream))) {
            throw new RouteFailure(
                    Reason.FORBIDDEN, "the stream " + stream + " is no longer shared with " + task.owner());
        }
        List<RowContent> found = watches.awaitCurrent(task.id())
                .map(watch -> takeLocked(watch, run))
                .orElseGet(() -> takenBefore(run).orElse(List.of()));
        if (found.isEmpty()) {
            throw new RouteFailure(Reason.NO_ROWS, "");
        }
        ArrayNode json = Json.array();
        found.forEach(row -> json.add(RowData.parse(row.data())));
        return new Rows(found.size(), json, "", task.spec().on().stream(), null);
    }

    private List<RowContent> takeLocked(Watch watch, Run run) {
        Threads.block(watch.claiming::lockInterruptibly);
        try {
            confirm(watch);
            List<RowContent> taken = takenBefore(run).orElseGet(() -> take(watch, run));
            watches.tookRows(watch, run);
            return taken;
        } finally {
            watch.claiming.unlock();
        }
    }

    private Optional<List<RowContent>> takenBefore(Run run) {
        boolean repeatsAnother = !run.fire().retryOf().isEmpty();
        if (run.attempt() == 1 && !repeatsAnother) {
            return Optional.empty();
        }
        return retry.get(() -> store.claimOf(run).map(claim -> {
            if (repeatsAnother) {
                // Under its own id too, where a retry of this run looks for it.
                store.write(claim);
            }
            return rows.read(new RowRequest(claim.stream(), claim.positions(), Instant.EPOCH, Fields.LAST_INSTANT));
        }));
    }

    private List<RowContent> take(Watch watch, Run run) {
        // A digest or a manual run has every row that was posted before it began.
        boolean all = run.fire().trigger() != Trigger.STREAM;
        if (all) {
            watches.awaitTail(retry.get(() -> rows.head(watches.tailPosition())), TAIL_TIMEOUT);
        }
        List<Match> matches = watches.awaitRows(watch, all);
        if (matches.isEmpty()) {
            return List.of();
        }
        List<Long> positions = matches.stream().map(Match::position).toList();
        List<Instant> times = matches.stream().map(Match::receivedAt).toList();
        List<RowContent> found = retry.get(() ->
                rows.read(new RowRequest(watch.stream, positions, Collections.min(times), Collections.max(times))));
        List<String> causes =
                found.stream().flatMap(row -> row.causes().stream()).distinct().toList();
        watch.unconfirmed = new RowClaim(
                run.taskId(),
                run.id(),
                watch.stream,
                positions,
                causes,
                parts.clock().instant());
        confirm(watch);
        return found;
    }

    /** If a run is stopped while its claim is being written, the next run finishes that write before it takes any row. */
    private void confirm(Watch watch) {
        RowClaim claim = watch.unconfirmed;
        if (claim != null) {
            retry.run(() -> store.write(claim));
            watches.claimed(watch, claim);
            watch.unconfirmed = null;
        }
    }
}
