package dev.tickhouse.purge;

import static java.util.Objects.requireNonNull;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.UserService;
import dev.tickhouse.cluster.OwnedPartitions;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.support.Threads;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries out the stored purges of the held partitions, many in one pass. Every step can be taken again, so it goes on after a
 * crash or a takeover from the stored state alone. One thread calls {@link #work}.
 */
public final class PurgeWorker {
    private static final Logger LOG = LoggerFactory.getLogger(PurgeWorker.class);

    /** Their names travel in each statement, several times. */
    private static final int PURGES_PER_PASS = 50;

    private static final int PASSES_BEFORE_ANSWER = 3;
    private static final Duration POLL_INTERVAL = Duration.ofSeconds(1);
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(5);

    /** Longer than a chat's answer or a delivery that was under way can take to be stored. */
    private static final Duration WATCH_FOR = Duration.ofHours(1);

    /** A search for late rows reads whole columns, so the next waits at least this many times as long as it took. */
    private static final int PAUSE_PER_SEARCH = 20;

    /** {@code shared} says that other servers store purges too. {@code searchEvery} is the pace of the search for late rows. */
    public record PurgePace(boolean shared, Duration searchEvery) {}

    private final PurgeStore store;
    private final Eraser eraser;
    private final PurgedWork work;
    private final UserService users;
    private final PurgePace pace;
    private final InstantSource clock;
    private final Semaphore wakeUps = new Semaphore(1);

    /** By purge, the replaced parts that may hold its rows. */
    private final Map<String, Set<String>> awaitedParts = new HashMap<>();

    private Duration pause = POLL_INTERVAL;
    private long searchAtNanos = System.nanoTime();

    public PurgeWorker(PurgedWork work, UserService users, PurgePace pace) {
        this.store = new PurgeStore(work.database());
        this.eraser = new Eraser(work.database());
        this.work = work;
        this.users = users;
        this.pace = pace;
        this.clock = work.parts().clock();
    }

    void wake() {
        wakeUps.release();
    }

    /** Waits until there may be something to do, and takes each purge as far as it can go. */
    public void work() {
        Threads.block(() -> wakeUps.tryAcquire(pause.toMillis(), TimeUnit.MILLISECONDS));
        wakeUps.drainPermits();
        pause = PAUSE_AFTER_FAILURE;
        List<Purge> watched = store.watched();
        List<Purge> own = readyHere(watched);
        awaitedParts.keySet().retainAll(own.stream().map(Purge::id).collect(Collectors.toSet()));
        inPasses(own, Purge.PurgeState.ERASING, this::erase);
        inPasses(own, Purge.PurgeState.ERASED, this::clearDisk);
        long began = System.nanoTime();
        if (began - searchAtNanos >= 0) {
            inPasses(own, Purge.PurgeState.DONE, this::searchForLateRows);
            long now = System.nanoTime();
            searchAtNanos = now + Math.max(pace.searchEvery().toNanos(), (now - began) * PAUSE_PER_SEARCH);
        }
        boolean idle = !pace.shared() && watched.stream().allMatch(purge -> purge.state() == Purge.PurgeState.DONE);
        pause = !idle ? POLL_INTERVAL : watched.isEmpty() ? WATCH_FOR : pace.searchEvery();
    }

    /** The leader removes a user whom a crash has left, since it alone writes users. Their purge waits for that. */
    private List<Purge> readyHere(List<Purge> watched) {
        OwnedPartitions owned = work.parts().tasks().owned();
        Predicate<Purge> userLives = purge -> purge.kind() == Purge.PurgeKind.USER
                && users.users().find(purge.subject()).isPresent();
        if (owned.leads()) {
            watched.stream()
                    .filter(userLives)
                    .forEach(purge -> PurgeService.remove(users, Caller.SYSTEM, purge.subject()));
        }
        return watched.stream()
                .filter(purge -> owned.held().has(Partitions.ofOwner(purge.owner())) && !userLives.test(purge))
                .toList();
    }

    private void erase(List<Purge> purges) {
        List<String> taskIds = work.deleteAllOf(Eraser.subjects(purges, Purge.PurgeKind.USER));
        work.awaitWrites(purges);
        for (int pass = 0; pass < PASSES_BEFORE_ANSWER && eraser.erase(purges); pass++) {
            LOG.debug("Pass {} of {} purges erased rows", pass + 1, purges.size());
        }
        work.forget(taskIds);
        store.write(purges.stream().map(Purge::erased).toList());
    }

    private void clearDisk(List<Purge> purges) {
        List<Purge> fresh = purges.stream()
                .filter(purge -> !awaitedParts.containsKey(purge.id()))
                .toList();
        if (!fresh.isEmpty()) {
            eraser.dropHiddenRows();
        }
        Set<String> replaced = eraser.replacedParts();
        fresh.forEach(purge -> awaitedParts.put(purge.id(), replaced));
        List<Purge> cleared = purges.stream()
                .filter(purge -> Collections.disjoint(replaced, requireNonNull(awaitedParts.get(purge.id()))))
                .toList();
        cleared.forEach(purge -> awaitedParts.remove(purge.id()));
        if (!cleared.isEmpty() && !eraseLateRows(cleared)) {
            store.write(
                    cleared.stream().map(purge -> purge.done(clock.instant())).toList());
            cleared.forEach(purge -> LOG.info("The purge {} is done", purge.id()));
        }
    }

    private void searchForLateRows(List<Purge> purges) {
        Instant old = clock.instant().minus(WATCH_FOR);
        if (eraseLateRows(purges)) {
            store.write(purges.stream().map(Purge::erased).toList());
            wake();
        } else {
            store.write(purges.stream()
                    .filter(purge -> requireNonNull(purge.finishedAt()).isBefore(old))
                    .map(Purge::unwatched)
                    .toList());
        }
    }

    /** A request that was under way may even have made a task or a stream. */
    private boolean eraseLateRows(List<Purge> purges) {
        List<String> taskIds = work.deleteAllOf(Eraser.subjects(purges, Purge.PurgeKind.USER));
        boolean found = eraser.erase(purges);
        if (found) {
            work.forget(taskIds);
        }
        return found;
    }

    private static void inPasses(List<Purge> purges, Purge.PurgeState state, Consumer<List<Purge>> step) {
        purges.stream()
                .filter(purge -> purge.state() == state)
                .gather(Gatherers.windowFixed(PURGES_PER_PASS))
                .forEach(step);
    }
}
