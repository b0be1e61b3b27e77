package dev.tickhouse.tool;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Page;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskFilter;
import dev.tickhouse.task.TaskJson;
import dev.tickhouse.task.TaskQueries;
import dev.tickhouse.task.TaskService;
import dev.tickhouse.task.TaskView;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** The tools that create and manage the caller's own tasks. */
public record TaskTools(TaskService service, TaskQueries queries) {
    private static final int LISTED = 30;
    private static final Tool.Parameter NAME = new Tool.Parameter("name", true, "The task's name", "Weather Report");
    private static final Tool.Parameter PROMPT = new Tool.Parameter(
            "prompt", true, "What to do at each run, complete in itself", "Send the forecast for Oslo");
    private static final Tool.Parameter INTERVAL = new Tool.Parameter("interval", true, "The time between runs", "30m");
    private static final Tool.Parameter CRON =
            new Tool.Parameter("cron", true, "A five-field cron expression", "0 8 * * *");
    private static final Tool.Parameter TIMEZONE =
            new Tool.Parameter("timezone", false, "An IANA time zone", "Europe/Oslo");

    public List<Tool> tools() {
        return List.of(
                new Tool(
                        "create_interval_task",
                        "Schedule a prompt to run at a fixed interval, starting one interval from now.",
                        List.of(NAME, PROMPT, INTERVAL),
                        (caller, fields) -> create(caller, fields, INTERVAL)),
                new Tool(
                        "create_cron_task",
                        "Schedule a prompt to run at set times of the day, week or month.",
                        List.of(NAME, PROMPT, CRON, TIMEZONE),
                        (caller, fields) -> create(caller, fields, CRON)),
                new Tool("list_tasks", "List the user's scheduled tasks.", List.of(), (caller, fields) -> list(caller)),
                new Tool("pause_task", "Stop a task from running, until it is resumed.", List.of(NAME), this::pause),
                new Tool("resume_task", "Let a paused or broken task run again.", List.of(NAME), this::resume),
                new Tool("delete_task", "Delete a task and its runs for good.", List.of(NAME), this::delete));
    }

    private ToolResult create(Caller caller, Fields fields, Tool.Parameter schedule) {
        ObjectNode task = Json.object();
        task.set("name", fields.node("name"));
        task.set("prompt", fields.node("prompt"));
        task.set("timezone", fields.node("timezone"));
        task.set("schedule", fields.node(schedule.name()));
        try {
            return written("Created", service.create(caller, task));
        } catch (Refusal refusal) {
            throw "schedule".equals(refusal.field()) ? refusal.about(schedule.name()) : refusal;
        }
    }

    private ToolResult list(Caller caller) {
        Page<TaskView> page = queries.list(caller, new TaskFilter("", caller.name(), "", "", "", LISTED));
        StringJoiner text = new StringJoiner("\n").setEmptyValue("There are no tasks.");
        ObjectNode data = Json.object();
        ArrayNode tasks = data.putArray("tasks");
        for (TaskView view : page.items()) {
            tasks.add(TaskJson.of(view));
            text.add("%s (%s): %s"
                    .formatted(view.task().name(), view.task().status().label(), view.scheduleText()));
        }
        if (page.nextCursor() != null) {
            text.add("There are more than these " + LISTED + ".");
        }
        return ToolResult.done(text.toString(), data);
    }

    private ToolResult pause(Caller caller, Fields fields) {
        return written("Paused", service.pause(caller, name(fields)));
    }

    private ToolResult resume(Caller caller, Fields fields) {
        return written("Resumed", service.resume(caller, name(fields)));
    }

    private ToolResult delete(Caller caller, Fields fields) {
        Task task = service.delete(caller, name(fields));
        return ToolResult.done(
                "Deleted " + task.name() + ".",
                Json.object().put("id", task.id()).put("name", task.name()));
    }

    private static String name(Fields fields) {
        return fields.requiredText(NAME.name(), NAME.example());
    }

    private static ToolResult written(String verb, TaskView view) {
        ObjectNode json = TaskJson.written(view);
        StringBuilder text =
                new StringBuilder("%s %s: %s.".formatted(verb, view.task().name(), view.scheduleText()));
        if (!json.path("next").isEmpty()) {
            text.append(json.path("next")
                    .valueStream()
                    .map(JsonNode::asText)
                    .collect(Collectors.joining(", ", " Next runs: ", ".")));
        }
        if (view.task().status().orphan()) {
            text.append(" It is stored but cannot fire yet: ")
                    .append(view.task().status().scheduleError());
        }
        return ToolResult.done(text.toString(), json);
    }
}
