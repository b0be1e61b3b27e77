package dev.tickhouse.event;

import dev.tickhouse.db.Cursor;
import dev.tickhouse.db.Entry;
import dev.tickhouse.db.StreamTable;
import dev.tickhouse.db.Tail;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** One tail of {@code events}, shared by all listeners. No listener can delay it. */
public final class EventFeed implements AutoCloseable {
    /** What a frame adds to its payload, roughly. */
    private static final int FRAME_OVERHEAD = 150;

    /** Frames that arrived together, and about how many bytes they are. */
    record Batch(List<Frame> frames, long size) {}

    private final StreamTable<Event> stream;
    private final Set<Subscription> subscriptions = new HashSet<>();
    private final Tail<Event> tail;
    private Cursor position;

    public EventFeed(EventLog log) {
        stream = log.stream("1");
        position = stream.head();
        tail = stream.tail(position, this::publish);
    }

    /** The cursor of the last event passed on. */
    public synchronized Cursor position() {
        return position;
    }

    /** Subscribes to every event after {@code after}: first those that are stored, then the live ones. */
    public synchronized Subscription subscribe(Cursor after, Runnable onOverflow) {
        Subscription subscription = new Subscription(this, stream, after, position, onOverflow);
        subscriptions.add(subscription);
        return subscription;
    }

    public Optional<String> obstacle() {
        return tail.obstacle();
    }

    @Override
    public void close() {
        tail.close();
    }

    synchronized void remove(Subscription subscription) {
        subscriptions.remove(subscription);
    }

    private synchronized void publish(List<Entry<Event>> entries) {
        position = entries.getLast().cursor();
        if (!subscriptions.isEmpty()) {
            long size = entries.stream()
                    .mapToLong(entry -> entry.row().payload().length() + FRAME_OVERHEAD)
                    .sum();
            Batch batch = new Batch(entries.stream().map(Frame::new).toList(), size);
            subscriptions.removeIf(subscription -> !subscription.offer(batch));
        }
    }
}
