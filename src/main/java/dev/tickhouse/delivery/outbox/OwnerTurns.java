package dev.tickhouse.delivery.outbox;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Shares one channel's senders among owners, and remembers who has to wait for their rate. Thread-safe. */
final class OwnerTurns {
    /** One owner's addresses take at most this part of a channel's senders. */
    private static final int SHARES = 4;

    private final DeliveryRate rate;
    private final InstantSource clock;
    private final int maxEach;
    private final Map<String, Instant> waiting = new ConcurrentHashMap<>();

    OwnerTurns(DeliveryRate rate, int maxAddresses, InstantSource clock) {
        this.rate = rate;
        this.clock = clock;
        this.maxEach = Math.max(1, maxAddresses / SHARES);
    }

    /** Each owner's first item, then each one's second, and so on. An owner who is {@code ahead} joins that much later. */
    static <T> List<T> inTurns(List<T> items, Function<T, String> owner, Map<String, Integer> ahead) {
        Map<String, Integer> taken = new HashMap<>(ahead);
        List<Map.Entry<Integer, T>> turns = new ArrayList<>();
        items.forEach(item -> turns.add(Map.entry(taken.merge(owner.apply(item), 1, Integer::sum), item)));
        turns.sort(Map.Entry.comparingByKey());
        return turns.stream().map(Map.Entry::getValue).toList();
    }

    /** Whether the owner may make an attempt now. */
    boolean mayAttempt(String owner) {
        Duration wait = rate.take(owner);
        if (!wait.isZero()) {
            waiting.put(owner, clock.instant().plus(wait));
        }
        return wait.isZero();
    }

    /** The owners who get no further sender now. {@code busy} is how many each has. */
    Set<String> passedOver(Map<String, Integer> busy, Instant now) {
        waiting.values().removeIf(until -> !until.isAfter(now));
        Set<String> owners = new HashSet<>(waiting.keySet());
        busy.keySet().stream().filter(owner -> !hasRoom(owner, busy)).forEach(owners::add);
        return owners;
    }

    /** What has no owner is for the operators and the curator, and has no share. */
    boolean hasRoom(String owner, Map<String, Integer> busy) {
        return owner.isEmpty() || busy.getOrDefault(owner, 0) < maxEach;
    }

    /** When the first owner who waits may go on. */
    Optional<Instant> nextRelease() {
        return waiting.values().stream().min(Comparator.naturalOrder());
    }
}
