package dev.tickhouse.server;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.config.Config;
import dev.tickhouse.config.Setting;
import dev.tickhouse.disk.DiskStatus;
import dev.tickhouse.disk.DiskWatch;
import dev.tickhouse.event.Event;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.api.UserRemovalApi;
import dev.tickhouse.purge.PurgeService;
import dev.tickhouse.purge.PurgeWorker;
import dev.tickhouse.purge.PurgedWork;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.Task;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Builds what removes data and watches the disk. */
final class StorageWiring {
    static final List<Setting<?>> SETTINGS = List.of(DiskWatch.RESERVE_MB);

    private static final Duration DISK_PERIOD = Duration.ofSeconds(1);

    /** The worker waits for work by itself, so it needs next to no pause. */
    private static final Duration PURGE_PAUSE = Duration.ofMillis(20);

    private final Components components;
    private final PurgeWorker purgeWorker;
    private final PurgeService purges;
    private final DiskWatch disk;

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
        purges = new PurgeService(components.database, purgeWorker, components.access.service(), components.changes);
        disk = new DiskWatch(
                components.database,
                config,
                config.get(Settings.CLICKHOUSE).isEmpty()
                        ? Optional.of(EmbeddedBackend.reserveFile(
                                config, DataDirectory.of(config.get(Settings.DATA), config.environment())))
                        : Optional.empty(),
                this::announce);
        MaintenanceScheduler.attempt("read the free space", disk::read);
        components.database.watchRoom(disk);
        components.taskParts.writer().beforeWrite((_, changes) -> {
            if (changes.stream()
                    .anyMatch(
                            change -> change.before() == null && !change.after().system())) {
                components.database.requireRoom();
            }
        });
        components.streams.poster().chargeTo(components.access.limits());
    }

    List<Api> apis() {
        return List.of(new UserRemovalApi(components.access.service(), purges));
    }

    /** Deletes the task unless that is done, erases its content, and gives the purge as the API shows it. */
    ObjectNode purgeTask(Caller caller, Task task) {
        return purges.purgeTask(caller, components.service.delete(caller, task.id()))
                .toJson();
    }

    /** Empty if the disk is not watched. */
    Optional<DiskStatus> disk() {
        return disk.status();
    }

    void start(MaintenanceScheduler maintenance, Duration often, Duration period) {
        maintenance.every(PURGE_PAUSE, "purge", purgeWorker::work);
        maintenance.every(often, "check the storage", components.storage::probe);
        maintenance.every(period, "try a write", components.storage::write);
        maintenance.every(DISK_PERIOD, "read the free space", disk::read);
    }

    private void announce(DiskStatus status) {
        // One of several servers leaves it to the leader. A single one holds no partition yet while it starts.
        if (components.owned.leads() || !components.config.get(Settings.COORDINATED)) {
            Instant now = components.clock.instant();
            ObjectNode payload = Json.object()
                    .put("level", Text.wire(status.level()))
                    .put("free_bytes", status.freeBytes())
                    .put("reserve_bytes", status.reserveBytes())
                    .put("text", status.describe());
            String severity = status.level() == DiskStatus.DiskLevel.OK ? "info" : "warning";
            components.events.announce(List.of(new Event(
                    Ulid.next(now),
                    now,
                    "disk_space",
                    "disk",
                    severity,
                    payload.toString(),
                    List.of("system"),
                    "",
                    "")));
        }
    }
}
