package dev.tickhouse.streamtask;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.streamtask.Scan.ScanPart;
import dev.tickhouse.streamtask.Watch.WatchState;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.Task;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Has the database match rows against conditions. One thread scans all new rows together, and does nothing while there
 * are none. Another takes the watches that are behind, owner by owner: after a restart, after a run has made room, or
 * because their scan was too costly to share or has failed. So no owner's conditions delay another's.
 */
final class RowMatcher {
    private static final Logger LOG = LoggerFactory.getLogger(RowMatcher.class);
    private static final Duration AFTER_FAILURE = Duration.ofMillis(200);

    /** Much of a scan's cost is the same however few its rows. So while rows keep coming, scans take a quarter of the time. */
    private static final Duration SHORTEST_PERIOD = Duration.ofMillis(200);

    private static final Duration LONGEST_PERIOD = Duration.ofMillis(500);

    /** Catching up takes at most about half of a core, once a turn has taken this long. */
    private static final Duration LONG_TURN = Duration.ofMillis(100);

    private final Database database;
    private final Watches watches;
    private final StreamRowStore rows;
    private final BiPredicate<String, StreamKey> mayRead;
    private final Consumer<Task> onLoop;
    private long nextScanNanos = System.nanoTime();

    /** {@code mayRead} takes the name of a task's owner. {@code onLoop} gets a task whose own run led to a matching row. */
    RowMatcher(
            Database database,
            Watches watches,
            StreamRowStore rows,
            BiPredicate<String, StreamKey> mayRead,
            Consumer<Task> onLoop) {
        this.database = database;
        this.watches = watches;
        this.rows = rows;
        this.mayRead = mayRead;
        this.onLoop = onLoop;
    }

    Duration untilNextScan() {
        return Duration.ofNanos(Math.max(0, nextScanNanos - System.nanoTime()));
    }

    void scanNewRows() {
        Watches.NewRows fresh = watches.takeNewRows();
        if (fresh.newest().isEmpty()) {
            return;
        }
        long began = System.nanoTime();
        try {
            List<Scan> cheap = fresh.parts().stream().collect(Collectors.groupingBy(ScanPart::owner)).values().stream()
                    .map(Scan::of)
                    .filter(Scan::isCheap)
                    .toList();
            Scan.merge(cheap).forEach(scan -> attempt(() -> run(scan, fresh.after(), fresh.through(), false)));
        } finally {
            watches.finish(fresh);
            nextScanNanos = began
                    + Math.clamp(4 * (System.nanoTime() - began), SHORTEST_PERIOD.toNanos(), LONGEST_PERIOD.toNanos());
        }
    }

    /** Waits for watches that are behind, and scans one page for them. */
    void catchUp() {
        Watches.Backlog backlog = watches.awaitBacklog();
        long began = System.nanoTime();
        boolean done = attempt(() -> scanPage(backlog));
        Duration took = Duration.ofNanos(System.nanoTime() - began);
        Threads.pause(!done ? AFTER_FAILURE : took.compareTo(LONG_TURN) > 0 ? took.minus(LONG_TURN) : Duration.ZERO);
    }

    private void scanPage(Watches.Backlog backlog) {
        List<WatchState> all = backlog.watches();
        long after = all.getFirst().scanned();
        long reads = all.stream()
                .flatMap(watch -> watch.condition().reads().keySet().stream())
                .distinct()
                .count();
        long through = rows.endOfPage(
                backlog.stream(),
                after,
                backlog.through(),
                Scan.MAX_PAIRS / all.size(),
                Scan.MAX_BYTES_READ / (reads + all.size()));
        List<WatchState> within =
                all.stream().filter(watch -> watch.scanned() < through).toList();
        run(
                Scan.of(List.of(new ScanPart(backlog.stream(), backlog.owner(), within, within.size(), 0, 0))),
                after,
                through,
                true);
    }

    private void run(Scan scan, long after, long through, boolean fromOwnCursors) {
        Map<String, List<Match>> matches = scan.run(database, after, through, fromOwnCursors);
        for (ScanPart part : scan.parts()) {
            // Even a wake would tell something about the rows of a stream that is no longer shared.
            Map<String, List<Match>> visible = mayRead.test(part.owner(), part.stream()) ? matches : Map.of();
            if (part.stream().builtIn()) {
                part.watches().stream()
                        .filter(watch -> visible.getOrDefault(watch.task().id(), List.of()).stream()
                                .anyMatch(Match::looped))
                        .forEach(watch -> onLoop.accept(watch.task()));
            }
            watches.addMatches(part, visible, through);
        }
    }

    /** The watches of a scan that fails are behind, and so are tried again apart from other owners'. */
    @CanIgnoreReturnValue
    private static boolean attempt(Runnable scan) {
        try {
            scan.run();
            return true;
        } catch (DatabaseException e) {
            LOG.atLevel(e.blamesStatement() ? Level.WARN : Level.DEBUG)
                    .log("Could not match the rows of a stream: {}", e.getMessage());
            return false;
        }
    }
}
