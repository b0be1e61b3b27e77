package dev.tickhouse.server;

import dev.tickhouse.dashboard.Notifications;
import dev.tickhouse.dashboard.ReadState;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.api.DashboardApi;
import dev.tickhouse.http.api.DeliveryApi;
import dev.tickhouse.http.api.HealthApi;
import dev.tickhouse.http.api.MetricsApi;
import dev.tickhouse.http.api.NotificationApi;
import dev.tickhouse.http.api.OrgWebhookApi;
import dev.tickhouse.metrics.Metrics;
import java.time.Duration;
import java.util.List;

/** Builds the endpoints that report: health, metrics, summaries and deliveries. */
final class StatusWiring {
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
                new HealthApi(health),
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
                        components.agents.agent().models())));
    }
}
