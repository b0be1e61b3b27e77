package dev.tickhouse.server;

import dev.tickhouse.access.Users;
import dev.tickhouse.agent.Agent;
import dev.tickhouse.agent.AgentRoute;
import dev.tickhouse.agent.Characters;
import dev.tickhouse.agent.Notes;
import dev.tickhouse.agent.RunTools;
import dev.tickhouse.agent.budget.Budgets;
import dev.tickhouse.agent.mcp.McpServers;
import dev.tickhouse.agent.model.ModelSettings;
import dev.tickhouse.agent.model.Models;
import dev.tickhouse.agent.thread.ThreadStore;
import dev.tickhouse.agent.tools.SchedulerTools;
import dev.tickhouse.config.Config;
import dev.tickhouse.config.Setting;
import dev.tickhouse.db.Database;
import dev.tickhouse.event.EventFeed;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.route.Route;
import dev.tickhouse.route.Routes;
import dev.tickhouse.run.service.RunService;
import dev.tickhouse.task.service.TaskQueries;
import dev.tickhouse.task.service.TaskService;
import dev.tickhouse.tool.Tools;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Builds the agent. Its route must be there before the executor starts, and its tools exist only after that. */
final class AgentWiring implements AutoCloseable {
    static final List<Setting<?>> SETTINGS = Stream.concat(
                    ModelSettings.ALL.stream(), Stream.of(Characters.SETTING, McpServers.SETTING, Budgets.DAILY))
            .toList();

    private final CompletableFuture<SchedulerTools.Services> services = new CompletableFuture<>();
    private final SchedulerTools scheduler = new SchedulerTools(services);
    private final McpServers mcp;
    private final Users users;
    private final Agent agent;

    AgentWiring(Config config, Database database, Users users, EventLog events, InstantSource clock) {
        this.users = users;
        this.mcp = new McpServers(config);
        this.agent = new Agent(
                new Models(config),
                config.get(Characters.SETTING),
                new Notes(database),
                new ThreadStore(database, clock),
                new Budgets(config, database, users, events, clock),
                clock);
    }

    Agent agent() {
        return agent;
    }

    McpServers mcp() {
        return mcp;
    }

    Route route(Routes routes, EventFeed feed) {
        return new AgentRoute(agent, new RunTools(routes, scheduler, mcp, users), feed);
    }

    /** Supplies the services to the agent's tools. Runs recovered after a restart wait for this. */
    void connect(Tools tools, TaskService tasks, TaskQueries queries, RunService runs) {
        services.complete(new SchedulerTools.Services(tools, tasks, queries, runs));
    }

    @Override
    public void close() {
        services.cancel(false);
        scheduler.close();
        mcp.close();
        agent.models().close();
    }
}
