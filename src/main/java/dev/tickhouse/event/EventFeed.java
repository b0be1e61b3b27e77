package dev.tickhouse.event;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Users;
import dev.tickhouse.db.stream.Cursor;
import dev.tickhouse.db.stream.StreamEntry;
import dev.tickhouse.db.stream.StreamTable;
import dev.tickhouse.db.stream.Tail;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Threads;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Fans one tail of {@code events} out to all listeners, none of which can delay it. The tail starts with the first
 * listener, and ends a while after the last has gone. Guarded by this object's lock.
 */
public final class EventFeed implements AutoCloseable {
    /** What a frame adds to its payload, roughly. */
    private static final int FRAME_OVERHEAD = 150;

    /** For how long the tail outlasts its listeners, so that clients that come and go do not start it each time. */
    private static final Duration LINGER = Duration.ofMinutes(1);

    /** Frames that arrived together, and about how many bytes they are. */
    record Batch(List<Frame> frames, long size, boolean stored) {}

    private final StreamTable<Event> stream;

    private final Set<Subscription> subscriptions = new HashSet<>();
    private final Watchers watchers = new Watchers();
    private final LongSupplier nanos;
    private @Nullable Tail<Event> tail;
    private volatile boolean closed;
    private volatile @Nullable Users users;
    private int tailsEnded;
    private long lastLeftAt;
    private Cursor position = Cursor.START;

    public EventFeed(EventLog log, LongSupplier nanos) {
        this.stream = log.stream("1");
        this.nanos = nanos;
    }

    /** From now on frames carry their owners' external ids. */
    public void identifyOwnersBy(Users known) {
        users = known;
    }

    /** The cursor of the last event passed on, or of the last one stored if nobody listens. */
    public synchronized Cursor position() {
        return tail == null ? stream.head() : position;
    }

    /** How far the tail has read, if it runs. */
    public synchronized Optional<Cursor> followedTo() {
        return tail == null ? Optional.empty() : Optional.of(position);
    }

    /** Subscribes to every event after {@code after}: first those that are stored, then new ones. */
    public synchronized Subscription subscribe(Cursor after, Runnable onOverflow) {
        if (tail == null && !closed) {
            int ended = tailsEnded;
            position = stream.head();
            tail = stream.tail(position, entries -> publish(entries, ended));
        }
        Subscription subscription = new Subscription(this, stream, after, position, onOverflow);
        subscriptions.add(subscription);
        return subscription;
    }

    /** From now on the subscription also gets the unstored events for {@code audience}. */
    public synchronized void watch(Subscription subscription, Audience audience) {
        watchers.add(subscription, audience);
    }

    /** Whether a listener on this server would get the event, were it {@linkplain #publishUnstored published}. */
    public synchronized boolean isWatched(Supplier<Event> event) {
        return !subscriptions.isEmpty() && watchers.of(event.get()).findAny().isPresent();
    }

    /** Whether the caller has a socket with this session open on this server. */
    public boolean hasListener(Caller caller, String session) {
        String payload = Json.object()
                .put("reply_to", session)
                .put("task_name", caller.namespace())
                .toString();
        return isWatched(() -> new Event(
                "",
                Instant.EPOCH,
                Event.NOTIFICATION,
                Event.EXECUTOR,
                "info",
                payload,
                Event.direct("task", session),
                caller.name(),
                caller.org()));
    }

    /** Sends an event to this server's listeners alone. Its frame has the cursor of the last stored event before it. */
    public synchronized void publishUnstored(Event event) {
        Batch batch = new Batch(
                List.of(frame(new StreamEntry<>(position, event))),
                event.payload().length() + FRAME_OVERHEAD,
                false);
        watchers.of(event).toList().stream()
                .filter(watcher -> !watcher.offer(batch))
                .forEach(this::remove);
    }

    public synchronized Optional<String> blockedBy() {
        return tail == null ? Optional.empty() : tail.blockedBy();
    }

    @Override
    public void close() {
        closed = true;
        detachTail().ifPresent(Tail::close);
    }

    Frame frame(StreamEntry<Event> entry) {
        return new Frame(entry, users);
    }

    synchronized void remove(Subscription subscription) {
        lastLeftAt = nanos.getAsLong();
        subscriptions.remove(subscription);
        watchers.remove(subscription);
    }

    private synchronized Optional<Tail<Event>> detachTail() {
        Optional<Tail<Event>> running = Optional.ofNullable(tail);
        tail = null;
        tailsEnded++;
        return running;
    }

    /** {@code endedBefore} tells the current tail from one that is still being closed. */
    private synchronized void publish(List<StreamEntry<Event>> entries, int endedBefore) {
        if (endedBefore != tailsEnded) {
            return;
        }
        if (subscriptions.isEmpty() && nanos.getAsLong() - lastLeftAt > LINGER.toNanos()) {
            detachTail().ifPresent(unheard -> Threads.start("tail-release", unheard::close));
            return;
        }
        position = entries.getLast().cursor();
        long size = entries.stream()
                .mapToLong(entry -> entry.row().payload().length() + FRAME_OVERHEAD)
                .sum();
        Batch batch = new Batch(entries.stream().map(this::frame).toList(), size, true);
        subscriptions.removeIf(subscription -> !subscription.offer(batch));
    }
}
