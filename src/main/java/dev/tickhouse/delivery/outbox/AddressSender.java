package dev.tickhouse.delivery.outbox;

import dev.tickhouse.db.Retry;
import dev.tickhouse.delivery.Backoff;
import dev.tickhouse.delivery.Channel;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.delivery.SendFailure;
import dev.tickhouse.support.LogContext;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends one page of deliveries to one address, on threads of its own, and stores how each ended. Those that must stay in
 * order form a sequence. A delivery that waits for a retry holds up later ones only if the service asked for the pause.
 *
 * <p>It begins with a few sequences at once and adds one for each success, so an address that hangs takes few connections.
 */
final class AddressSender {
    private static final Logger LOG = LoggerFactory.getLogger(AddressSender.class);
    private static final int FIRST_THREADS = 4;
    private static final int MAX_THREADS = 64;

    /** After this it begins no more deliveries, so that addresses that wait for a sender get their turn. */
    private static final Duration TURN = Duration.ofSeconds(30);

    /** The turn once another owner waits for the same address. */
    private static final Duration SHORT_TURN = Duration.ofSeconds(1);

    /** How long outcomes may be gathered before they are stored. After a crash those deliveries are sent again. */
    private static final Duration STORE_EVERY = Duration.ofMillis(250);

    record SenderDependencies(
            Channel channel,
            DeliveryStore store,
            Backoff backoff,
            Retry retry,
            OwnerTurns turns,
            InstantSource clock) {}

    private final SenderDependencies deps;
    private final Runnable onRetryStored;
    private final long key;
    private final long chars;
    private final long began = System.nanoTime();
    private final Queue<List<Delivery>> sequences;
    private final Queue<Thread> threads = new ConcurrentLinkedQueue<>();
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private final String owner;
    private final boolean shared;

    /** The owners who ran out of their rate. Their later deliveries stay pending too, which keeps the order. */
    private final Set<String> outOfRate = ConcurrentHashMap.newKeySet();

    private volatile Duration turn = TURN;
    private volatile boolean finishing;

    // Guarded by this object's lock.
    private List<Delivery> unstored = new ArrayList<>();
    private long storedAt = began;
    private int running;

    AddressSender(SenderDependencies deps, DeliveryStore.DuePage due, Runnable onRetryStored) {
        List<Delivery> page = due.deliveries();
        this.key = due.key();
        this.owner = due.owner();
        this.shared = page.stream().anyMatch(delivery -> !delivery.owner().equals(due.owner()));
        this.deps = deps;
        this.onRetryStored = onRetryStored;
        this.chars = page.stream()
                .mapToLong(delivery -> delivery.subject().payload().length())
                .sum();
        Map<String, List<Delivery>> ordered = page.stream()
                .collect(Collectors.groupingBy(
                        delivery -> deps.channel().readByPeople()
                                ? ""
                                : delivery.owner() + "/" + delivery.subject().taskId(),
                        LinkedHashMap::new,
                        Collectors.toList()));
        this.sequences = new ConcurrentLinkedQueue<>(OwnerTurns.inTurns(
                List.copyOf(ordered.values()), sequence -> sequence.getFirst().owner(), Map.of()));
    }

    /** {@code onEnd} runs once every outcome is stored. */
    synchronized void start(Runnable onEnd) {
        var _ = ended.thenRun(onEnd);
        for (int left = Math.min(FIRST_THREADS, sequences.size()); left > 0; left--) {
            addThread();
        }
    }

    long key() {
        return key;
    }

    String owner() {
        return owner;
    }

    boolean servesOnly(String someone) {
        return !shared && owner.equals(someone);
    }

    void shortenTurn() {
        turn = SHORT_TURN;
    }

    long chars() {
        return chars;
    }

    /** Begins no more deliveries. The rest stay pending. */
    void finishEarly() {
        finishing = true;
    }

    void interrupt() {
        threads.forEach(Thread::interrupt);
    }

    void join(Duration timeout) {
        ended.copy()
                .completeOnTimeout(false, timeout.toNanos(), TimeUnit.NANOSECONDS)
                .join();
    }

    private synchronized void addThread() {
        running++;
        threads.add(Threads.start("delivery-sender", () -> {
            try {
                if (!Threads.attempt("The outcome of a delivery could not be stored", this::work)) {
                    Threads.pause(Threads.RESTART_PAUSE);
                }
            } finally {
                threadEnded();
            }
        }));
    }

    private void threadEnded() {
        synchronized (this) {
            if (--running > 0) {
                return;
            }
        }
        ended.complete(true);
    }

    private void work() {
        for (List<Delivery> sequence = sequences.poll(); sequence != null; sequence = sequences.poll()) {
            for (Delivery delivery : sequence) {
                if (!finishing && System.nanoTime() - began < turn.toNanos() && withinRate(delivery.owner())) {
                    ScopedValue.where(LogContext.RUN_ID, delivery.subject().runId())
                            .run(() -> record(new DeliveryAttempt(delivery).make()));
                }
            }
        }
        store(takeUnstored());
    }

    private boolean withinRate(String someone) {
        if (!outOfRate.contains(someone) && deps.turns().mayAttempt(someone)) {
            return true;
        }
        outOfRate.add(someone);
        return false;
    }

    private void record(Delivery outcome) {
        boolean sent = outcome.state().status() == Delivery.DeliveryStatus.SENT;
        if (outcome.state().holds()) {
            finishEarly();
        }
        List<Delivery> due;
        synchronized (this) {
            unstored.add(outcome);
            if (sent && running < MAX_THREADS && !sequences.isEmpty()) {
                addThread();
            }
            due = deps.channel().readByPeople() || System.nanoTime() - storedAt > STORE_EVERY.toNanos()
                    ? takeUnstored()
                    : List.of();
        }
        store(due);
    }

    private synchronized List<Delivery> takeUnstored() {
        List<Delivery> taken = unstored;
        unstored = new ArrayList<>();
        storedAt = System.nanoTime();
        return taken;
    }

    private void store(List<Delivery> outcomes) {
        if (!outcomes.isEmpty()) {
            deps.retry().run(() -> deps.store().write(outcomes));
        }
        if (outcomes.stream().anyMatch(outcome -> outcome.state().status() == Delivery.DeliveryStatus.PENDING)) {
            onRetryStored.run();
        }
    }

    private final class DeliveryAttempt implements Channel.SendProgress {
        private Delivery delivery;

        DeliveryAttempt(Delivery delivery) {
            this.delivery = delivery;
        }

        /** Returns the delivery in its next state, which is not stored yet. */
        Delivery make() {
            try {
                deps.channel().send(delivery, this);
                return delivery.with(delivery.state().sent(deps.clock().instant()));
            } catch (SendFailure failure) {
                return failed(failure);
            } catch (CancellationException stopped) {
                throw stopped;
            } catch (RuntimeException | Error e) {
                LOG.error("The delivery {} could not be made", delivery.id(), e);
                return failed(SendFailure.passing("the server failed; its log has the cause"));
            }
        }

        @Override
        public void partsSent(int count) {
            progress(count, delivery.state().draft());
        }

        @Override
        public void drafted(String body) {
            progress(delivery.state().partsSent(), body);
        }

        private void progress(int parts, String draft) {
            delivery = delivery.with(
                    delivery.state().progressed(parts, draft, deps.clock().instant()));
            deps.retry().run(() -> deps.store().write(List.of(delivery)));
        }

        private Delivery failed(SendFailure failure) {
            if (Thread.currentThread().isInterrupted()) {
                throw Threads.cancelled();
            }
            Delivery.State state = delivery.state()
                    .failed(failure, deps.backoff(), deps.clock().instant());
            if (state.status() == Delivery.DeliveryStatus.FAILED) {
                LOG.warn(
                        "The {} delivery {} failed: {}",
                        Text.wire(delivery.target().type()),
                        delivery.id(),
                        failure.getMessage());
            }
            return delivery.with(state);
        }
    }
}
