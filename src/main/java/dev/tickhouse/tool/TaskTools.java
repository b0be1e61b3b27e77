package dev.tickhouse.tool;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.run.service.RunService;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.service.TaskQueries;
import dev.tickhouse.task.service.TaskService;
import java.time.InstantSource;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Defines the scheduler's tools as a model sees them. {@link TaskActions} implements them. */
public final class TaskTools {
    static final Parameter NAME =
            Parameter.text("name", "The task's name", "Weather Report", "task_name", "task", "task_id", "id");
    static final Parameter PROMPT = Parameter.text(
            "prompt",
            "What to do at each run, complete in itself and without the timing",
            "Send the forecast for Oslo",
            "message",
            "text");
    static final Parameter TIMEZONE = Parameter.text(
                    "timezone", "An IANA time zone; by default the user's", "Europe/Oslo", "tz", "time_zone", "zone")
            .optional();
    static final Parameter REPLY_TO = Parameter.text(
                    "reply_to",
                    "silent to only store results, or all for every chat of the user; leave out for the default",
                    "silent")
            .optional();
    static final Parameter SCHEDULE = Parameter.text(
                    "schedule",
                    "Cron, an interval, a time, or a phrase",
                    "weekdays at 18:00",
                    "cron",
                    "cron_expression",
                    "interval",
                    "at",
                    "when")
            .of(Parameter.ParameterType.SCHEDULE);
    private static final Parameter INTERVAL = Parameter.text(
                    "interval", "The time between runs, with its unit", "30m", "every", "schedule")
            .of(Parameter.ParameterType.SCHEDULE);
    private static final Parameter CRON = Parameter.text(
                    "cron",
                    "Minute, hour, day, month and weekday, or a phrase",
                    "0 8 * * *",
                    "cron_expression",
                    "expression",
                    "expr",
                    "schedule")
            .of(Parameter.ParameterType.SCHEDULE);
    private static final Parameter AT = Parameter.text(
                    "at",
                    "When: a date and time, 'in 20 minutes' or 'tomorrow at 9am'",
                    "2035-02-15T14:00:00",
                    "when",
                    "time",
                    "run_at",
                    "schedule")
            .of(Parameter.ParameterType.SCHEDULE);
    private static final Parameter MAX_RUNS = Parameter.text(
                    "max_runs", "Stop after this many runs; 0 for no limit", "3", "repeat")
            .of(Parameter.ParameterType.LIMIT)
            .optional();
    private static final Parameter END_AT = Parameter.text(
                    "end_at", "No run after this day or time; never for no end", "2035-03-01", "until", "end_date")
            .of(Parameter.ParameterType.END)
            .optional();
    private static final Parameter EXECUTOR = Parameter.text(
                    "executor", "external if another bot claims the runs; leave out otherwise", "builtin")
            .optional();
    private static final Parameter TARGETS = Parameter.text(
                    "notification_targets",
                    "Also report runs to email, telegram, sms:NUMBER, or slack:, discord: or webhook:URL",
                    "[\"email\"]",
                    "notify",
                    "targets")
            .of(Parameter.ParameterType.TARGETS)
            .optional();
    private static final Parameter OUTPUT_MODE = Parameter.text(
                    "output_mode", "notify_on_failure to report only failures there", "notify_always")
            .optional();
    private static final Set<String> CREATING_ACTIONS = Set.of("register", "add", "create");
    private static final Parameter SEARCH = Parameter.text(
                    "search", "Only tasks with this in their name", "weather", "query", "q")
            .optional();
    private static final Parameter LIMIT = Parameter.text("limit", "How many, up to 50", "10", "count")
            .of(Parameter.ParameterType.INTEGER)
            .optional();
    private static final Parameter ACTION =
            Parameter.text("action", "register, list, remove, pause or resume", "register");

    private static final Parameter QUERY = Parameter.text(
            "query",
            "One ClickHouse SELECT. {last_run} and {scheduled_for} are the ends of the time since the last run",
            "SELECT task_name, error FROM runs WHERE status = 'failed' AND finished_at > {last_run}",
            "sql");
    private static final Parameter ONLY_ON_CHANGE = Parameter.text(
                    "only_on_change", "Skip a result that equals the last", "true")
            .of(Parameter.ParameterType.BOOLEAN)
            .optional();
    private static final Parameter INTO = Parameter.text("into", "A table to append the rows to", "reports.daily")
            .optional();

    private static final Parameter FOR = Parameter.text(
                    "for",
                    "Make it an alert: fire once when the query has given rows for this long, and again when they are gone",
                    "5m")
            .optional();
    private static final Parameter WHERE = Parameter.text(
                    "where",
                    "One SQL condition on the row, whose fields are data.NAME; leave out for every row",
                    "data.total > 100 AND data.status = 'paid'",
                    "condition",
                    "filter")
            .optional();
    private static final Parameter DEBOUNCE = Parameter.text(
                    "debounce", "Wait until no row has matched for this long, and take them together", "30s")
            .optional();
    static final Parameter STREAM =
            Parameter.text("stream", "The stream's name; runs has the user's finished runs", "orders", "stream_name");

    private final TaskActions actions;

    public TaskTools(TaskService service, TaskQueries queries, RunService runs, InstantSource clock) {
        this.actions = new TaskActions(service, queries, runs, clock);
    }

    public List<Tool> tools() {
        return List.of(
                new Tool(
                        "create_interval_task",
                        "Schedule a prompt to run at a fixed interval, starting one interval from now.",
                        Tool.ToolEffect.ADDS,
                        withDelivery(NAME, PROMPT, INTERVAL, TIMEZONE, MAX_RUNS, END_AT),
                        (caller, fields) -> actions.create(caller, fields, INTERVAL.name())),
                new Tool(
                        "create_cron_task",
                        "Schedule a prompt to run at set times of the day, week or month.",
                        Tool.ToolEffect.ADDS,
                        withDelivery(NAME, PROMPT, CRON, TIMEZONE, MAX_RUNS, END_AT),
                        (caller, fields) -> actions.create(caller, fields, CRON.name())),
                new Tool(
                        "create_one_time_task",
                        "Schedule a prompt to run once, such as a reminder.",
                        Tool.ToolEffect.ADDS,
                        withDelivery(NAME, PROMPT, AT, TIMEZONE),
                        (caller, fields) -> actions.createOnce(caller, fields, AT.name())),
                new Tool(
                        "create_sql_task",
                        "Schedule a query. The prompt runs, with the rows, only when there are any; without a prompt the rows are sent as they are.",
                        Role.OPERATOR,
                        Tool.ToolEffect.ADDS,
                        withDelivery(
                                NAME,
                                QUERY,
                                SCHEDULE,
                                PROMPT.optional(),
                                ONLY_ON_CHANGE,
                                FOR,
                                INTO,
                                TIMEZONE,
                                MAX_RUNS,
                                END_AT),
                        (caller, fields) -> actions.create(caller, fields, SCHEDULE.name())),
                new Tool(
                        "create_stream_task",
                        "Run a prompt, with the rows, when matching rows arrive in a stream. It costs nothing until then. With a schedule it is a digest instead. See list_streams for the fields.",
                        Tool.ToolEffect.ADDS,
                        withDelivery(
                                NAME,
                                STREAM,
                                WHERE,
                                PROMPT.optional(),
                                DEBOUNCE,
                                SCHEDULE.optional(),
                                TIMEZONE,
                                MAX_RUNS,
                                END_AT),
                        actions::createOnStream),
                new Tool(
                        "list_tasks",
                        "List the user's scheduled tasks.",
                        Tool.ToolEffect.READS,
                        List.of(SEARCH, LIMIT),
                        actions::list),
                new Tool(
                        "update_task",
                        "Change a task. What is left out stays as it is.",
                        Tool.ToolEffect.DESTROYS,
                        withDelivery(
                                NAME,
                                PROMPT.optional(),
                                SCHEDULE.optional(),
                                WHERE,
                                DEBOUNCE,
                                TIMEZONE,
                                MAX_RUNS,
                                END_AT),
                        actions::update),
                new Tool(
                        "pause_task",
                        "Stop a task from running, until it is resumed.",
                        Tool.ToolEffect.ADDS,
                        List.of(NAME),
                        actions::pause),
                new Tool(
                        "resume_task",
                        "Let a paused or broken task run again.",
                        Tool.ToolEffect.ADDS,
                        List.of(NAME),
                        actions::resume),
                new Tool(
                        "delete_task",
                        "Delete a task and its runs for good.",
                        Tool.ToolEffect.DESTROYS,
                        List.of(NAME),
                        actions::delete),
                new Tool(
                        "run_task",
                        "Run a task once now. Its schedule stays as it is.",
                        Tool.ToolEffect.RUNS,
                        List.of(NAME),
                        actions::run),
                new Tool(
                        "get_task_runs",
                        "Show how a task's latest runs went.",
                        Tool.ToolEffect.READS,
                        List.of(NAME, LIMIT),
                        actions::runs),
                new Tool(
                        "cron",
                        "Manage scheduled tasks with one tool. register needs name, schedule and prompt; remove, pause and resume need name.",
                        Tool.ToolEffect.DESTROYS,
                        withDelivery(
                                ACTION,
                                NAME.optional(),
                                SCHEDULE.optional(),
                                PROMPT.optional(),
                                TIMEZONE,
                                MAX_RUNS,
                                END_AT),
                        this::allInOne));
    }

    /** Whether this call makes a new task. */
    static boolean creates(Tool tool, Fields fields) {
        return tool.parameters().contains(ACTION)
                ? CREATING_ACTIONS.contains(action(fields))
                : tool.name().startsWith("create_");
    }

    /** Whether this is the all-in-one tool, asked only to list. */
    static boolean lists(Tool tool, JsonNode arguments) {
        try {
            return tool.parameters().contains(ACTION)
                    && action(Arguments.clean(tool, arguments)).equals("list");
        } catch (Refusal mistake) {
            return false;
        }
    }

    /** These parameters, and those that say who does the work and where its results go. */
    private static List<Parameter> withDelivery(Parameter... own) {
        return Stream.concat(Stream.of(own), Stream.of(REPLY_TO, TARGETS, OUTPUT_MODE, EXECUTOR))
                .toList();
    }

    private static String action(Fields fields) {
        return fields.requiredText("action", "register").strip().toLowerCase(Locale.ROOT);
    }

    private ToolResult allInOne(Caller caller, Fields fields) {
        String action = action(fields);
        if (CREATING_ACTIONS.contains(action)) {
            return actions.create(caller, fields, SCHEDULE.name());
        }
        return switch (action) {
            case "list" -> actions.list(caller, takingOnly(fields, action, "action"));
            case "remove", "delete" -> actions.delete(caller, takingOnly(fields, action, "action", "name"));
            case "pause" -> actions.pause(caller, takingOnly(fields, action, "action", "name"));
            case "resume" -> actions.resume(caller, takingOnly(fields, action, "action", "name"));
            default ->
                throw Refusal.invalid(
                        "action", Refusal.quote(action) + " is not one of register, list, remove, pause, resume");
        };
    }

    private static Fields takingOnly(Fields fields, String action, String... names) {
        try {
            // A limit that is null or 0 asks for nothing.
            return fields.only(
                    List.of(names),
                    fields.names().stream()
                            .filter(name -> fields.node(name) == null)
                            .collect(Collectors.toSet()));
        } catch (Refusal extra) {
            throw Refusal.invalid(
                    requireNonNull(extra.field()),
                    "has no meaning for " + action + "; send only " + String.join(" and ", names));
        }
    }
}
