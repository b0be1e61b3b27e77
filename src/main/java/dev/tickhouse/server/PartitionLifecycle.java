package dev.tickhouse.server;

import dev.tickhouse.cluster.PartitionHandler;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.service.SystemTasks;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Starts and stops the executors, chat and channels of partitions. A single server takes them all at startup; with
 * several, {@code Membership}'s rebalancing thread takes and gives them.
 */
final class PartitionLifecycle implements PartitionHandler, AutoCloseable {
    private final Components components;
    private final String localUrl;
    private final Runnable onLoss;
    private final Map<Partitions, Closer> messaging = new ConcurrentHashMap<>();

    PartitionLifecycle(Components components, String localUrl, Runnable onLoss) {
        this.components = components;
        this.localUrl = localUrl;
        this.onLoss = onLoss;
    }

    @Override
    public void take(Partitions partitions) {
        Closer started = new Closer();
        messaging.put(partitions, started);
        try {
            components.triggers.resync();
            components.agents.agent().budgets().forget(partitions);
            components.owned.add(partitions);
            if (partitions.has(Partitions.FIRST)) {
                components.reloadShared();
                new SystemTasks(components.taskParts, components.checkpoints).seed(components.config);
            }
            // Before the executors, whose recovered runs need their rows.
            components.streamTasks.take(partitions);
            components.executors.start(partitions);
            // Before the channels, so that its cursor is there when the Telegram poller stores a message.
            started.own(components.messaging.startChat(components.tools, partitions));
            if (partitions.has(Partitions.FIRST)) {
                started.own(components.messaging.startChannels(localUrl));
            }
        } catch (RuntimeException e) {
            give(partitions);
            throw e;
        }
    }

    @Override
    public boolean idle(Partitions partitions) {
        return components.executors.idle(partitions);
    }

    @Override
    public boolean faulty() {
        return components.executors.keepFailing();
    }

    @Override
    public void give(Partitions partitions) {
        Optional.ofNullable(messaging.remove(partitions)).ifPresent(Closer::close);
        components.executors.stop(partitions);
        components.owned.remove(partitions);
        components.streamTasks.give(partitions);
        components.taskParts.tasks().evictUnowned();
        components.triggers.awaitIdle();
    }

    @Override
    public void lose() {
        components.owned.remove(Partitions.ALL);
        Threads.start("rejoin", () -> {
            components.executors.abort();
            onLoss.run();
        });
    }

    /** The runs drain while clients and channels can still be told of those that finish. */
    @Override
    public void close() {
        components.triggers.close();
        components.executors.close();
        messaging.values().forEach(Closer::close);
    }
}
