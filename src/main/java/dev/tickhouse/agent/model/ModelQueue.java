package dev.tickhouse.agent.model;

import dev.tickhouse.agent.protocol.ModelException;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Threads;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.SequencedMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Grants permits to call one model, within the configured and the learned limits. Interactive chat goes first, and then owners take turns. An owner with a backlog of chats lets another's run in after each. All state is guarded by this object's lock, and callers wait outside it.
 */
public final class ModelQueue {
    /**
     * The queue at one moment.
     *
     * @param limit how many calls may be in progress; NaN while there is no limit
     * @param waits how often a call has had to wait, for {@code waitedSeconds} in all
     */
    public record QueueStats(int running, int waiting, double limit, long waits, double waitedSeconds, long refusals) {}

    /** One call, through all of its tries. */
    static final class Ticket {
        private final Requester requester;
        private final long tokens;
        private CompletableFuture<Boolean> granted = new CompletableFuture<>();
        private RateLimiter.@Nullable Charge permit;
        private int refusals;

        private Ticket(Requester requester, long tokens) {
            this.requester = requester;
            this.tokens = tokens;
        }
    }

    private static final Comparator<Ticket> OLDEST_FIRST = Comparator.comparingLong(ticket -> ticket.requester.order());

    private final QueueLimits limits;
    private final AdaptiveLimit concurrency;
    private final RateLimiter rates;
    private final long epoch = System.nanoTime();

    /** By owner, in the order of their turns. */
    private final SequencedMap<String, NavigableSet<Ticket>> interactive = new LinkedHashMap<>();

    private final SequencedMap<String, NavigableSet<Ticket>> background = new LinkedHashMap<>();
    /** The owner who got the last permit for a chat and has more chats waiting, if there is one. */
    private @Nullable String backlogged;

    private long wakeAt = Long.MAX_VALUE;
    private int running;
    private int waiting;
    private long waits;
    private long waitedNanos;
    private long refusals;

    ModelQueue(QueueLimits limits) {
        this.limits = limits;
        this.concurrency = new AdaptiveLimit(limits.maxConcurrency());
        this.rates = new RateLimiter(limits);
    }

    /** {@code tokens} is the most that the call can use. */
    Ticket newTicket(Requester requester, long tokens) {
        return new Ticket(requester, tokens);
    }

    /** Takes a permit if one is free and no other call is waiting. */
    synchronized boolean tryAcquire(Ticket ticket) {
        boolean free = interactive.isEmpty() && background.isEmpty() && delay(ticket) == 0;
        if (free) {
            grant(ticket);
        }
        return free;
    }

    /**
     * Waits for {@code delay}, and then for a permit.
     *
     * @throws ModelException if the model refuses every call for longer than {@code max_wait}
     */
    void acquire(Ticket ticket, Duration delay) {
        long began = now();
        synchronized (this) {
            waiting++;
        }
        try {
            Threads.pause(delay);
            Threads.await(enqueue(ticket));
        } catch (RuntimeException e) {
            abandon(ticket);
            throw e;
        } finally {
            synchronized (this) {
                waiting--;
                waits++;
                waitedNanos += now() - began;
            }
        }
    }

    /** Frees the permit of a call that was answered. */
    synchronized void release(Ticket ticket, long usedTokens) {
        freePermit(ticket, usedTokens);
        concurrency.accepted();
        dispatch();
    }

    /** Dequeues a call or frees its permit, if it has either. The provider may have counted its tokens. */
    synchronized void abandon(Ticket ticket) {
        remove(ticket);
        freePermit(ticket, ticket.tokens);
        dispatch();
    }

    /**
     * Frees the permit of a call that hit the provider's rate limit, and returns how long that call must wait.
     *
     * @throws ModelException to this call and all that wait, once every call has been refused for {@code max_wait}
     */
    synchronized Duration refused(Ticket ticket, ModelException refusal) {
        freePermit(ticket, 0);
        refusals++;
        concurrency.refused(running, refusal.retryAfter().toNanos(), now());
        if (running == 0 && concurrency.outage() > limits.maxWait().toNanos()) {
            ModelException outage = new ModelException(
                    refusal.kind(),
                    "took no call within its max_wait of %s, and %s"
                            .formatted(Durations.format(limits.maxWait()), refusal.getMessage()));
            for (Ticket next = next(); next != null; next = next()) {
                remove(next);
                next.granted.completeExceptionally(outage);
            }
            throw outage;
        }
        dispatch();
        return Duration.ofNanos(Math.max(refusal.retryAfter().toNanos(), AdaptiveLimit.backoff(++ticket.refusals)));
    }

    synchronized QueueStats stats() {
        double limit = concurrency.limit() == QueueLimits.NONE ? Double.NaN : concurrency.limit();
        return new QueueStats(running, waiting, limit, waits, waitedNanos / 1e9, refusals);
    }

    private synchronized Future<Boolean> enqueue(Ticket ticket) {
        ticket.granted = new CompletableFuture<>();
        turnsOf(ticket)
                .computeIfAbsent(ticket.requester.owner(), _ -> new TreeSet<>(OLDEST_FIRST))
                .add(ticket);
        dispatch();
        return ticket.granted;
    }

    private void dispatch() {
        for (Ticket next = next(); next != null; next = next()) {
            long delay = delay(next);
            if (delay > 0) {
                wakeAfter(delay);
                return;
            }
            remove(next);
            NavigableSet<Ticket> rest = turnsOf(next).get(next.requester.owner());
            if (rest != null) {
                turnsOf(next).putLast(next.requester.owner(), rest);
            }
            backlogged = rest != null && next.requester.interactive() ? next.requester.owner() : null;
            grant(next);
            next.granted.complete(true);
        }
    }

    private @Nullable Ticket next() {
        if (backlogged != null && interactive.size() == 1 && interactive.containsKey(backlogged)) {
            for (Map.Entry<String, NavigableSet<Ticket>> runs : background.entrySet()) {
                if (!runs.getKey().equals(backlogged)) {
                    return runs.getValue().first();
                }
            }
        }
        SequencedMap<String, NavigableSet<Ticket>> turns = interactive.isEmpty() ? background : interactive;
        return turns.isEmpty() ? null : turns.firstEntry().getValue().first();
    }

    /** Rate limits come first, since the concurrency limit should rise only while it is the bottleneck. */
    private long delay(Ticket ticket) {
        long forRates = rates.delay(ticket.tokens, now());
        return forRates > 0 ? forRates : concurrency.delay(running, now());
    }

    private void wakeAfter(long delay) {
        if (delay < wakeAt - now() - 1_000_000 && delay != Long.MAX_VALUE) {
            long at = now() + delay;
            wakeAt = at;
            CompletableFuture.delayedExecutor(delay, TimeUnit.NANOSECONDS, Thread::startVirtualThread)
                    .execute(() -> wake(at));
        }
    }

    private synchronized void wake(long at) {
        if (wakeAt == at) {
            wakeAt = Long.MAX_VALUE;
            dispatch();
        }
    }

    private void grant(Ticket ticket) {
        running++;
        ticket.permit = rates.charge(ticket.tokens, now());
    }

    private void freePermit(Ticket ticket, long tokens) {
        if (ticket.permit != null) {
            rates.correct(ticket.permit, tokens);
            ticket.permit = null;
            running--;
        }
    }

    private void remove(Ticket ticket) {
        turnsOf(ticket).computeIfPresent(ticket.requester.owner(), (_, tickets) -> {
            tickets.remove(ticket);
            return tickets.isEmpty() ? null : tickets;
        });
    }

    private SequencedMap<String, NavigableSet<Ticket>> turnsOf(Ticket ticket) {
        return ticket.requester.interactive() ? interactive : background;
    }

    private long now() {
        return System.nanoTime() - epoch;
    }
}
