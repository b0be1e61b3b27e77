package dev.tickhouse.agent.mcp;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.agent.tools.AgentTool;
import dev.tickhouse.config.Config;
import dev.tickhouse.config.Setting;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.support.Dependency;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The configured MCP servers. Neither they nor the SDK are touched until a run needs their tools. Thread-safe. */
public final class McpServers implements AutoCloseable {
    private static final Setting<List<McpSpec>> SERVERS = Setting.tree("mcp_servers", List.of(), McpSpec::parseAll);

    public static final Setting<?> SETTING = SERVERS;

    /** Between a server's name and its tool's. */
    public static final String SEPARATOR = "__";

    private final List<McpSpec> specs;
    private final Map<String, McpConnection> connections = new ConcurrentHashMap<>();

    public McpServers(Config config) {
        specs = config.get(SERVERS);
    }

    /** Whether the name is that of a tool on a server that the owner may use. */
    public boolean claims(Caller owner, String tool) {
        return usable(owner).anyMatch(spec -> tool.startsWith(spec.prefix()));
    }

    /**
     * The tools of the servers that {@code named} refers to, and with {@code othersToo} of the rest. A server that is
     * down fails only a run that names it.
     */
    public List<AgentTool> tools(
            Supplier<Caller> owner, List<String> named, boolean othersToo, Consumer<ObjectNode> progress) {
        List<AgentTool> tools = new ArrayList<>();
        for (McpSpec spec : usable(owner.get()).toList()) {
            boolean needed = named.stream().anyMatch(name -> name.startsWith(spec.prefix()));
            try {
                if (needed || othersToo) {
                    connections
                            .computeIfAbsent(spec.name(), _ -> new McpConnection(spec))
                            .tools()
                            .forEach(tool -> tools.add(guarded(tool, owner)));
                }
            } catch (RouteFailure down) {
                if (needed) {
                    throw down;
                }
                progress.accept(Json.object().put("kind", "tools_missing").put("text", down.getMessage()));
            }
        }
        return tools;
    }

    /** The servers that {@code role} may use, going by this server's calls. */
    public List<Dependency> status(Role role) {
        return specs.stream()
                .filter(spec -> role == Role.ANALYST || role.includes(spec.role()))
                .map(spec -> {
                    McpConnection connection = connections.get(spec.name());
                    return new Dependency(
                            Dependency.DependencyKind.MCP_SERVER,
                            spec.name(),
                            connection == null ? null : connection.degraded());
                })
                .toList();
    }

    @Override
    public void close() {
        connections.values().forEach(McpConnection::close);
    }

    private AgentTool guarded(AgentTool tool, Supplier<Caller> owner) {
        return new AgentTool(tool.definition(), arguments -> {
            if (!claims(owner.get(), tool.name())) {
                throw new Refusal(Refusal.Kind.FORBIDDEN, "the owner may no longer use " + tool.name());
            }
            return tool.action().call(arguments);
        });
    }

    private Stream<McpSpec> usable(Caller owner) {
        return specs.stream().filter(spec -> owner.role().includes(spec.role()));
    }
}
