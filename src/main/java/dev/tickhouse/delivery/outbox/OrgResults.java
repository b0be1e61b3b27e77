package dev.tickhouse.delivery.outbox;

import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.db.Retry;
import dev.tickhouse.db.stream.Cursor;
import dev.tickhouse.db.stream.DelayedCheckpoint;
import dev.tickhouse.db.stream.StreamCheckpoint;
import dev.tickhouse.db.stream.StreamEntry;
import dev.tickhouse.db.stream.StreamTable;
import dev.tickhouse.db.stream.Tail;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.delivery.webhook.OrgWebhookService;
import dev.tickhouse.delivery.webhook.OrgWebhooks;
import dev.tickhouse.delivery.webhook.OrgWebhooks.OrgWebhook;
import dev.tickhouse.event.Event;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Plans the deliveries to the orgs' webhooks. That takes a tail of every result, so it runs only while some org has one.
 * Thread-safe.
 */
final class OrgResults implements AutoCloseable {
    private static final String FILTER =
            "(event_type IN ('%s', '%s', '%s', '%s') OR (event_type = '%s' AND severity = 'error'))"
                    .formatted(
                            Event.NOTIFICATION, Event.WARNING, Event.BROKEN, OrgWebhookService.CHANGED, Event.RUN_DONE);

    private final OrgWebhooks hooks;
    private final StreamTable<Event> stream;
    private final StreamCheckpoint checkpoint;
    private final DeliveryPlanner planner;
    private final Consumer<List<Delivery>> enqueue;
    private final Retry retry = new Retry("plan the deliveries to the orgs' webhooks");
    private @Nullable Runnable stop;

    OrgResults(Channels.ChannelDependencies parts, DeliveryPlanner planner, Consumer<List<Delivery>> enqueue) {
        this.hooks = parts.orgWebhooks();
        this.stream = parts.events().stream(FILTER);
        this.checkpoint = checkpoint(parts.checkpoints());
        this.planner = planner;
        this.enqueue = enqueue;
    }

    static StreamCheckpoint checkpoint(Checkpoints checkpoints) {
        return new StreamCheckpoint(checkpoints, "channel.org_webhooks.cursor");
    }

    static boolean announceChange(List<StreamEntry<Event>> entries) {
        return entries.stream().anyMatch(entry -> entry.row().type().equals(OrgWebhookService.CHANGED));
    }

    /** Reads the webhooks, and starts or stops to match. {@code channelAt} is how far the webhook channel has come. */
    synchronized void refresh(Cursor channelAt) {
        Collection<OrgWebhook> current = hooks.reload();
        if (current.isEmpty()) {
            close();
            checkpoint.drop();
        } else if (stop == null) {
            Cursor first =
                    Collections.min(current.stream().map(OrgWebhook::since).toList());
            Cursor start = Collections.max(List.of(first, kept().orElse(channelAt)));
            checkpoint.save(start);
            DelayedCheckpoint progress = new DelayedCheckpoint(checkpoint, start);
            Tail<Event> tail = stream.tail(start, entries -> {
                retry.run(() -> plan(entries));
                progress.moveTo(entries.getLast().cursor());
            });
            stop = () -> {
                tail.close();
                progress.close();
            };
        }
    }

    @Override
    public synchronized void close() {
        if (stop != null) {
            stop.run();
            stop = null;
        }
    }

    private Optional<Cursor> kept() {
        return checkpoint
                .checkpoints()
                .get(checkpoint.name())
                .filter(text -> !text.isEmpty())
                .map(Cursor::parse);
    }

    private void plan(List<StreamEntry<Event>> entries) {
        if (announceChange(entries)) {
            var _ = hooks.reload();
        }
        enqueue.accept(planner.planForOrgs(
                entries.stream()
                        .filter(entry -> !entry.row().type().equals(OrgWebhookService.CHANGED))
                        .toList(),
                hooks));
    }
}
