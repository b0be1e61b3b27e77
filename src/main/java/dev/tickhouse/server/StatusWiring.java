package dev.tickhouse.server;

import dev.tickhouse.access.Role;
import dev.tickhouse.config.Setting;
import dev.tickhouse.dashboard.Notifications;
import dev.tickhouse.dashboard.ReadState;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.disk.DiskStatus;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.api.DashboardApi;
import dev.tickhouse.http.api.DeliveryApi;
import dev.tickhouse.http.api.HealthApi;
import dev.tickhouse.http.api.MetricsApi;
import dev.tickhouse.http.api.NotificationApi;
import dev.tickhouse.http.api.OrgWebhookApi;
import dev.tickhouse.metrics.Metrics;
import dev.tickhouse.metrics.StatusMetrics;
import dev.tickhouse.support.CallHealth;
import dev.tickhouse.support.Dependency;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Builds the endpoints that report: health, metrics, summaries and deliveries. */
final class StatusWiring {
    static final List<Setting<?>> SETTINGS = List.of(LogFormat.SETTING);

    private StatusWiring() {}

    static List<Api> apis(Components components, HealthChecks health) {
        components.messaging.enforce(components.access.limits());
        Duration retention = Settings.retention(components.config).stream()
                .filter(rule -> rule.table().equals("events"))
                .findFirst()
                .orElseThrow()
                .keep();
        ReadState readState = new ReadState(components.database, components.events, retention, components.clock);
        return List.of(
                new HealthApi(health, role -> dependencies(components, role)),
                new NotificationApi(
                        new Notifications(components.database, readState, components.users, components.clock)),
                new OrgWebhookApi(components.messaging.orgWebhooks()),
                new DashboardApi(
                        components.database, components.taskParts.tasks(), components.queries, components.clock),
                new DeliveryApi(components.messaging.deliveries()),
                new MetricsApi(new Metrics(
                        components.database,
                        components.clockView,
                        components.executors,
                        components.owned,
                        components.agents.agent().models(),
                        new StatusMetrics(
                                health,
                                () -> dependencies(components, Role.OPERATOR),
                                components.storageWiring::disk))));
    }

    /** The one list behind the status, {@code doctor} and the metrics. */
    private static List<Dependency> dependencies(Components components, Role role) {
        List<Dependency> all =
                new ArrayList<>(components.agents.agent().models().status());
        try {
            all.addAll(components.messaging.health().report());
        } catch (DatabaseException unknown) {
            // The check of the database says why the channels are missing.
        }
        all.addAll(components.agents.mcp().status(role));
        components
                .storageWiring
                .disk()
                .ifPresent(disk -> all.add(new Dependency(
                        Dependency.DependencyKind.DISK,
                        "database",
                        disk.level() == DiskStatus.DiskLevel.OK
                                ? null
                                : new CallHealth.Degraded(disk.describe(), disk.describe(), null))));
        return all;
    }
}
