package dev.tickhouse.delivery.outbox;

import dev.tickhouse.agent.Agent;
import dev.tickhouse.chat.ChatLog;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.db.Retry;
import dev.tickhouse.db.stream.Cursor;
import dev.tickhouse.db.stream.DelayedCheckpoint;
import dev.tickhouse.db.stream.StreamCheckpoint;
import dev.tickhouse.db.stream.Tail;
import dev.tickhouse.delivery.AddressBook;
import dev.tickhouse.delivery.Channel;
import dev.tickhouse.delivery.ChannelHttp;
import dev.tickhouse.delivery.ChannelSettings;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.delivery.email.EmailChannel;
import dev.tickhouse.delivery.email.EmailWriter;
import dev.tickhouse.delivery.email.Smtp;
import dev.tickhouse.delivery.sms.SmsChannel;
import dev.tickhouse.delivery.teamchat.Discord;
import dev.tickhouse.delivery.teamchat.Slack;
import dev.tickhouse.delivery.teamchat.TeamChatChannel;
import dev.tickhouse.delivery.telegram.TelegramApi;
import dev.tickhouse.delivery.telegram.TelegramChannel;
import dev.tickhouse.delivery.telegram.TelegramChats;
import dev.tickhouse.delivery.telegram.TelegramPoller;
import dev.tickhouse.delivery.webhook.OrgWebhooks;
import dev.tickhouse.delivery.webhook.WebhookChannel;
import dev.tickhouse.event.Event;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.net.AddressGuard;
import dev.tickhouse.net.GuardedClient;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.Target;
import dev.tickhouse.task.service.TaskQueries;
import dev.tickhouse.task.store.TaskParts;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Consumer;

/**
 * The configured channels at work. Each has a tail of {@code events} with a cursor of its own, and an outbox. A channel that is not configured has neither, nor has one that needs no setting until its first use. All state comes from the database, and only one server may run them at a time.
 */
public final class Channels implements AutoCloseable {
    /** What the channels work with. */
    public record ChannelDependencies(
            AddressBook book,
            DeliveryStore store,
            Checkpoints checkpoints,
            EventLog events,
            TaskParts tasks,
            TaskQueries queries,
            ChatLog chat,
            Agent agent,
            OrgWebhooks orgWebhooks,
            DeliveryRate rate,
            ChannelHealth health) {}

    private final ChannelDependencies parts;
    private final ChannelSettings settings;
    private final Deque<Runnable> stops = new ConcurrentLinkedDeque<>();
    private final TelegramChats chats;
    private final DeliveryPlanner planner;

    /** {@code localUrl} begins links unless the settings name a public address. */
    public Channels(ChannelDependencies parts, String localUrl) {
        this.parts = parts;
        this.settings = parts.book().settings();
        this.chats = new TelegramChats(parts.book(), parts.checkpoints());
        String publicUrl = settings.config().get(ChannelSettings.PUBLIC_URL);
        this.planner = new DeliveryPlanner(
                parts.book(),
                chats,
                parts.tasks().tasks(),
                parts.queries(),
                publicUrl.isEmpty() ? localUrl : publicUrl,
                parts.tasks().clock());
        try {
            startAll();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    @Override
    public void close() {
        while (!stops.isEmpty()) {
            stops.pop().run();
        }
    }

    static StreamCheckpoint checkpoint(ChannelDependencies parts, Target.ChannelType type) {
        return new StreamCheckpoint(parts.checkpoints(), "channel." + Text.wire(type) + ".cursor");
    }

    private void startAll() {
        Map<Target.ChannelType, Cursor> unused = new EnumMap<>(Target.ChannelType.class);
        for (Target.ChannelType type : Target.ChannelType.values()) {
            if (!settings.has(type)) {
                checkpoint(parts, type).drop();
                continue;
            }
            Cursor from = checkpoint(parts, type).open(parts.events().stream(DeliveryPlanner.filter(type)));
            if (ChannelSettings.switchOf(type).isPresent()
                    || settings.curator().stream().anyMatch(target -> target.type() == type)
                    || parts.store().hasAny(type)) {
                start(type, from);
            } else {
                unused.put(type, from);
            }
        }
        if (!settings.has(Target.ChannelType.WEBHOOK)) {
            OrgResults.checkpoint(parts.checkpoints()).drop();
        }
        if (!unused.isEmpty()) {
            stops.push(new UnusedChannels(parts, planner, unused, this::start)::close);
        }
    }

    private void start(Target.ChannelType type, Cursor from) {
        if (type == Target.ChannelType.WEBHOOK) {
            // Before the outbox, whose pending deliveries may be for them.
            var _ = parts.orgWebhooks().reload();
        }
        Channel channel = parts.health().watched(type, channel(type));
        DeliveryOutbox outbox = new DeliveryOutbox(
                type,
                channel,
                parts.store(),
                settings.backoff(),
                parts.rate(),
                parts.tasks().clock());
        stops.push(outbox::close);
        Consumer<List<Delivery>> enqueue = planned -> {
            parts.store().write(planned);
            outbox.wakeFor(planned);
        };
        Optional<OrgResults> orgs = type == Target.ChannelType.WEBHOOK
                ? Optional.of(new OrgResults(parts, planner, enqueue))
                : Optional.empty();
        orgs.ifPresent(results -> {
            stops.push(results::close);
            results.refresh(from);
        });
        DelayedCheckpoint progress = new DelayedCheckpoint(checkpoint(parts, type), from);
        stops.push(progress::close);
        Retry retry = new Retry("plan the " + Text.wire(type) + " deliveries");
        Tail<Event> tail = parts.events().stream(DeliveryPlanner.filter(type))
                .tail(
                        from,
                        entries -> retry.run(() -> {
                            if (OrgResults.announceChange(entries)) {
                                orgs.ifPresent(results -> results.refresh(from));
                            }
                            enqueue.accept(entries.stream()
                                    .flatMap(entry -> planner.plan(type, entry).stream())
                                    .toList());
                            if (entries.stream()
                                    .anyMatch(entry -> entry.row().type().equals(DeliveryService.RESENT))) {
                                outbox.wake();
                            }
                            progress.moveTo(entries.getLast().cursor());
                        }));
        stops.push(tail::close);
    }

    private Channel channel(Target.ChannelType type) {
        Config config = settings.config();
        return switch (type) {
            case TELEGRAM -> telegram();
            case EMAIL ->
                new EmailChannel(
                        new Smtp(config),
                        new EmailWriter(config, parts.agent(), parts.book().users()));
            case SMS -> new SmsChannel(config, http(ChannelHttp.ANYWHERE));
            case WEBHOOK ->
                new WebhookChannel(settings.webhookKeys(), parts.orgWebhooks(), http(config.get(AddressGuard.SETTING)));
            case SLACK -> new TeamChatChannel(new Slack(), http(config.get(AddressGuard.SETTING)));
            case DISCORD -> new TeamChatChannel(new Discord(), http(config.get(AddressGuard.SETTING)));
        };
    }

    private Channel telegram() {
        TelegramApi api = new TelegramApi(settings.config(), http(ChannelHttp.ANYWHERE));
        chats.restore(parts.chat());
        TelegramPoller poller = new TelegramPoller(api, chats, parts.chat(), parts.checkpoints());
        stops.push(poller::close);
        return new TelegramChannel(api, chats);
    }

    private ChannelHttp http(AddressGuard guard) {
        GuardedClient client = new GuardedClient(guard, settings.config().get(GuardedClient.MAX_CONNECTIONS));
        stops.push(client::close);
        return new ChannelHttp(client);
    }
}
