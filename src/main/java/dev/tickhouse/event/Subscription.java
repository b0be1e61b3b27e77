package dev.tickhouse.event;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.TokenScope;
import dev.tickhouse.db.stream.Cursor;
import dev.tickhouse.db.stream.StreamTable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** One listener's view of the feed: each event once, in order. Read it from one thread. */
public final class Subscription implements AutoCloseable {
    /** How far a listener may fall behind. Batches are shared, so this bounds the memory of all listeners together. */
    private static final long MAX_BACKLOG = 16 << 20;

    private static final int PAGE = 1_000;

    private final EventFeed feed;
    private final StreamTable<Event> stream;
    private final Cursor subscribedAt;
    private final Runnable onOverflow;
    private final BlockingQueue<EventFeed.Batch> queue = new LinkedBlockingQueue<>();
    private final AtomicLong backlog = new AtomicLong();
    private Cursor caughtUpTo;
    private boolean checked;

    Subscription(EventFeed feed, StreamTable<Event> stream, Cursor after, Cursor subscribedAt, Runnable onOverflow) {
        this.feed = feed;
        this.stream = stream;
        this.caughtUpTo = after;
        this.subscribedAt = subscribedAt;
        this.onOverflow = onOverflow;
    }

    /** The next frames, or none after {@code timeout}. {@code audience} is asked once they have arrived. */
    public List<Frame> next(Supplier<Audience> audience, Duration timeout) throws InterruptedException {
        // A cursor ahead of the feed is from a server that was quicker, unless the data has been replaced since.
        if (!checked && caughtUpTo.isAfter(subscribedAt) && caughtUpTo.isAfter(stream.head())) {
            caughtUpTo = subscribedAt;
        }
        checked = true;
        List<Frame> frames =
                subscribedAt.isAfter(caughtUpTo) ? stored(audience.get().caller()) : queued(timeout);
        Audience current = audience.get();
        return frames.stream().filter(frame -> isFor(current, frame.event())).toList();
    }

    /** What someone has read is for their own sockets alone, also where an admin listens to everything. */
    private static boolean isFor(Audience audience, Event event) {
        if (!event.type().equals(Event.READ)) {
            return audience.includes(event);
        }
        Caller caller = audience.caller();
        return event.owner().equals(caller.name())
                && event.fields().path("agent").asText("").equals(caller.agent())
                && caller.credential().allows(TokenScope.NOTIFICATIONS);
    }

    @Override
    public void close() {
        feed.remove(this);
    }

    /** False if the listener is too far behind, and is dropped. */
    boolean offer(EventFeed.Batch batch) {
        if (backlog.getAndAdd(batch.size()) > MAX_BACKLOG) {
            queue.clear();
            onOverflow.run();
            return false;
        }
        queue.add(batch);
        return true;
    }

    private List<Frame> stored(Caller caller) {
        List<Frame> page =
                stream.page(caughtUpTo, subscribedAt, caller.reachSql(), caller.reachParameters(), PAGE).stream()
                        .map(feed::frame)
                        .toList();
        caughtUpTo = page.size() < PAGE ? subscribedAt : page.getLast().cursor();
        return page;
    }

    private List<Frame> queued(Duration timeout) throws InterruptedException {
        EventFeed.Batch batch = queue.poll(timeout.toMillis(), TimeUnit.MILLISECONDS);
        if (batch == null) {
            return List.of();
        }
        backlog.addAndGet(-batch.size());

        return batch.frames().stream()
                .filter(frame ->
                        batch.stored() ? frame.cursor().isAfter(caughtUpTo) : !caughtUpTo.isAfter(frame.cursor()))
                .toList();
    }
}
