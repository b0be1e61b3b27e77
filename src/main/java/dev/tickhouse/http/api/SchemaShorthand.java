package dev.tickhouse.http.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import java.util.List;

/** Turns the short forms that {@code openapi/base.yaml} lists into JSON Schema. */
final class SchemaShorthand {
    private SchemaShorthand() {}

    static ObjectNode expand(JsonNode written) {
        if (written.isTextual()) {
            return choice(List.of(written.asText().split("\\|", -1)));
        }
        if (written.isArray()) {
            return Json.object().put("type", "array").set("items", expand(written.path(0)));
        }
        ObjectNode schema = written.deepCopy();
        for (String keyword : List.of("items", "additionalProperties")) {
            if (written.has(keyword) && !written.get(keyword).isBoolean()) {
                schema.set(keyword, expand(written.get(keyword)));
            }
        }
        for (String keyword : List.of("oneOf", "anyOf")) {
            if (written.has(keyword)) {
                ArrayNode choices = schema.putArray(keyword);
                written.get(keyword).forEach(choice -> choices.add(expand(choice)));
            }
        }
        if (written.has("properties")) {
            expandProperties(written.get("properties"), schema);
        }
        return schema;
    }

    private static void expandProperties(JsonNode written, ObjectNode schema) {
        ObjectNode properties = schema.putObject("properties");
        ArrayNode required = Json.array();
        written.forEachEntry((name, value) -> {
            properties.set(name.replace("?", ""), expand(value));
            if (!name.endsWith("?")) {
                required.add(name);
            }
        });
        schema.putIfAbsent("type", schema.textNode("object"));
        schema.putIfAbsent("required", required);
    }

    private static ObjectNode choice(List<String> names) {
        if (names.size() == 1) {
            return named(names.getFirst());
        }
        List<ObjectNode> choices = names.stream().map(SchemaShorthand::named).toList();
        ObjectNode schema = Json.object();
        if (choices.stream().anyMatch(choice -> choice.has("$ref"))) {
            schema.putArray("anyOf").addAll(choices);
        } else {
            choices.forEach(schema::setAll);
            ArrayNode types = schema.putArray("type");
            choices.forEach(choice -> types.add(choice.get("type")));
        }
        return schema;
    }

    private static ObjectNode named(String name) {
        return switch (name) {
            case "string", "integer", "number", "boolean", "null" ->
                Json.object().put("type", name);
            case "instant" -> Json.object().put("type", "string").put("format", "date-time");
            default -> Json.object().put("$ref", "#/components/schemas/" + name);
        };
    }
}
