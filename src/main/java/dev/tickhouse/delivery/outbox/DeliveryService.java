package dev.tickhouse.delivery.outbox;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.config.Setting;
import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.delivery.AddressBook;
import dev.tickhouse.delivery.ChannelSettings;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.delivery.WebhookKeys;
import dev.tickhouse.delivery.telegram.TelegramPoller;
import dev.tickhouse.event.Event;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.Page;
import dev.tickhouse.task.Target;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;

/** What users do with deliveries. It reaches the channels only through tables, so it may run on any server. */
public record DeliveryService(
        DeliveryStore store, AddressBook book, Checkpoints checkpoints, EventLog events, InstantSource clock) {
    /** Tells a channel to look at its queue. */
    static final String RESENT = "delivery_resent";

    private static final int MAX_OF_RUN = 1_000;

    /** For a run that the caller is known to reach. */
    public List<Delivery> ofRun(Caller caller, String runId) {
        return store.find(caller, Map.of("run_id", runId), "", MAX_OF_RUN).reversed();
    }

    /** Newest first. An empty {@code status} or {@code cursor} does not filter. */
    public Page<Delivery> list(Caller caller, String status, String cursor, int limit) {
        Map<String, String> filters = status.isEmpty()
                ? Map.of()
                : Map.of(
                        "status",
                        Text.wire(Fields.of(Json.object().put("status", status), "{}")
                                .choice("status", Delivery.DeliveryStatus.FAILED)));
        return Page.of(store.find(caller, filters, Page.cursor(cursor), limit + 1), limit, Delivery::id);
    }

    /** Gives a failed delivery a new set of attempts, under the same id. */
    public Delivery resend(Caller caller, String id) {
        Delivery found = store.find(caller, Map.of("id", Text.abbreviate(id, 80)), "", 1).stream()
                .findFirst()
                .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, "no delivery has the id " + Refusal.quote(id)));
        if (found.state().status() != Delivery.DeliveryStatus.FAILED) {
            throw new Refusal(
                    Refusal.Kind.CONFLICT,
                    "the delivery is " + Text.wire(found.state().status()) + "; only a failed one can be sent again");
        }
        Target.ChannelType channel = found.target().type();
        book.requireConfigured(channel);
        Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
        Delivery pending = found.with(found.state().resent(now));
        store.write(List.of(pending));
        String payload = Json.object()
                .put("delivery_id", id)
                .put("task_name", found.subject().taskName())
                .toString();
        events.append(List.of(new Event(
                Ulid.next(now),
                now,
                RESENT,
                "deliveries",
                "info",
                payload,
                List.of(Text.wire(channel)),
                found.owner(),
                found.org())));
        return pending;
    }

    /** Each channel: whether it is configured, the caller's addresses on it, and what is wrong with it. */
    public ObjectNode channels(Caller caller) {
        ObjectNode json = Json.object();
        ArrayNode channels = json.putArray("channels");
        for (Target.ChannelType type : Target.ChannelType.values()) {
            boolean configured = book.settings().has(type);
            ObjectNode channel = channels.addObject()
                    .put("type", Text.wire(type))
                    .put("configured", configured)
                    .put(
                            "setting",
                            ChannelSettings.switchOf(type).map(Setting::key).orElse(null));
            book.addresses(caller.name(), type).forEach(channel.putArray("addresses")::add);
            boolean polls = configured && type == Target.ChannelType.TELEGRAM;
            channel.put(
                    "fault",
                    Json.orNull(polls ? checkpoints.get(TelegramPoller.FAULT).orElse("") : ""));
        }
        boolean ownKey = book.settings().has(Target.ChannelType.WEBHOOK)
                && caller.agent().isEmpty()
                && !caller.credential().scoped()
                && !WebhookKeys.usesSetting(caller.name());
        return json.put("webhook_secret", ownKey ? book.settings().webhookKeys().secretOf(caller.name()) : null);
    }
}
