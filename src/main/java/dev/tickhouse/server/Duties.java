package dev.tickhouse.server;

import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.cluster.Steward;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.SystemTasks;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Starts and stops what the holder of partitions does. A single server takes them all, once. */
final class Duties implements Steward, AutoCloseable {
    private final Core core;
    private final String localUrl;
    private final Runnable onLoss;
    private final Map<Partitions, Closer> messaging = new ConcurrentHashMap<>();

    Duties(Core core, String localUrl, Runnable onLoss) {
        this.core = core;
        this.localUrl = localUrl;
        this.onLoss = onLoss;
    }

    @Override
    public void take(Partitions partitions) {
        Closer started = new Closer();
        messaging.put(partitions, started);
        try {
            core.intake.resync();
            core.agents.agent().budgets().forget(partitions);
            core.holding.add(partitions);
            if (partitions.has(Partitions.FIRST)) {
                core.reloadShared();
                new SystemTasks(core.taskParts, core.checkpoints).seed(core.config);
            }
            core.executors.start(partitions);
            // Before the channels, so that its cursor is there when the Telegram poller stores a message.
            started.own(core.messaging.startChat(core.tools, partitions));
            if (partitions.has(Partitions.FIRST)) {
                started.own(core.messaging.startChannels(localUrl));
            }
        } catch (RuntimeException e) {
            give(partitions);
            throw e;
        }
    }

    @Override
    public boolean idle(Partitions partitions) {
        return core.executors.idle(partitions);
    }

    @Override
    public void give(Partitions partitions) {
        Optional.ofNullable(messaging.remove(partitions)).ifPresent(Closer::close);
        core.executors.stop(partitions);
        core.holding.remove(partitions);
        core.taskParts.tasks().letGo();
        core.intake.awaitQuiet();
    }

    @Override
    public void lose() {
        core.holding.remove(Partitions.ALL);
        Threads.start("rejoin", () -> {
            core.executors.abort();
            onLoss.run();
        });
    }

    /** The runs drain while clients and channels can still hear of those that finish. */
    @Override
    public void close() {
        core.intake.close();
        core.executors.close();
        messaging.values().forEach(Closer::close);
    }
}
