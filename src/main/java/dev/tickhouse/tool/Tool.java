package dev.tickhouse.tool;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import java.util.List;
import java.util.function.BiFunction;

/** One tool: what a model is told about it, and what it does. */
public record Tool(
        String name, String description, List<Parameter> parameters, BiFunction<Caller, Fields, ToolResult> action) {

    /** A text argument. */
    public record Parameter(String name, boolean required, String description, String example) {}

    /** The name, the description, and the JSON Schema of the arguments. */
    public ObjectNode definition() {
        ObjectNode schema = Json.object().put("type", "object");
        ObjectNode properties = schema.putObject("properties");
        ArrayNode required = schema.putArray("required");
        for (Parameter parameter : parameters) {
            properties
                    .putObject(parameter.name())
                    .put("type", "string")
                    .put(
                            "description",
                            "%s, for example \"%s\"".formatted(parameter.description(), parameter.example()));
            if (parameter.required()) {
                required.add(parameter.name());
            }
        }
        schema.put("additionalProperties", false);
        return Json.object().put("name", name).put("description", description).set("parameters", schema);
    }
}
