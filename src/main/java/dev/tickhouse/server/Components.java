package dev.tickhouse.server;

import dev.tickhouse.access.ChangeLog;
import dev.tickhouse.access.Users;
import dev.tickhouse.cluster.OwnedPartitions;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.schema.Retention;
import dev.tickhouse.delivery.AddressBook;
import dev.tickhouse.event.EventFeed;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.http.Idempotency;
import dev.tickhouse.http.IdempotencyStore;
import dev.tickhouse.route.Routes;
import dev.tickhouse.run.RowSource;
import dev.tickhouse.run.executor.RunDependencies;
import dev.tickhouse.run.executor.RunExecutor;
import dev.tickhouse.run.executor.RunExecutors;
import dev.tickhouse.run.service.RunService;
import dev.tickhouse.run.store.RunStore;
import dev.tickhouse.sqltask.QueryRuns;
import dev.tickhouse.sqltask.QueryViews;
import dev.tickhouse.streamtask.StreamTasks;
import dev.tickhouse.task.json.TaskChanges;
import dev.tickhouse.task.reconcile.ClockIndex;
import dev.tickhouse.task.reconcile.ClockView;
import dev.tickhouse.task.reconcile.Reconciler;
import dev.tickhouse.task.reconcile.ZoneRuleUpdate;
import dev.tickhouse.task.service.Quotas;
import dev.tickhouse.task.service.TaskQueries;
import dev.tickhouse.task.service.TaskService;
import dev.tickhouse.task.store.ScheduleStore;
import dev.tickhouse.task.store.TaskParts;
import dev.tickhouse.task.store.TaskStore;
import dev.tickhouse.task.store.TaskWriter;
import dev.tickhouse.tool.ReplyTargets;
import dev.tickhouse.tool.StreamTool;
import dev.tickhouse.tool.TaskTools;
import dev.tickhouse.tool.Tools;
import dev.tickhouse.trigger.FireLimiter;
import dev.tickhouse.trigger.FireLog;
import dev.tickhouse.trigger.TriggerAudit;
import dev.tickhouse.trigger.TriggerService;
import dev.tickhouse.usersql.Analytics;
import dev.tickhouse.usersql.Guard;
import java.io.IOException;
import java.time.InstantSource;
import java.util.stream.Stream;

/** Constructs the scheduler's components, in dependency order. Nothing here fires or runs until it is started. */
final class Components {
    final Config config;
    final Database database;
    final InstantSource clock;
    final OwnedPartitions owned = new OwnedPartitions(Partitions.NONE);
    final Checkpoints checkpoints;
    final StorageProbe storage;
    final ChangeLog changes;
    final AccessWiring access;
    final StorageWiring storageWiring;
    final Users users;
    final EventLog events;
    final EventFeed feed;
    final Guard guard;
    final Analytics analytics;
    final StreamWiring streams;
    final RunStore runs;
    final QueryViews views;
    final QueryRuns queryRuns;
    final TaskParts taskParts;
    final ClockIndex clockIndex;
    final ClockView clockView;
    final Reconciler reconciler;
    final ZoneRuleUpdate zoneRules;
    final TaskQueries queries;
    final TaskService service;
    final AgentWiring agents;
    final RouteWiring routes;
    final TriggerAudit audit;
    final TriggerService triggers;
    final StreamTasks streamTasks;
    final RunDependencies attempts;
    final RunExecutors executors;
    final RunService runService;
    final Tools tools;
    final Idempotency idempotency;
    final MessagingWiring messaging;

    Components(
            Config config,
            DataDirectory data,
            Database database,
            String operatorToken,
            InstantSource clock,
            Closer closer)
            throws IOException {
        this.config = config;
        this.database = database;
        this.clock = clock;
        checkpoints = new Checkpoints(database);
        storage = new StorageProbe(database, checkpoints);
        Retention.apply(database, checkpoints, Settings.retention(config));
        events = new EventLog(database);
        changes = new ChangeLog(database, clock);
        access = new AccessWiring(config, database, operatorToken, events, clock);
        users = access.users();
        feed = closer.own(new EventFeed(events, System::nanoTime));
        AddressBook addresses = MessagingWiring.addressBook(config, users);

        guard = new Guard(database, config);
        analytics = new Analytics(database, guard, config);
        streams = new StreamWiring(config, database, users, clock);
        TaskStore tasks = new TaskStore(database, owned);
        ScheduleStore schedule = new ScheduleStore(database);
        runs = new RunStore(database);
        views = new QueryViews(database, config, guard, tasks);
        queryRuns = new QueryRuns(database, config, views, runs);
        Routes installed = new Routes();
        TaskWriter writer = new TaskWriter(tasks, schedule, views, events, clock);
        writer.beforeWrite((by, written) -> changes.record(
                by,
                written.stream()
                        .flatMap(change -> TaskChanges.of(change.before(), change.after()).stream())
                        .toList()));
        taskParts = new TaskParts(
                tasks, schedule, writer, runs, installed, views, addresses, streams.catalog()::mayRead, clock);
        clockIndex = new ClockIndex(database, config.get(ClockIndex.FROM_TASKS));
        clockView = new ClockView(database, clockIndex);
        reconciler = new Reconciler(taskParts, clockView, events);
        zoneRules = new ZoneRuleUpdate(taskParts, checkpoints, reconciler);
        queries = new TaskQueries(tasks, schedule, runs);
        Quotas quotas = new Quotas(config, users, tasks, access.limits(), database::requireRoom);
        service = new TaskService(taskParts, queries, reconciler, users, quotas);
        streamTasks = closer.own(new StreamTasks(database, taskParts, users, quotas, events, clockView));

        agents = closer.own(new AgentWiring(config, database, users, events, clock));
        installed.add(agents.route(installed, feed));
        routes = closer.own(new RouteWiring(config, database, taskParts));
        routes.install(data, queries, runs);

        FireLog fires = new FireLog(database, owned, clock);
        audit = new TriggerAudit(database, checkpoints, clockView);
        triggers = new TriggerService(
                tasks, schedule, fires, audit, new FireLimiter(access.limits(), events), service::endPauses, clock);
        writer.beforeCutOff(triggers::recordSlotsLostTo);
        RowSource rows = (run, task, owner) ->
                (task.spec().on().present() ? streamTasks.rows() : queryRuns).read(run, task, owner);
        attempts = new RunDependencies(installed, users, access.limits(), rows, events, clock);
        executors = new RunExecutors(new RunExecutors.ExecutorDependencies(
                attempts,
                new RunExecutor.ExecutorLimits(config.get(Settings.POOL_SIZE), config.get(Settings.DRAIN)),
                taskParts,
                runs,
                fires,
                checkpoints,
                streamTasks::runsFinished));
        executors.onStored(streamTasks::runsStored);
        // Servers that share a database have the same operator's token, and no other secret in common but the bridge's.
        idempotency = new Idempotency(new IdempotencyStore(database, operatorToken), clock);
        runService = new RunService(queries, service, runs, triggers, executors, clock);
        tools = new Tools(
                Stream.concat(
                                new TaskTools(service, queries, runService, clock).tools().stream(),
                                Stream.of(new StreamTool(streams.reader()).tool()))
                        .toList(),
                new ReplyTargets(feed::hasListener));
        agents.connect(tools, service, queries, runService);
        messaging = new MessagingWiring(addresses, database, events, feed, taskParts, queries, agents.agent());

        storageWiring = new StorageWiring(this);
    }

    /** Reloads the caches that another server may have made stale. */
    void reloadShared() {
        users.reload();
        agents.agent().notes().reload();
    }
}
