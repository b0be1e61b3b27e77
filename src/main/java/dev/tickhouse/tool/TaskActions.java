package dev.tickhouse.tool;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.route.Reason;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunJson;
import dev.tickhouse.run.service.RunService;
import dev.tickhouse.schedule.Once;
import dev.tickhouse.schedule.Schedule;
import dev.tickhouse.schedule.Schedules;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.Page;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskNames;
import dev.tickhouse.task.TaskState;
import dev.tickhouse.task.TaskStream;
import dev.tickhouse.task.TaskView;
import dev.tickhouse.task.json.TaskJson;
import dev.tickhouse.task.service.TaskQueries;
import dev.tickhouse.task.service.TaskService;
import dev.tickhouse.task.store.TaskFilter;
import java.time.InstantSource;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** Implements the scheduler's tools. Their answers are short, because each token costs money. */
record TaskActions(TaskService service, TaskQueries queries, RunService runService, InstantSource clock) {
    private static final int MAX_LISTED = 50;
    private static final int MAX_QUOTED = 200;

    /** {@code scheduleArgument} is what this tool calls the schedule. */
    ToolResult create(Caller caller, Fields fields, String scheduleArgument) {
        return create(caller, draft(caller, fields, scheduleArgument), scheduleArgument);
    }

    ToolResult createOnStream(Caller caller, Fields fields) {
        ObjectNode task = TaskFields.of(fields, "schedule", caller.zone(), clock.instant())
                .put("name", name(fields));
        return create(
                caller, task.<ObjectNode>set(TaskStream.FIELD, TaskFields.on(fields, TaskStream.NONE)), "schedule");
    }

    ToolResult createOnce(Caller caller, Fields fields, String scheduleArgument) {
        ObjectNode task = draft(caller, fields.with(Arguments.ONCE, BooleanNode.TRUE), scheduleArgument);
        String at = task.path("schedule").asText();
        ZoneId zone = TaskFields.zone(fields, caller.zone());
        Schedule schedule = Fields.parsing(scheduleArgument, () -> Schedules.parse(at, zone, clock.instant()));
        if (!(schedule instanceof Once)) {
            throw Refusal.invalid(
                    scheduleArgument,
                    "%s would repeat (%s); send one time, such as \"in 20 minutes\" or \"2035-02-15T14:00:00\""
                            .formatted(Refusal.quote(at), schedule.text()));
        }
        return create(caller, task, scheduleArgument);
    }

    private ToolResult create(Caller caller, ObjectNode task, String scheduleArgument) {
        try {
            return written("Created", service.create(caller, task), task);
        } catch (Refusal refusal) {
            if (refusal.kind() == Refusal.Kind.CONFLICT && "name".equals(refusal.field())) {
                return createUnderTakenName(caller, task, refusal);
            }
            throw "schedule".equals(refusal.field()) ? refusal.about(scheduleArgument) : refusal;
        }
    }

    /** A repeated create changes nothing. A finished task gives its name up, and keeps its runs under another. */
    private ToolResult createUnderTakenName(Caller caller, ObjectNode task, Refusal conflict) {
        String typed = task.path("name").asText();
        Task holder = queries.findLive(caller, TaskNames.stored(typed, caller.agent()))
                .filter(found -> found.owner().equals(caller.name()))
                .orElseThrow(() -> conflict);
        if (holder.status().state() == TaskState.COMPLETED) {
            String retired = service.update(
                            caller,
                            holder.id(),
                            Json.object()
                                    .put("name", TaskNames.retired(holder))
                                    .put("display_name", holder.spec().displayName()))
                    .task()
                    .name();
            ToolResult created = written("Created", service.create(caller, task), task);
            return ToolResult.done(
                    created.text() + " The finished task of that name is now " + retired + ".", created.data());
        }
        if (TaskNames.lookAlike(typed, holder.spec())) {
            throw conflict;
        }
        if (!service.matches(caller, holder, task)) {
            throw Refusal.invalid(
                    "name",
                    "a different task of that name already exists; change it with update_task, or choose another name");
        }
        return exists(queries.view(holder));
    }

    ToolResult update(Caller caller, Fields fields) {
        if (fields.names().equals(Set.of("name"))) {
            throw new Refusal(
                    Refusal.Kind.INVALID,
                    "say what to change, such as prompt, schedule, timezone, max_runs, end_at or reply_to");
        }
        Task task = changeable(caller, fields);
        ZoneId zone =
                Fields.parsing("timezone", () -> Schedules.zone(task.spec().timezone()));
        ObjectNode patch = TaskFields.of(fields, "schedule", zone, clock.instant());
        if (fields.has("where") || fields.has("debounce")) {
            if (!task.spec().on().present()) {
                throw new Refusal(
                        Refusal.Kind.INVALID, "where and debounce are only for a task that waits for a stream");
            }
            patch.set(TaskStream.FIELD, TaskFields.on(fields, task.spec().on()));
        }
        return written("Updated", service.update(caller, task.id(), patch), patch);
    }

    ToolResult pause(Caller caller, Fields fields) {
        return written(
                "Paused", service.pause(caller, changeable(caller, fields).id()), Json.object());
    }

    ToolResult resume(Caller caller, Fields fields) {
        return written(
                "Resumed", service.resume(caller, changeable(caller, fields).id()), Json.object());
    }

    ToolResult delete(Caller caller, Fields fields) {
        Task task = service.delete(caller, changeable(caller, fields).id());
        return ToolResult.done(
                "Deleted " + task.name() + ".",
                Json.object().put("id", task.id()).put("name", task.name()));
    }

    ToolResult run(Caller caller, Fields fields) {
        Run run = runService.runNow(caller, changeable(caller, fields).id());
        return ToolResult.done("Run of " + run.origin().taskName() + ": " + line(run), RunJson.of(run));
    }

    ToolResult list(Caller caller, Fields fields) {
        String search = Objects.requireNonNullElse(fields.text("search", "weather", 1024), "");
        Page<TaskView> page =
                queries.list(caller, new TaskFilter("", caller.name(), "", search, "", limit(fields, 20)));
        StringJoiner text =
                new StringJoiner("\n").setEmptyValue(search.isEmpty() ? "There are no tasks." : "No task matches.");
        ObjectNode data = Json.object().put("more", page.nextCursor() != null);
        ArrayNode tasks = data.putArray("tasks");
        for (TaskView view : page.items()) {
            String prompt = Text.abbreviate(view.task().spec().prompt(), 80);
            ObjectNode json =
                    TaskJson.of(view).retain("id", "name", "state", "schedule", "schedule_text", "next_run_at");
            tasks.add(json.put("prompt", prompt));
            text.add("%s (%s): %s; next %s; %s"
                    .formatted(
                            view.task().name(),
                            view.task().status().label(),
                            view.scheduleText(),
                            json.path("next_run_at").asText("none"),
                            prompt.isEmpty() ? view.task().spec().routeId() : TextNode.valueOf(prompt)));
        }
        if (page.nextCursor() != null) {
            text.add("There are more than these " + tasks.size() + "; narrow the list with search.");
        }
        return ToolResult.done(text.toString(), data);
    }

    ToolResult runs(Caller caller, Fields fields) {
        List<Run> runs = runService
                .list(caller, find(caller, fields).id(), "", "", limit(fields, 5))
                .items();
        ObjectNode data = Json.object();
        data.putArray("runs").addAll(runs.stream().map(RunJson::of).toList());
        String text = runs.stream()
                .map(run -> run.fire().scheduledFor() + " " + line(run))
                .collect(Collectors.joining("\n"));
        return ToolResult.done(runs.isEmpty() ? "It has not run yet." : text, data);
    }

    private ObjectNode draft(Caller caller, Fields fields, String scheduleArgument) {
        fields.requiredText(scheduleArgument, "every day at 8am");
        return TaskFields.of(fields, scheduleArgument, caller.zone(), clock.instant())
                .put("name", name(fields));
    }

    /** The task, which must not be the server's own. */
    private Task changeable(Caller caller, Fields fields) {
        boolean system = name(fields).strip().toLowerCase(Locale.ROOT).startsWith("sys:");
        Task task = system ? null : find(caller, fields);
        if (task == null || task.owner().isEmpty()) {
            throw new Refusal(
                    Refusal.Kind.FORBIDDEN,
                    Refusal.quote(name(fields))
                            + " is a system task, which the server relies on; tools cannot change it,"
                            + " but an operator can, through the API");
        }
        return task;
    }

    /** A name means the caller's own task: an admin's model must not reach a colleague's by a lucky guess. */
    private Task find(Caller caller, Fields fields) {
        String name = name(fields);
        return queries.findLive(caller, name)
                .filter(task -> task.owner().equals(caller.name())
                        || task.owner().isEmpty()
                        || task.id().equals(name))
                .orElseThrow(() -> new Refusal(
                        Refusal.Kind.NOT_FOUND,
                        "no task is named " + Refusal.quote(name) + "; list the tasks to see their names"));
    }

    private static String name(Fields fields) {
        return fields.requiredText("name", TaskTools.NAME.example());
    }

    private static int limit(Fields fields, int defaults) {
        return Math.min(MAX_LISTED, fields.integer("limit", 1, Integer.MAX_VALUE, defaults));
    }

    private static ToolResult exists(TaskView view) {
        ToolResult same = written(
                "Nothing changed; this task already exists, and is "
                        + view.task().status().label() + ":",
                view,
                Json.object());
        return ToolResult.done(same.text(), ((ObjectNode) same.data()).put("existed", true));
    }

    private static String line(Run run) {
        Reason reason = run.outcome().reason();
        String detail = run.outcome().error().isEmpty()
                ? run.report().output()
                : run.outcome().error();
        return Text.wire(run.status())
                + (reason == null ? "" : " (" + reason.wire() + ")")
                + (detail.isEmpty() ? "" : " " + TextNode.valueOf(Text.abbreviate(detail, MAX_QUOTED)));
    }

    private static ToolResult written(String verb, TaskView view, JsonNode request) {
        ObjectNode json = TaskJson.written(view, request);
        StringBuilder text =
                new StringBuilder("%s %s: %s.".formatted(verb, view.task().name(), view.scheduleText()));
        if (!json.path("next").isEmpty()) {
            text.append(json.path("next")
                    .valueStream()
                    .map(JsonNode::asText)
                    .collect(Collectors.joining(", ", " Next runs: ", ".")));
        }
        json.path("warnings")
                .forEach(warning ->
                        text.append(" Warning: ").append(warning.asText()).append('.'));
        if (view.task().status().orphan()) {
            text.append(" It is stored but cannot fire yet: ")
                    .append(view.task().status().scheduleError());
        }
        return ToolResult.done(text.toString(), json);
    }
}
