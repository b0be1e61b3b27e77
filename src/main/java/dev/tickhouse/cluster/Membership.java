package dev.tickhouse.cluster;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.db.Fence;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import dev.tickhouse.support.Ulid;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds this server's lease and share of the partitions, with a thread each to renew, rebalance and watch for expiry.
 * An expired lease is never renewed: the server drops all its work and joins again under a new id.
 */
public final class Membership implements Fence, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Membership.class);
    private static final Duration RENEW_INTERVAL = Duration.ofSeconds(1);

    private static final Duration POLL_INTERVAL = Duration.ofMillis(100);

    /** Time for an insert that passed the fence at the last moment to become visible. */
    private static final Duration MARGIN = Duration.ofSeconds(1);

    /** Triggers are not relayed to a server whose last renewal is older than this. */
    private static final Duration MAX_RENEWAL_AGE = Duration.ofSeconds(3);

    private final String id = Ulid.next(Instant.now());
    private final Database database;
    private final LeaseTable table;
    private final Duration length;
    private final List<Thread> threads = new ArrayList<>();
    private final AtomicBoolean lost = new AtomicBoolean();
    private final Absence absence;
    private volatile Roster roster = Roster.EMPTY;
    private volatile Instant until = Instant.EPOCH;
    private volatile long renewedAtNanos;
    private volatile boolean leaving;
    private volatile String url = "";
    private volatile boolean aside;
    private Partitions taken = Partitions.NONE;

    public Membership(Database database, Duration length) {
        this.database = database;
        this.table = new LeaseTable(database, length);
        this.length = length;
        this.absence = new Absence(length.multipliedBy(2));
        table.create();
        Fence.install(database);
    }

    /** Returns with the partitions that were free, up to this server's share. Others reach it at {@code url}. */
    public void join(String url, PartitionHandler handler) {
        renewedAtNanos = System.nanoTime();
        this.url = url;
        table.join(id, url);
        renew();
        database.writeBehind(this);
        // A platform thread, so that busy virtual threads cannot make the lease expire.
        threads.add(Thread.ofPlatform().daemon().name("lease").start(() -> repeat(this::renew)));
        CompletableFuture<Boolean> first = new CompletableFuture<>();
        threads.add(Threads.start("partitions", () -> {
            try {
                balance(handler);
                first.complete(true);
            } catch (RuntimeException | Error e) {
                first.completeExceptionally(e);
                return;
            }
            repeat(() -> balance(handler));
        }));
        // Taking a partition retries the database forever, and could never finish once the lease has ended.
        while (!first.isDone()) {
            if (!holds()) {
                throw new Refusal(Refusal.Kind.UNAVAILABLE, "the lease ended while this server was joining");
            }
            Threads.pause(POLL_INTERVAL);
        }
        Threads.await(first);
        threads.add(Threads.start("lease-watch", () -> watch(handler)));
    }

    public Roster roster() {
        return roster;
    }

    /** Whether the server is renewing its lease on time. */
    public boolean responsive(Roster.Member member) {
        Roster known = roster;
        Roster.Member latest = known.members().get(member.id());
        return latest != null
                && latest.expiresAt().isAfter(known.now().plus(length).minus(MAX_RENEWAL_AGE));
    }

    @Override
    public Instant until() {
        return until;
    }

    @Override
    public boolean holds() {
        if (System.nanoTime() - renewedAtNanos > length.toNanos()) {
            lost.set(true);
        }
        return !lost.get();
    }

    /** Stops rebalancing, but keeps the lease while runs drain. */
    public void prepareToLeave() {
        leaving = true;
        threads.stream().skip(1).forEach(Threads::stop);
    }

    /** Ends the lease, so that others need not wait for it to run out. */
    @Override
    public void close() {
        leaving = true;
        lost.set(true);
        threads.forEach(Threads::stop);
        try {
            table.remove(id, Fields.LAST_INSTANT);
        } catch (DatabaseException e) {
            LOG.debug("The lease is left to run out", e);
        }
    }

    private void renew() {
        long began = System.nanoTime();
        if (!holds()) {
            return;
        }
        table.renew(id, aside ? "" : url);
        Roster read = table.read();
        roster = read;
        Roster.Member own = read.members().get(id);
        if (own == null || !own.expiresAt().isAfter(read.now())) {
            lost.set(true);
        } else {
            until = own.expiresAt();
            renewedAtNanos = began;
        }
    }

    /** Runs on its own thread, because a renewal may hang on an unreachable database. */
    private void watch(PartitionHandler handler) {
        while (holds()) {
            Threads.pause(POLL_INTERVAL);
        }
        if (!leaving) {
            LOG.warn("This server's lease has ended; it stops its work and joins again");
            handler.lose();
        }
    }

    private void balance(PartitionHandler handler) {
        if (!holds()) {
            return;
        }
        Roster seen = roster;
        Instant ended = seen.now().minus(MARGIN);
        seen.members().values().stream()
                .filter(member -> member.expiresAt().isBefore(ended))
                .forEach(member -> table.remove(member.id(), ended));

        if (standsAside(handler, seen)) {
            return;
        }
        long surplus = taken.stream().count() - seen.shareOf(id);
        for (int partition : Partitions.ALL.stream().toArray()) {
            Partitions one = Partitions.only(partition);
            String holder = seen.holders().getOrDefault(partition, "");
            if (surplus < 0 && seen.holderOf(partition).isEmpty() && table.isGone(holder)) {
                table.transfer(partition, holder, id);
                surplus++;
            } else if (surplus > 0 && taken.has(partition) && partition != Partitions.FIRST && handler.idle(one)) {
                give(handler, partition);
                surplus--;
            }
        }
        // Read again: only the table shows who won each partition.
        Partitions gained = table.read().heldBy(id).without(taken);
        for (int partition : gained.stream().toArray()) {
            try {
                handler.take(Partitions.only(partition));
            } catch (RuntimeException e) {
                // Release it, so that another server can try.
                table.transfer(partition, id, "");
                throw e;
            }
            taken = taken.with(Partitions.only(partition));
        }
        if (!gained.equals(Partitions.NONE)) {
            LOG.info("This server holds the partitions {}", taken);
        }
    }

    /** A faulty server gives up all its partitions, but only while another is there to take them. */
    private boolean standsAside(PartitionHandler handler, Roster seen) {
        boolean replaceable = seen.hasWorkerBesides(id);
        if (aside && (!replaceable || absence.over(System.nanoTime()))) {
            LOG.info("This server takes part again");
            aside = false;
        } else if (!aside && replaceable && handler.faulty()) {
            LOG.warn(
                    "The executor keeps failing; this server gives up its partitions for {} s",
                    absence.begin(System.nanoTime()).toSeconds());
            aside = true;
        }
        if (aside) {
            // The table's too, in case an earlier attempt stopped the work but could not say so.
            taken.with(seen.heldBy(id)).stream().forEach(partition -> give(handler, partition));
        }
        return aside;
    }

    private void give(PartitionHandler handler, int partition) {
        if (taken.has(partition)) {
            handler.give(Partitions.only(partition));
            taken = taken.without(Partitions.only(partition));
        }
        table.transfer(partition, id, "");
    }

    private void repeat(Runnable step) {
        try {
            while (!lost.get()) {
                Threads.pause(RENEW_INTERVAL);
                try {
                    step.run();
                } catch (CancellationException stopped) {
                    return;
                } catch (RuntimeException | Error e) {
                    LOG.atWarn()
                            .setCause(e instanceof DatabaseException ? null : e)
                            .log("Cannot keep this server's share of the work: {}", Text.describe(e));
                }
            }
        } catch (CancellationException stopped) {
            // Cancellation is the normal end of these threads.
        }
    }
}
