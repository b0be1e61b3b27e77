package dev.tickhouse.delivery.outbox;

import dev.tickhouse.db.Retry;
import dev.tickhouse.db.stream.Cursor;
import dev.tickhouse.db.stream.StreamEntry;
import dev.tickhouse.db.stream.StreamTable;
import dev.tickhouse.event.Event;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.Target;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * Starts a channel that is always on at its first use, so that until then it has no tail and no outbox. A task that is
 * saved on this server starts it at once. Any other use is found by a look at the new events.
 */
final class UnusedChannels implements AutoCloseable {
    private static final Duration LOOK_EVERY = Duration.ofSeconds(15);
    private static final int PAGE = 1_000;

    private final Channels.ChannelDependencies parts;
    private final DeliveryPlanner planner;
    private final BiConsumer<Target.ChannelType, Cursor> start;
    private final StreamTable<Event> stream;
    private final Retry retry = new Retry("look for a first use of Slack or Discord");
    private final Thread thread;

    /** Up to where each is known to have nothing to send. Only the thread uses it. */
    private final Map<Target.ChannelType, Cursor> unused;

    UnusedChannels(
            Channels.ChannelDependencies parts,
            DeliveryPlanner planner,
            Map<Target.ChannelType, Cursor> unused,
            BiConsumer<Target.ChannelType, Cursor> start) {
        this.parts = parts;
        this.planner = planner;
        this.unused = new EnumMap<>(unused);
        this.start = start;
        this.stream = parts.events().stream("("
                + String.join(
                        " OR ",
                        unused.keySet().stream().map(DeliveryPlanner::filter).toList()) + ")");
        this.thread = Threads.start("unused-channels", () -> {
            while (!this.unused.isEmpty()) {
                Threads.attempt(
                        "The events could not be searched for a channel's first use", () -> retry.run(this::look));
                parts.book().demand().awaitChange(LOOK_EVERY);
            }
        });
    }

    @Override
    public void close() {
        Threads.stop(thread);
    }

    private void look() {
        Set.copyOf(unused.keySet()).stream()
                .filter(parts.book().demand()::includes)
                .forEach(this::begin);
        Cursor end = stream.watermark();
        while (!unused.isEmpty() && end.isAfter(Collections.min(unused.values()))) {
            List<StreamEntry<Event>> page = stream.page(Collections.min(unused.values()), end, "1", Map.of(), PAGE);

            Cursor reached = page.size() < PAGE ? end : page.getLast().cursor();
            for (Map.Entry<Target.ChannelType, Cursor> channel :
                    Map.copyOf(unused).entrySet()) {
                Target.ChannelType type = channel.getKey();
                if (page.stream()
                        .anyMatch(entry -> entry.cursor().isAfter(channel.getValue())
                                && !planner.plan(type, entry).isEmpty())) {
                    begin(type);
                } else if (reached.isAfter(channel.getValue())) {
                    if (!page.isEmpty()) {
                        Channels.checkpoint(parts, type).save(page.getLast().cursor());
                    }
                    unused.put(type, reached);
                }
            }
        }
    }

    private void begin(Target.ChannelType type) {
        start.accept(type, Channels.checkpoint(parts, type).open(stream));
        unused.remove(type);
    }
}
