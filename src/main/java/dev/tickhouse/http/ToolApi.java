package dev.tickhouse.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Role;
import dev.tickhouse.support.Json;
import dev.tickhouse.tool.Tool;
import dev.tickhouse.tool.Tools;
import io.helidon.http.Method;
import java.io.IOException;
import java.util.List;

/** The scheduler as tools for a model. */
public record ToolApi(Tools tools) implements Api {
    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                new Endpoint(Method.GET, "/api/v1/tools", Role.MEMBER, "List the tool definitions", this::list),
                new Endpoint(Method.POST, "/api/v1/tools/{tool}", Role.MEMBER, "Call a tool", this::call));
    }

    private Reply list(Call call) {
        ObjectNode json = Json.object();
        json.putArray("tools").addAll(tools.all().stream().map(Tool::definition).toList());
        return Reply.ok(json);
    }

    private Reply call(Call call) throws IOException {
        return Reply.ok(
                tools.call(call.caller(), call.path("tool"), call.json()).toJson());
    }
}
