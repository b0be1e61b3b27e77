package dev.tickhouse.server;

import dev.tickhouse.http.Api;
import dev.tickhouse.http.api.DashboardApi;
import dev.tickhouse.http.api.DeliveryApi;
import dev.tickhouse.http.api.HealthApi;
import dev.tickhouse.http.api.MetricsApi;
import dev.tickhouse.metrics.Metrics;
import java.util.List;

/** Builds the endpoints that report: health, metrics, summaries and deliveries. */
final class StatusWiring {
    private StatusWiring() {}

    static List<Api> apis(Components components, HealthChecks health) {
        return List.of(
                new HealthApi(health),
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
