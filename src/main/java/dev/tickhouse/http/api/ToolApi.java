package dev.tickhouse.http.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Role;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.tool.McpTools;
import dev.tickhouse.tool.Tool;
import dev.tickhouse.tool.Tools;
import io.helidon.http.HeaderNames;
import io.helidon.http.Method;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The scheduler as tools for a model: plain JSON, and MCP's Streamable HTTP. */
public final class ToolApi implements Api {
    private final Tools tools;
    private @Nullable McpTools mcp;

    public ToolApi(Tools tools) {
        this.tools = tools;
    }

    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                new Endpoint(Method.GET, "/api/v1/tools", Role.MEMBER, "List the tool definitions", this::list),
                new Endpoint(Method.POST, "/api/v1/tools/{tool}", Role.MEMBER, "Call a tool", this::call),
                new Endpoint(Method.POST, "/mcp", Role.MEMBER, "The tools over MCP", this::message));
    }

    private Reply list(Call call) {
        Fields query = Fields.of(Json.object().put("format", Json.orNull(call.query("format"))), "{}");
        Tool.Format format = query.choice("format", Tool.Format.PLAIN);
        ObjectNode json = Json.object();
        json.putArray("tools")
                .addAll(tools.availableTo(call.caller()).stream()
                        .map(tool -> tool.definition(format))
                        .toList());
        return Reply.ok(json);
    }

    private Reply call(Call call) throws IOException {
        return Reply.ok(tools.call(call.caller().via("tool"), call.path("tool"), call.json())
                .toJson());
    }

    private Reply message(Call call) throws IOException {
        call.refuseUnlistedOrigin();
        List<String> versions = mcp().protocolVersions();
        if (!call.headers()
                .first(HeaderNames.create("MCP-Protocol-Version"))
                .map(versions::contains)
                .orElse(true)) {
            throw new Refusal(
                    Refusal.Kind.MALFORMED, "MCP-Protocol-Version", "must be one of " + String.join(", ", versions));
        }
        return mcp().handle(call.caller().via("mcp"), call.json())
                .map(Reply::ok)
                .orElse(Reply.empty(202));
    }

    /** Built on first use, because the SDK takes a while to load. */
    private synchronized McpTools mcp() {
        if (mcp == null) {
            mcp = new McpTools(tools);
        }
        return mcp;
    }
}
