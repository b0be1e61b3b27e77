package dev.tickhouse.server;

import dev.tickhouse.dashboard.Spend;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Authenticator;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.api.ExternalRunApi;
import dev.tickhouse.http.api.OpenApi;
import dev.tickhouse.http.api.RunApi;
import dev.tickhouse.http.api.RunExplorerApi;
import dev.tickhouse.http.api.SpendApi;
import dev.tickhouse.http.api.TaskApi;
import dev.tickhouse.http.api.TaskBulkApi;
import dev.tickhouse.http.api.TaskFileApi;
import dev.tickhouse.http.bridge.TriggerApi;
import dev.tickhouse.http.bridge.TriggerRelay;
import dev.tickhouse.http.forward.FanOut;
import dev.tickhouse.http.forward.Peers;
import dev.tickhouse.http.forward.RequestForwarder;
import dev.tickhouse.run.service.ExternalRuns;
import dev.tickhouse.run.service.RunExplorer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Builds the list of all HTTP endpoints. */
final class Apis {
    private Apis() {}

    /** {@code peers} is empty for a single server. */
    static List<Endpoint> endpoints(
            Components components,
            Authenticator authenticator,
            HealthChecks health,
            String bridgeSecret,
            Optional<Peers> peers) {

        List<Endpoint> all = new ArrayList<>();
        List<Api> apis = new ArrayList<>(List.of(
                new TriggerApi(
                        components.triggers,
                        components.queryRuns,
                        components.queries,
                        authenticator,
                        bridgeSecret,
                        peers.map(TriggerRelay::new)),
                components.routes.api(),
                new TaskApi(
                        components.service.editingSystemTasks(),
                        components.queries,
                        components.storageWiring::purgeTask,
                        components.views,
                        components.changes,
                        components.idempotency,
                        components.clock),
                new TaskFileApi(components.service.files()),
                new OpenApi(() -> all),
                new RunApi(components.runService, components.messaging.deliveries(), components.idempotency),
                new ExternalRunApi(
                        new ExternalRuns(components.executors, components.runService, components.attempts))));
        FanOut fanOut = new FanOut(peers);
        RunExplorer explorer =
                new RunExplorer(components.taskParts.tasks(), components.queries, components.runs, components.clock);
        apis.add(new RunExplorerApi(explorer, components.runService, components.messaging.deliveries(), fanOut));
        apis.add(new TaskBulkApi(components.service.editingSystemTasks(), components.runService, fanOut));
        apis.add(new SpendApi(new Spend(components.database, components.taskParts.tasks(), components.clock)));
        apis.addAll(StatusWiring.apis(components, health));
        apis.addAll(components.access.apis(components));
        apis.addAll(components.storageWiring.apis());
        apis.addAll(components.streams.apis(peers));
        apis.addAll(BacktestWiring.apis(components));
        apis.addAll(SqlWiring.apis(components, authenticator, peers));
        Optional<RequestForwarder> forwarder = peers.map(others -> new RequestForwarder(
                others,
                components.queries,
                components.runs,
                components.agents.agent().threads(),
                components::reloadShared));
        all.addAll(apis.stream()
                .flatMap(api -> api.endpoints().stream())
                .map(endpoint -> forwarder.map(placed -> placed.place(endpoint)).orElse(endpoint))
                .toList());
        return List.copyOf(all);
    }
}
