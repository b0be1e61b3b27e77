package dev.tickhouse.delivery.outbox;

import dev.tickhouse.db.Retry;
import dev.tickhouse.delivery.Backoff;
import dev.tickhouse.delivery.Channel;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.Target;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Sends one channel's pending deliveries, at least once each. The table is the only queue. One thread reads what is due,
 * for many addresses at once, and starts an {@link AddressSender} for each, so a slow address holds up no other. {@link OwnerTurns} decides whose go first.
 */
final class DeliveryOutbox implements AutoCloseable {
    /** The most deliveries that one sender takes. */
    private static final int PAGE = 12_000;

    /** While the senders hold more payload than this, in chars, a new one takes a single delivery. */
    private static final long MAX_HELD = 32 << 20;

    /** Finds a resend whose event was lost. */
    private static final Duration LOOK_EVERY = Duration.ofMinutes(1);

    private static final Duration GRACE = Duration.ofSeconds(2);

    private final Target.ChannelType type;
    private final AddressSender.SenderDependencies deps;
    private final Semaphore wakeUps = new Semaphore(0);
    private final Map<String, AddressSender> senders = new ConcurrentHashMap<>();
    private final AtomicBoolean retriesChanged = new AtomicBoolean();
    private final Thread dispatcher;
    private Instant nextRetry = Instant.EPOCH;

    DeliveryOutbox(
            Target.ChannelType type,
            Channel channel,
            DeliveryStore store,
            Backoff backoff,
            DeliveryRate rate,
            InstantSource clock) {
        this.type = type;
        this.deps = new AddressSender.SenderDependencies(
                channel,
                store,
                backoff,
                new Retry("keep the " + Text.wire(type) + " deliveries"),
                new OwnerTurns(rate, channel.maxAddresses(), clock),
                clock);
        this.dispatcher = Threads.loop(Text.wire(type) + "-outbox", this::dispatch);
    }

    /** For new deliveries. An address that has a sender is looked at again when that ends. */
    void wakeFor(List<Delivery> stored) {
        boolean idleAddress = false;
        for (Delivery delivery : stored) {
            AddressSender sender = senders.get(delivery.target().address());
            if (sender == null) {
                idleAddress = true;
            } else if (!sender.servesOnly(delivery.owner())) {
                sender.shortenTurn();
            }
        }
        if (idleAddress) {
            wake();
        }
    }

    void wake() {
        wakeUps.release();
    }

    /** A send under way gets a moment to end, since cutting it short may mean sending it twice. */
    @Override
    public void close() {
        Threads.stop(dispatcher);
        senders.values().forEach(AddressSender::finishEarly);
        long deadline = System.nanoTime() + GRACE.toNanos();
        senders.values().forEach(sender -> sender.join(Duration.ofNanos(deadline - System.nanoTime())));
        senders.values().forEach(AddressSender::interrupt);
        senders.values()
                .forEach(sender -> sender.join(
                        Duration.ofNanos(deadline - System.nanoTime()).plus(GRACE)));
    }

    private void dispatch() {
        wakeUps.drainPermits();
        Instant now = deps.clock().instant().truncatedTo(ChronoUnit.MILLIS);
        if (retriesChanged.getAndSet(false) || !now.isBefore(nextRetry)) {
            nextRetry = deps.retry()
                    .get(() -> deps.store().nextDue(type, now))
                    .filter(now.plus(LOOK_EVERY)::isAfter)
                    .orElse(now.plus(LOOK_EVERY));
        }
        if (startSenders(now)) {
            // Those may have filled the page, and may be slow to end.
            return;
        }
        Instant next = deps.turns().nextRelease().filter(nextRetry::isAfter).orElse(nextRetry);
        long wait = Math.min(
                LOOK_EVERY.toMillis(),
                Duration.between(deps.clock().instant(), next).toMillis());
        Threads.block(() -> wakeUps.tryAcquire(wait + 1, TimeUnit.MILLISECONDS));
    }

    /** Returns whether it started more than one. */
    private boolean startSenders(Instant now) {
        // Taken before the query, which might not see what a sender that ends after this has stored.
        List<AddressSender> running = List.copyOf(senders.values());
        List<Long> busy = running.stream().map(AddressSender::key).toList();
        Map<String, Integer> ofOwner = new HashMap<>();
        running.forEach(sender -> ofOwner.merge(sender.owner(), 1, Integer::sum));
        Set<String> passedOver = deps.turns().passedOver(ofOwner, now);
        int room = deps.channel().maxAddresses() - busy.size();
        long held = running.stream().mapToLong(AddressSender::chars).sum();
        List<DeliveryStore.DuePage> pages = room <= 0
                ? List.of()
                : deps.retry().get(() -> deps.store().due(type, now, busy, passedOver, held > MAX_HELD ? 1 : PAGE));
        int started = 0;
        for (DeliveryStore.DuePage page : OwnerTurns.inTurns(pages, DeliveryStore.DuePage::owner, ofOwner)) {
            if (started == room
                    || passedOver.contains(page.owner())
                    || !deps.turns().hasRoom(page.owner(), ofOwner)) {
                continue;
            }
            started++;
            ofOwner.merge(page.owner(), 1, Integer::sum);
            String address = page.deliveries().getFirst().target().address();
            AddressSender sender = new AddressSender(deps, page, () -> {
                retriesChanged.set(true);
                wake();
            });
            senders.put(address, sender);
            sender.start(() -> {
                senders.remove(address);
                wake();
            });
        }
        return started > 1;
    }
}
