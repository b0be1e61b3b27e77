package dev.tickhouse.task;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Makes cached tasks share the values that they have in common. So they take less memory, and a burst, whose time
 * goes mostly into waiting for memory, touches less of it.
 */
final class Sharing {
    private static final int LONGEST = 256;

    /** The last value seen for each hash. Losing one to another value, or to another thread, only loses some sharing. */
    private final AtomicReferenceArray<@Nullable Object> seen = new AtomicReferenceArray<>(1 << 12);

    /** A task equal to {@code task}. */
    Task of(Task task) {
        TaskSpec spec = task.spec();
        return new Task(
                task.id(),
                text(task.owner()),
                text(task.org()),
                new TaskSpec(
                        spec.name(),
                        spec.displayName(),
                        text(spec.description()),
                        text(spec.schedule()),
                        text(spec.timezone()),
                        text(spec.routeId()),
                        text(spec.prompt()),
                        text(spec.config()),
                        shared(spec.policies()),
                        shared(spec.options()),
                        spec.query().present() ? spec.query() : shared(spec.query())),
                shared(task.status()),
                shared(task.tally()),
                task.revision(),
                task.version(),
                shared(task.createdAt()),
                shared(task.updatedAt()));
    }

    private String text(String value) {
        return value.length() > LONGEST ? value : shared(value);
    }

    @SuppressWarnings("unchecked") // These values equal only values of their own class.
    private <T> T shared(T value) {
        int hash = value.hashCode();
        int at = (hash ^ hash >>> 12) & (seen.length() - 1);
        Object known = seen.get(at);
        if (value.equals(known)) {
            return (T) known;
        }
        seen.set(at, value);
        return value;
    }
}
