package dev.tickhouse.route;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.support.Json;

/** Delivers its prompt as it is. */
public record RemindRoute(String id) implements Route {
    @Override
    public String description() {
        return "Delivers its text as it is, without a model.";
    }

    @Override
    public JsonNode schema() {
        return Json.parse("""
                {
                  "title": "Reminder",
                  "type": "object",
                  "properties": {
                    "prompt": {"type": "string", "minLength": 1, "title": "Text", "description": "The text to deliver"}
                  },
                  "required": ["prompt"],
                  "additionalProperties": false
                }""");
    }

    @Override
    public RouteResult call(RouteCall call) {
        return RouteResult.text(call.config().path("prompt").asText());
    }

    @Override
    public boolean takesAnyPrompt() {
        return true;
    }

    @Override
    public boolean instant() {
        return true;
    }
}
