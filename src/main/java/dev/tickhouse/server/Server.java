package dev.tickhouse.server;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.access.Sessions;
import dev.tickhouse.access.UserService;
import dev.tickhouse.access.Users;
import dev.tickhouse.analytics.Analytics;
import dev.tickhouse.analytics.Guard;
import dev.tickhouse.cluster.Holding;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.Retention;
import dev.tickhouse.event.Event;
import dev.tickhouse.event.EventFeed;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.http.AgentApi;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.ChatApi;
import dev.tickhouse.http.ClickHouseApi;
import dev.tickhouse.http.ConsoleApi;
import dev.tickhouse.http.DeliveryApi;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.EventSocket;
import dev.tickhouse.http.ExternalRunApi;
import dev.tickhouse.http.Gate;
import dev.tickhouse.http.HealthApi;
import dev.tickhouse.http.InsightApi;
import dev.tickhouse.http.MetricsApi;
import dev.tickhouse.http.OpenApi;
import dev.tickhouse.http.RunApi;
import dev.tickhouse.http.SqlApi;
import dev.tickhouse.http.TaskApi;
import dev.tickhouse.http.TaskFileApi;
import dev.tickhouse.http.ToolApi;
import dev.tickhouse.http.TriggerApi;
import dev.tickhouse.http.UserApi;
import dev.tickhouse.http.Web;
import dev.tickhouse.metrics.Metrics;
import dev.tickhouse.notify.AddressBook;
import dev.tickhouse.query.QueryRuns;
import dev.tickhouse.query.QueryViews;
import dev.tickhouse.route.Routes;
import dev.tickhouse.run.Executor;
import dev.tickhouse.run.Executors;
import dev.tickhouse.run.ExternalRuns;
import dev.tickhouse.run.RunService;
import dev.tickhouse.run.RunStore;
import dev.tickhouse.run.Work;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Secrets;
import dev.tickhouse.task.ClockView;
import dev.tickhouse.task.Quotas;
import dev.tickhouse.task.Reconciler;
import dev.tickhouse.task.ScheduleStore;
import dev.tickhouse.task.TaskParts;
import dev.tickhouse.task.TaskQueries;
import dev.tickhouse.task.TaskService;
import dev.tickhouse.task.TaskStore;
import dev.tickhouse.task.TaskWriter;
import dev.tickhouse.tool.TaskTools;
import dev.tickhouse.tool.Tools;
import dev.tickhouse.trigger.Audit;
import dev.tickhouse.trigger.FireLog;
import dev.tickhouse.trigger.Intake;
import java.io.IOException;
import java.io.PrintStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running Tickhouse. Every part is built here, by constructor, and closed in the opposite order. */
public final class Server implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Server.class);
    private static final Duration CLOCK_CHECK = Duration.ofSeconds(5);

    private final Config config;
    private final InstantSource clock;
    private final DataDirectory data;

    private final CompletableFuture<Boolean> started = new CompletableFuture<>();
    private final Deque<AutoCloseable> parts = new ArrayDeque<>();
    private String url = "";
    private List<Endpoint> endpoints = List.of();

    public Server(Config config, InstantSource clock) {
        this.config = config;
        this.clock = clock;
        this.data = DataDirectory.of(config.get(Settings.DATA), config.environment());
    }

    /** Returns once tasks can fire, or {@code /health} says why not. {@code progress} hears of a download. */
    public synchronized void start(PrintStream progress) throws IOException {
        try {
            own(data.lock());
            InetSocketAddress address = Addresses.free(config.get(Settings.HOST), config.get(Settings.PORT));
            Backend backend = own(Backend.start(config, data, progress));
            wire(backend, own(backend.open()), address);
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Where local programs reach the server. */
    public String url() {
        return url;
    }

    public List<Endpoint> endpoints() {
        return endpoints;
    }

    public DataDirectory data() {
        return data;
    }

    /** The first operator's token. */
    public String token() throws IOException {
        String given = config.get(Settings.TOKEN);
        return given.isEmpty() ? Secrets.keptIn(data.tokenFile(), "th_") : given;
    }

    @Override
    public synchronized void close() {
        started.cancel(false);
        while (!parts.isEmpty()) {
            try {
                parts.pop().close();
            } catch (Exception e) {
                LOG.warn("A part did not stop cleanly", e);
            }
        }
    }

    private void wire(Backend backend, Database database, InetSocketAddress address) throws IOException {
        Checkpoints checkpoints = new Checkpoints(database);
        Storage storage = new Storage(database, checkpoints);
        Retention.apply(database, checkpoints, Settings.retention(config));
        Users users = new Users(database, token(), clock.instant());
        EventLog events = new EventLog(database);
        EventFeed feed = own(new EventFeed(events));
        // Any event makes each socket look at its user's rights again.
        users.onChange(name -> events.announce(List.of(
                Event.forOperators("user_changed", "users", Json.object().put("user", name), clock.instant()))));
        Routes routes = new Routes();
        AddressBook addresses = MessagingWiring.addressBook(config, users);

        Guard guard = new Guard(database, config);
        TaskStore tasks = new TaskStore(database);
        ScheduleStore schedule = new ScheduleStore(database);
        RunStore runs = new RunStore(database);
        QueryViews views = new QueryViews(database, config, guard, tasks);
        QueryRuns queryRuns = new QueryRuns(database, config, views, runs);
        TaskParts taskParts = new TaskParts(
                tasks,
                schedule,
                new TaskWriter(tasks, schedule, views, events, clock),
                runs,
                routes,
                views,
                addresses,
                clock);
        ClockView clockView = new ClockView(database);
        Reconciler reconciler = new Reconciler(taskParts, clockView, events);
        TaskQueries queries = new TaskQueries(tasks, schedule, runs);
        TaskService service = new TaskService(taskParts, queries, reconciler, users, new Quotas(config, users, tasks));

        AgentWiring agents = own(new AgentWiring(config, database, users, events, clock));
        routes.add(agents.route(routes));
        RouteWiring routeWiring = own(new RouteWiring(config, database, taskParts));
        routeWiring.install(data, queries, runs, checkpoints);

        FireLog fires = new FireLog(database, clock);
        Audit audit = new Audit(database, checkpoints, clockView);
        Intake intake = new Intake(taskParts, fires, audit);
        taskParts.writer().beforeCutOff(intake::closeOut);

        Executor.Limits limits = new Executor.Limits(config.get(Settings.POOL_SIZE), config.get(Settings.DRAIN));
        Executors executors = own(new Executors(new Executors.Parts(
                new Work(routes, users, queryRuns, events, clock), limits, taskParts, runs, fires, checkpoints)));
        Metrics metrics = new Metrics(database, clockView, executors, new Holding(Partitions.ALL));
        executors.start(Partitions.ALL);
        RunService runService = new RunService(queries, runs, intake, executors, clock);
        Tools tools = new Tools(new TaskTools(service, queries, runService).tools());
        agents.connect(tools, service, queries, runService);
        MessagingWiring messaging =
                new MessagingWiring(addresses, database, events, feed, taskParts, queries, agents.agent());

        Gate gate = new Gate(users, new Sessions(Secrets.keptIn(data.sessionKeyFile(), ""), clock));
        Analytics analytics = new Analytics(database, guard, config);
        ClickHouseApi clickHouse = new ClickHouseApi(analytics, gate);
        List<Api> apis = List.of(
                new TriggerApi(intake, queryRuns, queries, gate, backend.bridgeSecret()),
                new HealthApi(new Health(started, storage, clockView, executors, feed)),
                routeWiring.api(),
                new TaskApi(service.editingSystemTasks(), queries, audit, views, clock),
                new RunApi(runService, messaging.deliveries()),
                new DeliveryApi(messaging.deliveries()),
                new ChatApi(messaging.chat()),
                new ExternalRunApi(new ExternalRuns(executors, runService)),
                new TaskFileApi(service.files()),
                new OpenApi(this::endpoints),
                new UserApi(new UserService(users, clock)),
                new ToolApi(tools),
                new MetricsApi(metrics),
                new AgentApi(agents.agent(), new UserService(users, clock)),
                new SqlApi(database, analytics, gate),
                clickHouse,
                new InsightApi(database, tasks, queries, clock),
                new ConsoleApi(gate, clickHouse));
        endpoints = apis.stream().flatMap(api -> api.endpoints().stream()).toList();
        Web web = own(new Web(address, endpoints, gate, () -> new EventSocket(gate, feed, messaging.chat()), started));
        url = Addresses.localUrl(address, web.port());
        own(messaging.start(tools, url));
        // The executor drains while clients can still hear of the runs that finish.
        parts.remove(executors);
        own(executors);
        own(intake::close);

        keepUp(backend, reconciler, storage, audit, views);
        Secrets.writePrivate(data.urlFile(), url + "\n");
        own(() -> Files.deleteIfExists(data.urlFile()));
        started.complete(true);
    }

    private void keepUp(Backend backend, Reconciler reconciler, Storage storage, Audit audit, QueryViews views)
            throws IOException {
        var _ = backend.mendBridge(url);
        Upkeep.attempt("start the clock", reconciler::mendClock);
        Upkeep upkeep = own(new Upkeep());
        Duration period = config.get(Settings.RECONCILE_EVERY);
        // Chores of their own, so that what one cannot mend is still found and reported by the next.
        Duration often = Collections.min(List.of(CLOCK_CHECK, period));
        upkeep.every(often, "install the bridge", () -> reconciler.record("installed_files", backend.mendBridge(url)));
        upkeep.every(often, "check the clock", reconciler::mendClock);
        upkeep.every(often, "flag orphans", reconciler::mendFlags);
        upkeep.every(often, "check the storage", storage::probe);
        upkeep.every(period, "reconcile the schedule", reconciler::mendSchedule);
        upkeep.every(
                period,
                "complete the audit",
                () -> reconciler.record("audited_fires", audit.complete(clock.instant())));
        upkeep.every(period, "reconcile the views of SQL tasks", () -> reconciler.record("mended_views", views.mend()));
        upkeep.every(period.multipliedBy(2), "remove deleted tasks", reconciler::sweep);
    }

    @CanIgnoreReturnValue
    private <T extends AutoCloseable> T own(T part) {
        parts.push(part);
        return part;
    }
}
