package dev.tickhouse.task.store;

import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskSpec;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Tasks by id, within a bound on their memory. They are kept in the order of their ids, as the clock sends them, so a burst
 * reads memory in sequence. A full cache evicts in that order too, round and round. Guarded by this object's lock.
 */
public final class TaskCache {
    public static final long MAX_BYTES = Math.min(Runtime.getRuntime().maxMemory() / 8, 512L << 20);
    private static final int BYTES_WITHOUT_TEXT = 500;

    private final long maxBytes;
    private final NavigableMap<String, Task> tasks = new TreeMap<>();
    private List<String> pinned = List.of();
    private String lastEvicted = "";
    private long bytes;

    TaskCache(long maxBytes) {
        this.maxBytes = maxBytes;
    }

    /** The task of each id in turn, or null. */
    synchronized List<@Nullable Task> getEach(Collection<String> ids) {
        List<@Nullable Task> found = new ArrayList<>(ids.size());
        if (ids.size() == 1) {
            found.add(tasks.get(ids.iterator().next()));
            return found;
        }
        // Tasks that were made together come due together, so the one wanted is often just the next.
        Iterator<Map.Entry<String, Task>> walk = Collections.emptyIterator();
        for (String id : ids) {
            Map.Entry<String, Task> entry = walk.hasNext() ? walk.next() : null;
            if (entry == null || !entry.getKey().equals(id)) {
                walk = tasks.tailMap(id, true).entrySet().iterator();
                entry = walk.hasNext() ? walk.next() : null;
            }
            found.add(entry != null && entry.getKey().equals(id) ? entry.getValue() : null);
        }
        return found;
    }

    /** Evicts these tasks only if there are no others, until the next call. The ids are sorted. */
    synchronized void pin(List<String> ids) {
        pinned = ids;
    }

    synchronized void put(Task task) {
        Map.Entry<String, Task> neighbour = tasks.floorEntry(task.id());
        Task replaced = tasks.put(task.id(), neighbour == null ? task : sharingWith(neighbour.getValue(), task));
        bytes += weigh(task) - (replaced == null ? 0 : weigh(replaced));
        for (int passed = 0; bytes > maxBytes; passed++) {
            lastEvicted = Objects.requireNonNullElseGet(tasks.higherKey(lastEvicted), tasks::firstKey);
            if (passed > tasks.size()) {
                pinned = List.of();
            }
            if (Collections.binarySearch(pinned, lastEvicted) < 0
                    && (tasks.size() == 1 || !lastEvicted.equals(task.id()))) {
                remove(lastEvicted);
            }
        }
    }

    synchronized void remove(String id) {
        Task removed = tasks.remove(id);
        bytes -= removed == null ? 0 : weigh(removed);
    }

    synchronized void removeIf(Predicate<String> id) {
        tasks.keySet().stream().filter(id).toList().forEach(this::remove);
    }

    /** About how many bytes the task takes. */
    public static long weigh(Task task) {
        TaskSpec spec = task.spec();
        long chars = (long) spec.prompt().length()
                + spec.config().length()
                + spec.description().length()
                + spec.query().sql().length()
                + spec.on().where().length()
                + spec.options().metadata().length();
        return BYTES_WITHOUT_TEXT + 2 * chars;
    }

    /** An equal task that holds {@code other}'s objects where they are equal. Tasks made together differ in little. */
    private static Task sharingWith(Task other, Task task) {
        TaskSpec a = task.spec();
        TaskSpec b = other.spec();
        TaskSpec spec = new TaskSpec(
                a.name(),
                a.displayName(),
                either(a.description(), b.description()),
                either(a.schedule(), b.schedule()),
                either(a.timezone(), b.timezone()),
                either(a.routeId(), b.routeId()),
                either(a.prompt(), b.prompt()),
                either(a.config(), b.config()),
                either(a.policies(), b.policies()),
                either(a.options(), b.options()),
                either(a.query(), b.query()),
                either(a.on(), b.on()));
        return new Task(
                task.id(),
                either(task.owner(), other.owner()),
                either(task.org(), other.org()),
                spec,
                either(task.status(), other.status()),
                either(task.tally(), other.tally()),
                task.revision(),
                task.version(),
                either(task.createdAt(), other.createdAt()),
                either(task.updatedAt(), other.updatedAt()));
    }

    private static <T> T either(T own, T shared) {
        return own.equals(shared) ? shared : own;
    }
}
