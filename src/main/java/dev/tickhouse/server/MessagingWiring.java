package dev.tickhouse.server;

import dev.tickhouse.access.OwnerLimits;
import dev.tickhouse.access.Users;
import dev.tickhouse.agent.Agent;
import dev.tickhouse.chat.ChatAssistant;
import dev.tickhouse.chat.ChatConsumer;
import dev.tickhouse.chat.ChatLog;
import dev.tickhouse.chat.ChatService;
import dev.tickhouse.chat.DeliveredResults;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.db.Database;
import dev.tickhouse.delivery.AddressBook;
import dev.tickhouse.delivery.ChannelDemand;
import dev.tickhouse.delivery.ChannelSettings;
import dev.tickhouse.delivery.outbox.ChannelHealth;
import dev.tickhouse.delivery.outbox.Channels;
import dev.tickhouse.delivery.outbox.DeliveryRate;
import dev.tickhouse.delivery.outbox.DeliveryService;
import dev.tickhouse.delivery.outbox.DeliveryStore;
import dev.tickhouse.delivery.outbox.TelegramHistory;
import dev.tickhouse.delivery.webhook.OrgWebhookService;
import dev.tickhouse.delivery.webhook.OrgWebhooks;
import dev.tickhouse.event.EventFeed;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.task.service.TaskQueries;
import dev.tickhouse.task.store.TaskParts;
import dev.tickhouse.tool.Tools;

/** Builds what every server has of channels and chat. The parts that have threads are started by {@link PartitionLifecycle}. */
final class MessagingWiring {
    private final Channels.ChannelDependencies parts;
    private final DeliveryService deliveries;
    private final ChatService chat;
    private final OrgWebhookService orgWebhooks;

    MessagingWiring(
            AddressBook book,
            Database database,
            EventLog events,
            EventFeed feed,
            TaskParts tasks,
            TaskQueries queries,
            Agent agent) {
        Checkpoints checkpoints = new Checkpoints(database);
        DeliveryStore store = new DeliveryStore(database);
        ChatLog log = new ChatLog(database, events, !agent.models().all().isEmpty(), tasks.clock());
        parts = new Channels.ChannelDependencies(
                book,
                store,
                checkpoints,
                events,
                tasks,
                queries,
                log,
                agent,
                new OrgWebhooks(database),
                new DeliveryRate(),
                new ChannelHealth(book, checkpoints, tasks.clock()));
        orgWebhooks = new OrgWebhookService(parts.orgWebhooks(), book, events, tasks.clock());
        feed.identifyOwnersBy(book.users());
        deliveries = new DeliveryService(store, book, checkpoints, events, tasks.clock());
        chat = new ChatService(log, feed, tasks.clock());
    }

    static AddressBook addressBook(Config config, Users users) {
        ChannelSettings settings = new ChannelSettings(config);
        settings.validate();
        return new AddressBook(settings, users, new ChannelDemand());
    }

    DeliveryService deliveries() {
        return deliveries;
    }

    OrgWebhookService orgWebhooks() {
        return orgWebhooks;
    }

    ChannelHealth health() {
        return parts.health();
    }

    /** Comes before the channels start. */
    void enforce(OwnerLimits limits) {
        parts.rate().enforce(limits);
        parts.chat().chargeTo(limits);
    }

    ChatService chat() {
        return chat;
    }

    /** Starts the Telegram poller and the channels. Only the leader does. */
    Channels startChannels(String localUrl) {
        return new Channels(parts, localUrl);
    }

    ChatConsumer startChat(Tools tools, Partitions partitions) {
        DeliveredResults delivered =
                new DeliveredResults(parts.chat(), parts.events(), new TelegramHistory(parts.store()));
        return new ChatConsumer(
                parts.chat(),
                new ChatAssistant(parts.agent(), tools, parts.book().users(), chat.feed(), delivered),
                parts.checkpoints(),
                partitions);
    }
}
