package dev.tickhouse.run.executor;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/**
 * Runs that wait for a place in the pool. The next place goes to the owner who holds the fewest, and among that owner's
 * runs to the highest priority; so no priority and no number of tasks lets one owner starve another.
 */
final class FairQueue<T> {
    /** The most urgent comes first. */
    private record Place(int priority, long arrival) implements Comparable<Place> {
        @Override
        public int compareTo(Place other) {
            return priority != other.priority
                    ? Integer.compare(other.priority, priority)
                    : Long.compare(arrival, other.arrival);
        }
    }

    private final class Owner {
        final NavigableMap<Place, T> queue = new TreeMap<>();
        int running;
        long lastTurn = ++sequence;
    }

    private final Map<String, Owner> owners = new HashMap<>();
    private final Map<T, Place> places = new HashMap<>();
    private final NavigableSet<Owner> turns = new TreeSet<>(
            Comparator.<Owner>comparingInt(owner -> owner.running).thenComparingLong(owner -> owner.lastTurn));
    private final ToLongFunction<String> mostAtOnce;
    private long sequence;

    /** {@code mostAtOnce} gives how many places an owner may hold. */
    FairQueue(ToLongFunction<String> mostAtOnce) {
        this.mostAtOnce = mostAtOnce;
    }

    void add(String owner, int priority, T item) {
        Place place = new Place(priority, ++sequence);
        places.put(item, place);
        change(owner, entry -> entry.queue.put(place, item));
    }

    void remove(String owner, T item) {
        Place place = places.remove(item);
        if (place != null) {
            change(owner, entry -> entry.queue.remove(place));
        }
    }

    /** The item whose turn it is. It stays in the queue. */
    Optional<T> peek() {
        return turns.isEmpty()
                ? Optional.empty()
                : Optional.of(turns.first().queue.firstEntry().getValue());
    }

    void took(String owner) {
        change(owner, entry -> {
            entry.running++;
            entry.lastTurn = ++sequence;
        });
    }

    void released(String owner) {
        change(owner, entry -> entry.running--);
    }

    private void change(String name, Consumer<Owner> change) {
        Owner owner = owners.computeIfAbsent(name, _ -> new Owner());
        turns.remove(owner);
        change.accept(owner);
        // An owner who holds no place always gets one, or nothing would ever look at their queue again.
        if (!owner.queue.isEmpty() && (owner.running == 0 || owner.running < mostAtOnce.applyAsLong(name))) {
            turns.add(owner);
        } else if (owner.queue.isEmpty() && owner.running == 0) {
            owners.remove(name);
        }
    }
}
