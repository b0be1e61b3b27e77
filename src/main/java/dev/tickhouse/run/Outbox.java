package dev.tickhouse.run;

import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.db.Retry;
import dev.tickhouse.event.Event;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.task.Options;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * The events that stored runs still owe. In a burst they wait until the runs are through, since a run is the commit and
 * its events can be derived again after a crash.
 */
final class Outbox {
    /** States of runs, as are all the sizes here. */
    private static final int BURST = 4_000;

    private static final int PER_INSERT = 10_000;
    private static final int MAX_OWED = 400_000;

    private record Owed(Run run, Options options, long version) {}

    private final EventLog events;
    private final Retry retry;
    private final Deque<Owed> owed = new ArrayDeque<>();
    private int added;
    private boolean deferring;

    Outbox(EventLog events, Retry retry) {
        this.events = events;
        this.retry = retry;
    }

    void add(Run run, Options options, long version) {
        owed.add(new Owed(run, options, version));
        added++;
    }

    /** Stores the oldest events, unless the round was part of a burst and there is room to wait. */
    void endRound() {
        deferring = added >= BURST || (deferring && added >= BURST / 10);
        added = 0;
        if (!deferring) {
            store();
        }
        while (owed.size() > MAX_OWED) {
            store();
        }
    }

    /** How long a quiet spell must be before the burst counts as over: the larger it has been, the longer. */
    Duration patience() {
        return deferring ? Duration.ofMillis(Math.min(300, owed.size() / 100)) : Duration.ZERO;
    }

    boolean isEmpty() {
        return owed.isEmpty();
    }

    /** The version up to which no event is owed, given the {@code latest} that was written. */
    long storedThrough(long latest) {
        return owed.isEmpty() ? latest : owed.getFirst().version() - 1;
    }

    private void store() {
        List<Event> news = new ArrayList<>();
        for (int i = 0; i < PER_INSERT && !owed.isEmpty(); i++) {
            Owed next = owed.removeFirst();
            RunEvents.addFor(next.run(), next.options(), news);
        }
        try {
            events.append(news);
        } catch (DatabaseException unknownOutcome) {
            retry.run(() -> events.appendMissing(news));
        }
    }
}
