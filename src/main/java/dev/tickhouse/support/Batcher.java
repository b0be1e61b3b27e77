package dev.tickhouse.support;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * Joins requests into batches: those made while a batch is under way all go into the next one, and a lone request never
 * waits for company. A batch costs the database much the same however small it is, so when there is a crowd of requests
 * the next batch waits while more keep coming. Safe for any thread; the batches run in turn on a thread of their own.
 */
public final class Batcher<T, R> {
    /** So many requests at once are a crowd. */
    public static final int CROWD = 64;

    /** A crowd has all arrived once no request has come for this long. */
    public static final Duration QUIET = Duration.ofMillis(15);

    public static final Duration LONGEST_WAIT = Duration.ofMillis(300);

    /** While thousands of requests come each second the CPU is the limit, and each further batch would delay them all. */
    private static final Duration LONGEST_WAIT_AT_PEAK = Duration.ofSeconds(1);

    /** A batch that holds up this many callers waits for no more. It is the default size of the pool of runs. */
    private static final int ENOUGH_WAITERS = 2_000;

    /** Several requests in each batch are a steady flow. Its batches wait this long, or they would follow each other without a pause. */
    private static final int FLOW = 3;

    private static final Duration LONGEST_WAIT_IN_FLOW = Duration.ofMillis(50);

    private final String name;
    private final Function<List<T>, R> action;
    private List<T> waiting = new ArrayList<>();
    private CompletableFuture<R> next = new CompletableFuture<>();
    private boolean running;
    private volatile int requests;
    private int waiters;
    private volatile CountDownLatch hurried = new CountDownLatch(1);
    private int requestsBefore;
    private long crowdedUntil = System.nanoTime();

    public Batcher(String name, Function<List<T>, R> action) {
        this.name = name;
        this.action = action;
    }

    /**
     * The result of the batch that takes these items, which begins after this call. There must be at least one. The caller
     * is expected to wait for it.
     */
    public synchronized CompletableFuture<R> submit(Collection<? extends T> items) {
        return ++waiters >= ENOUGH_WAITERS ? submitNow(items) : submitInBackground(items);
    }

    /** As {@link #submit}, for a caller that goes on with its work. */
    public synchronized CompletableFuture<R> submitInBackground(Collection<? extends T> items) {
        waiting.addAll(items);
        requests = requests + 1;
        if (!running) {
            running = true;
            Thread.ofVirtual().name(name).start(this::run);
        }
        return next;
    }

    /** As {@link #submit}, but the batch waits for no more company. */
    public synchronized CompletableFuture<R> submitNow(Collection<? extends T> items) {
        hurried.countDown();
        return submitInBackground(items);
    }

    private void run() {
        do {
            gather();
            List<T> batch;
            CompletableFuture<R> result;
            boolean crowd;
            synchronized (this) {
                batch = waiting;
                result = next;
                crowd = requests >= CROWD;
                requestsBefore = requests;
                waiting = new ArrayList<>();
                next = new CompletableFuture<>();
                requests = 0;
                waiters = 0;
                hurried = new CountDownLatch(1);
            }
            try {
                result.complete(action.apply(batch));
            } catch (RuntimeException | Error e) {
                result.completeExceptionally(e);
            }
            crowdedUntil = crowd ? System.nanoTime() + Duration.ofSeconds(1).toNanos() : crowdedUntil;
        } while (hasMore());
    }

    private void gather() {
        long began = System.nanoTime();
        boolean crowded = requests >= CROWD || began - crowdedUntil < 0;
        Duration longest = crowded ? LONGEST_WAIT_AT_PEAK : LONGEST_WAIT_IN_FLOW;
        boolean waits = crowded || (requestsBefore >= FLOW && requests > 1);
        while (waits && hurried.getCount() > 0) {
            int before = requests;
            long pausedAt = System.nanoTime();
            Threads.block(() -> hurried.await(QUIET.toNanos(), TimeUnit.NANOSECONDS));
            long now = System.nanoTime();
            int arrived = requests - before;
            // A garbage collection stops the requests too, and says nothing about whether more are coming.
            boolean stalled = now - pausedAt > 2 * QUIET.toNanos();
            Duration limit =
                    stalled || arrived >= CROWD / 2 ? LONGEST_WAIT_AT_PEAK : arrived > 0 ? LONGEST_WAIT : Duration.ZERO;
            waits = now - began < Math.min(limit.toNanos(), longest.toNanos());
        }
    }

    private synchronized boolean hasMore() {
        running = !waiting.isEmpty();
        return running;
    }
}
