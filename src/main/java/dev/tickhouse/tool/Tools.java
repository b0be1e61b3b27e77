package dev.tickhouse.tool;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import java.util.List;
import java.util.stream.Collectors;

/** Calls tools by name. A mistake in the arguments is an answer, not an error, so that the model can correct it. */
public record Tools(List<Tool> all) {
    public ToolResult call(Caller caller, String name, JsonNode arguments) {
        Tool tool = all.stream()
                .filter(candidate -> candidate.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new Refusal(
                        Refusal.Kind.NOT_FOUND,
                        "no tool is named %s; there are %s"
                                .formatted(
                                        Refusal.quote(name),
                                        all.stream().map(Tool::name).collect(Collectors.joining(", ")))));
        try {
            return tool.action().apply(caller, check(tool, arguments));
        } catch (Refusal mistake) {
            return ToolResult.mistake(mistake.getMessage());
        }
    }

    private static Fields check(Tool tool, JsonNode arguments) {
        ObjectNode example = Json.object();
        tool.parameters().forEach(parameter -> example.put(parameter.name(), parameter.example()));
        Fields fields = Fields.of(arguments.isMissingNode() ? Json.object() : arguments, example.toString())
                .only(tool.parameters().stream().map(Tool.Parameter::name).toList());
        tool.parameters().stream()
                .filter(Tool.Parameter::required)
                .forEach(parameter -> fields.requiredText(parameter.name(), parameter.example()));
        return fields;
    }
}
