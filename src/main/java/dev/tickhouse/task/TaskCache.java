package dev.tickhouse.task;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.Keep;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Tasks by id, within a bound on their memory.
 *
 * <p>A burst looks up each of its tasks twice, and nearly all of that time is spent waiting for memory. A general cache
 * waits for five places one after another. This one takes many ids through each step together, so that their waits overlap.
 */
final class TaskCache {
    private static final int BUCKETS = 1 << 15;

    /** The hashes of a bucket fill one line of the processor's cache. */
    private static final int WAYS = 16;

    private static final int BYTES_WITHOUT_TEXT = 400;

    private final long maxBytes;

    /** Zero where there is no task. */
    private final int[] hashes = new int[BUCKETS * WAYS];

    private final @Nullable Task[] tasks = new Task[BUCKETS * WAYS];
    /** When each task was last stored or asked for by itself, by {@link #uses}. So those read ahead for a burst stay. */
    private final int[] used = new int[BUCKETS * WAYS];

    private int uses;
    private int size;
    private long bytes;

    /** Goes round the places, and says which to empty next. */
    private int hand;

    /** Takes what is read only to fetch it, so that the compiler keeps the reading. */
    @Keep
    private int fetched;

    TaskCache(long maxBytes) {
        this.maxBytes = maxBytes;
    }

    synchronized @Nullable Task get(String id) {
        int place = place(id);
        if (place < 0) {
            return null;
        }
        used[place] = ++uses;
        return tasks[place];
    }

    /** The task of each id in turn, or null. A few hundred ids leave their tasks in the processor's cache for the caller. */
    synchronized @Nullable Task[] getEach(List<String> ids) {
        int[] places = new int[ids.size()];
        for (int i = 0; i < places.length; i++) {
            places[i] = hash(ids.get(i));
        }
        int sum = 0;
        for (int hash : places) {
            sum += hashes[bucket(hash)];
        }
        for (int i = 0; i < places.length; i++) {
            places[i] = firstWith(places[i], bucket(places[i]));
        }
        @Nullable Task[] found = new Task[places.length];
        for (int i = 0; i < places.length; i++) {
            found[i] = places[i] < 0 ? null : tasks[places[i]];
        }
        for (Task task : found) {
            sum += task == null ? 0 : task.id().length();
        }
        for (Task task : found) {
            sum += task == null ? 0 : task.spec().prompt().length();
        }
        for (Task task : found) {
            sum += task == null ? 0 : task.name().length();
        }
        fetched = sum;
        for (int i = 0; i < places.length; i++) {
            Task task = found[i];
            if (task != null && !task.id().equals(ids.get(i))) {
                found[i] = get(ids.get(i));
            }
        }
        return found;
    }

    synchronized void put(Task task) {
        remove(task.id());
        while (bytes > 0 && bytes + weigh(task) > maxBytes) {
            // No two were used at the same count, so at least a quarter of the tasks are this old.
            if (Integer.compareUnsigned(uses - used[hand], size / 4 * 3) >= 0) {
                empty(hand);
            }
            hand = (hand + 1) % tasks.length;
        }
        int hash = hash(task.id());
        int free = firstWith(0, bucket(hash));
        int place = free >= 0 ? free : oldest(bucket(hash));
        empty(place);
        hashes[place] = hash;
        tasks[place] = task;
        used[place] = ++uses;
        bytes += weigh(task);
        size++;
    }

    synchronized void remove(String id) {
        int place = place(id);
        if (place >= 0) {
            empty(place);
        }
    }

    synchronized void removeIf(Predicate<String> id) {
        for (int place = 0; place < tasks.length; place++) {
            Task task = tasks[place];
            if (task != null && id.test(task.id())) {
                empty(place);
            }
        }
    }

    private int place(String id) {
        int hash = hash(id);
        for (int place = bucket(hash); place < bucket(hash) + WAYS; place++) {
            if (hashes[place] == hash && requireNonNull(tasks[place]).id().equals(id)) {
                return place;
            }
        }
        return -1;
    }

    private int firstWith(int hash, int bucket) {
        for (int place = bucket; place < bucket + WAYS; place++) {
            if (hashes[place] == hash) {
                return place;
            }
        }
        return -1;
    }

    /** Of a full bucket. */
    private int oldest(int bucket) {
        int oldest = bucket;
        for (int place = bucket + 1; place < bucket + WAYS; place++) {
            if (used[place] - used[oldest] < 0) {
                oldest = place;
            }
        }
        return oldest;
    }

    private void empty(int place) {
        Task task = tasks[place];
        if (task != null) {
            bytes -= weigh(task);
            size--;
            hashes[place] = 0;
            tasks[place] = null;
        }
    }

    private static int hash(String id) {
        return id.hashCode() * 0x9E3779B9 | 1;
    }

    private static int bucket(int hash) {
        return (hash >>> Integer.numberOfLeadingZeros(BUCKETS - 1)) * WAYS;
    }

    /** About how many bytes the task takes. */
    static long weigh(Task task) {
        TaskSpec spec = task.spec();
        long chars = (long) spec.prompt().length()
                + spec.config().length()
                + spec.description().length()
                + spec.query().sql().length();
        return BYTES_WITHOUT_TEXT + 2 * chars;
    }
}
