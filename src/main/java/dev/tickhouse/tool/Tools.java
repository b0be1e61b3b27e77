package dev.tickhouse.tool;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.ScopeRules;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import java.util.List;
import java.util.stream.Collectors;

/** Calls tools by name. A mistake in the arguments is an answer, not an error, so that the model can correct it. */
public record Tools(List<Tool> all, ReplyTargets replies) {
    /** The tools for the agent of one chat: a task that they create replies there. */
    public Tools inChat(String session) {
        return new Tools(all, replies.in(session));
    }

    public List<Tool> availableTo(Caller caller) {
        return all.stream()
                .filter(tool -> caller.role().includes(tool.role()) && ScopeRules.allow(caller, "TOOL", tool.name()))
                .toList();
    }

    /** Refuses a call that is outside the scopes of the caller's token. */
    void requireScope(Caller caller, String name, JsonNode arguments) {
        if (caller.credential().scoped()) {
            all.stream()
                    .filter(tool -> tool.name().equals(name))
                    .forEach(tool ->
                            ScopeRules.require(caller, "TOOL", TaskTools.lists(tool, arguments) ? "list_tasks" : name));
        }
    }

    /** Refuses only a tool that does not exist, or that is outside the scopes of the caller's token. */
    public ToolResult call(Caller caller, String name, JsonNode arguments) {
        Tool tool = all.stream()
                .filter(candidate -> candidate.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new Refusal(
                        Refusal.Kind.NOT_FOUND,
                        "no tool is named %s; there are %s"
                                .formatted(
                                        Refusal.quote(name),
                                        availableTo(caller).stream()
                                                .map(Tool::name)
                                                .collect(Collectors.joining(", ")))));
        requireScope(caller, name, arguments);
        if (!caller.role().includes(tool.role())) {
            return ToolResult.mistake(name + " needs the role " + Text.wire(tool.role()));
        }
        try {
            Fields fields = Arguments.clean(tool, arguments);
            return tool.action().apply(caller, replies.resolve(caller, fields, TaskTools.creates(tool, fields)));
        } catch (Refusal mistake) {
            return ToolResult.mistake(mistake.getMessage());
        }
    }
}
