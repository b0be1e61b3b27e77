package dev.tickhouse.agent;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.Users;
import dev.tickhouse.agent.mcp.McpServers;
import dev.tickhouse.agent.message.ToolDefinition;
import dev.tickhouse.agent.tools.AgentTool;
import dev.tickhouse.agent.tools.SchedulerTools;
import dev.tickhouse.agent.tools.ToolSchemas;
import dev.tickhouse.agent.tools.Toolset;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.Route;
import dev.tickhouse.route.RouteCall;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.route.Routes;
import dev.tickhouse.route.RunContext;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds a run's tools from its owner's routes, the scheduler's tools and the MCP servers. */
public final class RunTools {
    /** Routes that would nest an agent in an agent, and so bypass the outer one's turn, tool and rights limits. */
    private static final Set<String> NOT_TOOLS = Set.of(Routes.AGENT, Routes.STEPS);

    /** Routes that duplicate another tool or are seldom useful. They are offered only if the task names them. */
    private static final Set<String> UNLISTED =
            Set.of("remind", "cron_list", "cron_runs", "cron_preview", "sys_heartbeat", "sys_housekeeping");

    private static final Pattern TOOL_NAME = Pattern.compile("(?<!\\w)[a-z]++[:_][a-z]++\\b");

    /** All that decides which of the server's own tools a run is offered. */
    private record OfferKey(Role role, boolean system, boolean allowCreateTasks, Set<String> mentioned) {}

    private final Map<OfferKey, List<ToolDefinition>> offers = new ConcurrentHashMap<>();
    private final Routes routes;
    private final SchedulerTools scheduler;
    private final McpServers mcp;
    private final Users users;
    private final Map<String, ToolDefinition> routeDefinitions = new ConcurrentHashMap<>();

    public RunTools(Routes routes, SchedulerTools scheduler, McpServers mcp, Users users) {
        this.routes = routes;
        this.scheduler = scheduler;
        this.mcp = mcp;
        this.users = users;
    }

    /** Refuses a tool name that the owner cannot use. MCP servers are not contacted, as one may be down for now. */
    void check(Caller owner, AgentOptions options) {
        List<String> known = Stream.concat(
                        callable(owner).map(Route::id), scheduler.names(owner, options.allowCreateTasks()).stream())
                .toList();
        BiConsumer<String, String> require = (field, name) -> {
            if (!mcp.claims(owner, name)
                    && known.stream()
                            .noneMatch(tool -> ToolDefinition.safeName(tool).equals(resolve(name)))) {
                throw unknown(field, name, known);
            }
        };
        Objects.requireNonNullElse(options.availableTools(), List.<String>of())
                .forEach(name -> require.accept("available_tools", name));
        seedTools(options).forEach(name -> require.accept("seed_calls", name));
    }

    Toolset forRun(RouteCall call, AgentOptions options) {
        Supplier<Caller> owner = () -> users.byName(call.caller().name())
                .map(now ->
                        now.actingAs(call.caller().agent()).with(call.caller().credential()))
                .orElseThrow(() -> new RouteFailure(Reason.FORBIDDEN, "the owner has been removed"));
        List<String> wanted = options.availableTools();
        List<String> named = Stream.concat(seedTools(options), wanted == null ? Stream.empty() : wanted.stream())
                .toList();
        List<AgentTool> remote = mcp.tools(owner, named, wanted == null, call.run()::progress);
        Supplier<Map<String, AgentTool>> all = () -> byName(call, options, owner, remote);
        List<Toolset.Seed> seeds =
                options.seedCalls().stream().map(seed -> seed(all.get(), seed)).toList();
        if (wanted != null) {
            Map<String, AgentTool> known = all.get();
            List<AgentTool> chosen = wanted.stream()
                    .flatMap(name -> matching(known, "available_tools", name).stream())
                    .distinct()
                    .toList();
            return new Toolset(Toolset.definitions(chosen), () -> chosen, !chosen.isEmpty(), seeds);
        }
        Set<String> mentioned = unlistedAmong(named, options.prompt());
        Supplier<List<ToolDefinition>> offer = () -> all.get().values().stream()
                .filter(tool -> !UNLISTED.contains(tool.name()) || mentioned.contains(tool.name()))
                .map(AgentTool::definition)
                .toList();
        Caller caller = call.caller();
        List<ToolDefinition> offered = remote.isEmpty()
                ? offers.computeIfAbsent(
                        new OfferKey(caller.role(), caller.name().isEmpty(), options.allowCreateTasks(), mentioned),
                        _ -> offer.get())
                : offer.get();
        return new Toolset(offered, () -> all.get().values(), false, seeds);
    }

    private Set<String> unlistedAmong(List<String> named, String prompt) {
        List<String> mentions = new ArrayList<>(named);
        for (Matcher name = TOOL_NAME.matcher(prompt); name.find(); ) {
            mentions.add(name.group());
        }
        return mentions.isEmpty()
                ? Set.of()
                : mentions.stream()
                        .map(this::resolve)
                        .filter(UNLISTED::contains)
                        .collect(Collectors.toSet());
    }

    private Map<String, AgentTool> byName(
            RouteCall call, AgentOptions options, Supplier<Caller> owner, List<AgentTool> remote) {
        Map<String, AgentTool> all = new LinkedHashMap<>();
        Consumer<AgentTool> add = tool -> all.putIfAbsent(tool.name(), tool);
        scheduler.forRun(call, owner, options.allowCreateTasks()).forEach(add);
        callable(call.caller()).forEach(route -> add.accept(tool(route, call.run(), owner)));
        remote.forEach(add);
        return all;
    }

    private Toolset.Seed seed(Map<String, AgentTool> all, AgentOptions.SeedCall seed) {
        String result = seed.result();
        AgentTool tool = result == null
                ? matching(all, "seed_calls", seed.tool()).getFirst()
                : new AgentTool(resolve(seed.tool()), "", Json.object(), _ -> result);
        return new Toolset.Seed(tool, seed.args());
    }

    private List<AgentTool> matching(Map<String, AgentTool> all, String field, String name) {
        Predicate<String> fits = name.endsWith(McpServers.SEPARATOR + "*") && field.equals("available_tools")
                ? tool -> tool.startsWith(name.substring(0, name.length() - 1))
                : resolve(name)::equals;
        List<AgentTool> found =
                all.values().stream().filter(tool -> fits.test(tool.name())).toList();
        if (found.isEmpty()) {
            throw unknown(field, name, all.keySet());
        }
        return found;
    }

    /** Resolves a route's id or alias to the tool name that the model sees. */
    private String resolve(String name) {
        return ToolDefinition.safeName(routes.find(name).map(Route::id).orElse(name));
    }

    private Stream<Route> callable(Caller owner) {
        return routes.availableTo(owner).stream().filter(route -> !NOT_TOOLS.contains(route.id()));
    }

    private AgentTool tool(Route route, RunContext run, Supplier<Caller> owner) {
        return new AgentTool(
                routeDefinitions.computeIfAbsent(
                        route.id(),
                        id -> new ToolDefinition(id, route.description(), ToolSchemas.ofRoute(route.schema()))),
                arguments ->
                        routes.invoke(run, owner.get(), route.id(), arguments).text());
    }

    private static Stream<String> seedTools(AgentOptions options) {
        return options.seedCalls().stream()
                .filter(seed -> seed.result() == null)
                .map(AgentOptions.SeedCall::tool);
    }

    private static Refusal unknown(String field, String name, Collection<String> known) {
        return Refusal.invalid(
                field,
                "this task has no tool named %s; there are %s"
                        .formatted(Refusal.quote(name), String.join(", ", known)));
    }
}
