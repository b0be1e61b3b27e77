package dev.tickhouse.server;

import dev.tickhouse.config.Setting;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.api.UserRemovalApi;
import java.time.Duration;
import java.util.List;

/** Builds what removes data and watches the disk. */
final class StorageWiring {
    static final List<Setting<?>> SETTINGS = List.of();

    private final Components components;

    StorageWiring(Components components) {
        this.components = components;
    }

    List<Api> apis() {
        return List.of(new UserRemovalApi(components.access.service()));
    }

    void start(MaintenanceScheduler maintenance, Duration often, Duration period) {
        maintenance.every(often, "check the storage", components.storage::probe);
        maintenance.every(period, "try a write", components.storage::write);
    }
}
