package dev.tickhouse.server;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.config.Config;
import dev.tickhouse.config.Setting;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.api.UserRemovalApi;
import dev.tickhouse.purge.PurgeService;
import dev.tickhouse.purge.PurgeWorker;
import dev.tickhouse.purge.PurgedWork;
import dev.tickhouse.task.Task;
import java.time.Duration;
import java.util.List;

/** Builds what removes data and watches the disk. */
final class StorageWiring {
    static final List<Setting<?>> SETTINGS = List.of();

    /** The worker waits for work by itself, so it needs next to no pause. */
    private static final Duration PURGE_PAUSE = Duration.ofMillis(20);

    private final Components components;
    private final PurgeWorker purgeWorker;
    private final PurgeService purges;

    StorageWiring(Components components) {
        this.components = components;
        Config config = components.config;
        purgeWorker = new PurgeWorker(
                new PurgedWork(
                        components.database,
                        components.taskParts,
                        components.clockView,
                        components.triggers,
                        components.executors,
                        components.streams.service()),
                components.access.service(),
                new PurgeWorker.PurgePace(config.get(Settings.COORDINATED), config.get(Settings.RECONCILE_EVERY)));
        purges = new PurgeService(components.database, purgeWorker, components.access.service());
    }

    List<Api> apis() {
        return List.of(new UserRemovalApi(components.access.service(), purges));
    }

    /** Deletes the task unless that is done, erases its content, and gives the purge as the API shows it. */
    ObjectNode purgeTask(Caller caller, Task task) {
        return purges.purgeTask(components.service.delete(caller, task.id())).toJson();
    }

    void start(MaintenanceScheduler maintenance, Duration often, Duration period) {
        maintenance.every(PURGE_PAUSE, "purge", purgeWorker::work);
        maintenance.every(often, "check the storage", components.storage::probe);
        maintenance.every(period, "try a write", components.storage::write);
    }
}
