package dev.tickhouse.tool;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Resources;
import dev.tickhouse.support.Text;
import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.json.jackson2.JacksonMcpJsonMapper;
import io.modelcontextprotocol.server.McpServer;
import io.modelcontextprotocol.server.McpStatelessServerHandler;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpStatelessServerTransport;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** The tools as an MCP server, one JSON-RPC message at a time. It keeps no session, so a restart breaks no client. */
public final class McpTools {
    private static final String CALLER = "caller";
    private static final TypeReference<Map<String, Object>> OBJECT = new TypeReference<>() {};

    private static final Map<String, Object> RESULT_SCHEMA = Map.of(
            "type", "object",
            "properties",
                    Map.of(
                            "ok", Map.of("type", "boolean"),
                            "text", Map.of("type", "string", "description", "The answer in words"),
                            "data",
                                    Map.of(
                                            "type",
                                            "object",
                                            "description",
                                            "The task, the tasks or the runs, as the HTTP API gives them")),
            "required", List.of("ok", "text", "data"));

    /** Takes hold of the handler that the SDK builds. */
    private static final class Transport implements McpStatelessServerTransport {
        private @Nullable McpStatelessServerHandler handler;

        @Override
        public void setMcpHandler(McpStatelessServerHandler built) {
            handler = built;
        }

        @Override
        public Mono<Void> closeGracefully() {
            return Mono.empty();
        }
    }

    private final Tools tools;
    private final McpJsonMapper mapper = new JacksonMcpJsonMapper(new ObjectMapper());
    private final Transport transport = new Transport();

    public McpTools(Tools tools) {
        this.tools = tools;
        var server = McpServer.sync(transport)
                .serverInfo("tickhouse", Resources.version())
                .capabilities(
                        McpSchema.ServerCapabilities.builder().tools(false).build())
                .jsonMapper(mapper)
                // The tools accept more than their schemas say, and give better errors.
                .validateToolInputs(false)
                .immediateExecution(true)
                .addToolFilter((context, listed) -> tools.availableTo(caller(context)).stream()
                        .anyMatch(tool -> tool.name().equals(listed.name())));
        for (Tool tool : tools.all()) {
            server.toolCall(
                    McpSchema.Tool.builder(tool.name(), Json.MAPPER.convertValue(tool.schema(), OBJECT))
                            .description(tool.description())
                            .annotations(annotations(tool.effect()))
                            .outputSchema(RESULT_SCHEMA)
                            .build(),
                    this::call);
        }
        server.build();
    }

    public List<String> protocolVersions() {
        return transport.protocolVersions();
    }

    /** The answer to a request; nothing for a notification or a response. */
    public Optional<JsonNode> handle(Caller caller, JsonNode message) {
        if (!message.isObject() || !message.path("jsonrpc").asText().equals("2.0")) {
            throw new Refusal(
                    Refusal.Kind.MALFORMED,
                    "send one JSON-RPC 2.0 message, for example {\"jsonrpc\": \"2.0\", \"id\": 1, \"method\": \"tools/list\"}");
        }
        if (!message.has("id") || !message.has("method")) {
            return Optional.empty();
        }
        if (message.path("params").path("arguments").isTextual()) {
            // Arguments as one JSON string would not get past the SDK without an envelope.
            ObjectNode params = (ObjectNode) message.path("params");
            params.set("arguments", Json.object().set("arguments", params.get("arguments")));
        }
        if (message.path("method").asText().equals("tools/call")) {
            JsonNode params = message.path("params");
            tools.requireScope(caller, params.path("name").asText(), params.path("arguments"));
        }
        try {
            var request = (McpSchema.JSONRPCRequest) McpSchema.deserializeJsonRpcMessage(mapper, message.toString());
            McpTransportContext context = McpTransportContext.create(Map.of(CALLER, caller));
            var response = requireNonNull(transport.handler)
                    .handleRequest(context, request)
                    .contextWrite(reactive -> reactive.put(McpTransportContext.KEY, context))
                    .block();
            return Optional.of(Json.parse(mapper.writeValueAsString(requireNonNull(response))));
        } catch (McpError e) {
            return Optional.of(error(message.get("id"), e.getJsonRpcError().code(), Text.describe(e)));
        } catch (IOException | IllegalArgumentException e) {
            return Optional.of(error(message.get("id"), McpSchema.ErrorCodes.INVALID_REQUEST, "not a valid request"));
        }
    }

    public static ObjectNode error(JsonNode id, int code, String text) {
        ObjectNode response = Json.object().put("jsonrpc", "2.0").set("id", id);
        response.putObject("error").put("code", code).put("message", text);
        return response;
    }

    private McpSchema.CallToolResult call(McpTransportContext context, McpSchema.CallToolRequest request) {
        ToolResult result;
        try {
            result = tools.call(
                    caller(context),
                    request.name(),
                    Json.MAPPER.valueToTree(Objects.requireNonNullElse(request.arguments(), Map.of())));
        } catch (DatabaseException e) {
            result = ToolResult.mistake(e.getMessage() + "; try again");
        }
        // The text is in the structured content too, because some hosts show a model only that.
        return McpSchema.CallToolResult.builder()
                .structuredContent(Json.MAPPER.convertValue(result.toJson(), OBJECT))
                .addTextContent(result.text())
                .isError(!result.ok())
                .build();
    }

    private static McpSchema.ToolAnnotations annotations(Tool.ToolEffect effect) {
        boolean runs = effect == Tool.ToolEffect.RUNS;
        return McpSchema.ToolAnnotations.builder()
                .readOnlyHint(effect == Tool.ToolEffect.READS)
                .destructiveHint(effect == Tool.ToolEffect.DESTROYS)
                .idempotentHint(!runs)
                .openWorldHint(runs)
                .build();
    }

    private static Caller caller(McpTransportContext context) {
        return (Caller) requireNonNull(context.get(CALLER));
    }
}
