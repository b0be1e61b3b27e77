package dev.tickhouse.agent.mcp;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.agent.tools.AgentTool;
import dev.tickhouse.agent.tools.ToolSchemas;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.support.CallHealth;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import io.modelcontextprotocol.client.McpClient;
import io.modelcontextprotocol.client.McpSyncClient;
import io.modelcontextprotocol.client.transport.HttpClientStreamableHttpTransport;
import io.modelcontextprotocol.client.transport.ServerParameters;
import io.modelcontextprotocol.client.transport.StdioClientTransport;
import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.json.jackson2.JacksonMcpJsonMapper;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema;
import java.net.ConnectException;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One MCP session, shared by all runs and reopened when lost. Listing tools and connecting each have a lock. */
final class McpConnection {
    private static final Logger LOG = LoggerFactory.getLogger(McpConnection.class);
    private static final Duration CONNECT = Duration.ofSeconds(20);
    private static final Duration CALL = Duration.ofMinutes(2);
    private static final Duration LIST_LIFE = Duration.ofMinutes(1);
    private static final Duration FAILURE_LIFE = Duration.ofSeconds(10);

    /** {@code failure} is empty if the server answered. */
    private record Listing(List<AgentTool> tools, String failure, long staleAt) {}

    private final McpSpec spec;
    private final ReentrantLock listingLock = new ReentrantLock();
    private final CallHealth listings = new CallHealth(InstantSource.system());
    private final CallHealth calls = new CallHealth(InstantSource.system());
    private volatile @Nullable Listing listing;
    private volatile @Nullable McpSyncClient client;

    McpConnection(McpSpec spec) {
        this.spec = spec;
    }

    /** A failure is cached too, so that runs do not each wait in turn for a dead server. */
    List<AgentTool> tools() {
        Threads.block(listingLock::lockInterruptibly);
        try {
            Listing known = listing;
            if (known == null || System.nanoTime() - known.staleAt() > 0) {
                known = list();
                listing = known;
            }
            if (!known.failure().isEmpty()) {
                listings.failed("the MCP server cannot be used", known.failure());
                throw new RouteFailure(Reason.ERROR, known.failure());
            }
            listings.succeeded();
            return known.tools();
        } finally {
            listingLock.unlock();
        }
    }

    /** A server may list its tools and still fail at each call, so the two are judged apart. */
    CallHealth.@Nullable Degraded degraded() {
        CallHealth.Degraded unlisted = listings.degraded();
        return unlisted != null ? unlisted : calls.degraded();
    }

    void close() {
        McpSyncClient open = client;
        client = null;
        if (open != null) {
            open.close();
        }
    }

    private Listing list() {
        boolean fresh = client == null;
        try {
            List<AgentTool> tools =
                    session().listTools().tools().stream().map(this::tool).toList();
            return new Listing(tools, "", System.nanoTime() + LIST_LIFE.toNanos());
        } catch (RuntimeException e) {
            String failure = spec + " cannot be used: " + describe(e);
            close();
            if (!fresh) {
                return list();
            }
            LOG.warn("{}", failure);
            return new Listing(List.of(), failure, System.nanoTime() + FAILURE_LIFE.toNanos());
        }
    }

    private AgentTool tool(McpSchema.Tool tool) {
        return new AgentTool(
                spec.prefix() + tool.name(),
                Objects.requireNonNullElse(tool.description(), tool.name()),
                ToolSchemas.ofObject(Json.MAPPER.valueToTree(tool.inputSchema())),
                arguments -> call(tool.name(), arguments));
    }

    private String call(String tool, ObjectNode arguments) {
        Map<String, Object> values = Json.MAPPER.convertValue(arguments, new TypeReference<Map<String, Object>>() {});
        McpSchema.CallToolResult result;
        try {
            result = session()
                    .callTool(McpSchema.CallToolRequest.builder(tool)
                            .arguments(values)
                            .build());
        } catch (RuntimeException e) {
            // The next run lists the tools again, and so finds out whether the session is still good.
            listing = null;
            String failure = spec + " failed: " + describe(e);
            // An error of the protocol is an answer, and may be about one user's arguments.
            if (!(e instanceof McpError)) {
                calls.failed("the MCP server's tools give no answer", failure);
            }
            throw new RouteFailure(Reason.ERROR, failure);
        }
        calls.succeeded();
        String text = McpResults.text(result);
        if (Objects.equals(result.isError(), true)) {
            throw new RouteFailure(Reason.ERROR, spec.redact(text));
        }
        return spec.redact(text);
    }

    private synchronized McpSyncClient session() {
        McpSyncClient known = client;
        if (known != null) {
            return known;
        }
        McpClientTransport transport = transport();
        McpSyncClient opened = McpClient.sync(transport)
                .initializationTimeout(CONNECT)
                .requestTimeout(CALL)
                .build();
        client = opened;
        opened.initialize();
        if (transport instanceof StdioClientTransport command) {
            // The SDK does not notice that a command has died, and would let every call wait out its timeout.
            Thread.startVirtualThread(() -> {
                command.awaitForExit();
                forget(opened);
            });
        }
        return opened;
    }

    private synchronized void forget(McpSyncClient lost) {
        if (lost.equals(client)) {
            close();
        }
    }

    private McpClientTransport transport() {
        McpJsonMapper mapper = new JacksonMcpJsonMapper(new ObjectMapper());
        URI url = spec.url();
        if (url != null) {
            return HttpClientStreamableHttpTransport.builder(url.resolve("/").toString())
                    .endpoint(url.toString())
                    .jsonMapper(mapper)
                    .connectTimeout(CONNECT)
                    .httpRequestCustomizer(
                            (request, _, _, _, _) -> spec.values().forEach(request::setHeader))
                    .build();
        }
        ServerParameters parameters = ServerParameters.builder(spec.command().getFirst())
                .args(spec.command().subList(1, spec.command().size()))
                .env(spec.values())
                .build();
        StdioClientTransport stdio = new StdioClientTransport(parameters, mapper) {
            // The server's own environment holds keys. The SDK puts back the harmless part, such as PATH.
            @Override
            protected ProcessBuilder getProcessBuilder() {
                ProcessBuilder process = new ProcessBuilder();
                process.environment().clear();
                return process;
            }
        };
        stdio.setStdErrorHandler(line -> LOG.debug("{}: {}", spec, spec.redact(line)));
        return stdio;
    }

    /** The innermost cause, unless the failure is only this run being stopped. */
    private String describe(RuntimeException failure) {
        Throwable cause = failure;
        while (cause.getCause() != null && !(cause instanceof ConnectException)) {
            cause = cause.getCause();
        }
        if (cause instanceof InterruptedException || Thread.currentThread().isInterrupted()) {
            throw Threads.cancelled();
        }
        return cause instanceof ConnectException
                ? "no connection"
                : Text.abbreviate(spec.redact(Text.describe(cause)), 300);
    }
}
