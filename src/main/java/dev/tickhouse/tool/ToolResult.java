package dev.tickhouse.tool;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;

/** A tool's answer: {@code text} for the model, {@code data} for programs. */
public record ToolResult(boolean ok, String text, JsonNode data) {
    static ToolResult done(String text, JsonNode data) {
        return new ToolResult(true, text, data);
    }

    static ToolResult mistake(String text) {
        return new ToolResult(false, text, Json.object());
    }

    public ObjectNode toJson() {
        return Json.object().put("ok", ok).put("text", text).set("data", data);
    }
}
