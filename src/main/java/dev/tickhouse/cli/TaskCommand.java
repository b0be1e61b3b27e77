package dev.tickhouse.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code task} commands, each a thin client of the HTTP API. */
@Command(
        name = "task",
        description = "Create and manage tasks.",
        subcommands = {
            TaskWriteCommand.Create.class,
            TaskWriteCommand.Edit.class,
            TaskBacktestCommand.class,
            TaskFileCommand.Export.class,
            TaskFileCommand.Apply.class,
            TaskFileCommand.ImportCrontab.class
        })
final class TaskCommand {
    static final String TASK = "The task's name or id.";

    static String path(String task) {
        return "/api/v1/tasks/" + Client.encode(task.isEmpty() ? " " : task);
    }

    @Command(description = "List tasks.")
    void list(
            @Mixin ClientOptions options,
            @Option(
                            names = "--state",
                            paramLabel = "STATE",
                            defaultValue = "",
                            description = "active, paused, broken, orphan or completed.")
                    String state,
            @Option(
                            names = "--search",
                            paramLabel = "TEXT",
                            defaultValue = "",
                            description = "Text in the name or description.")
                    String search,
            @Option(
                            names = "--failing",
                            description = "Only tasks whose last scheduled run failed, or that cannot fire.")
                    boolean failing,
            @Option(
                            names = "--limit",
                            paramLabel = "N",
                            defaultValue = "2147483647",
                            description = "At most this many (default: all).")
                    int limit)
            throws IOException {
        String path =
                "/api/v1/tasks?state=" + Client.encode(state) + "&q=" + Client.encode(search) + "&failing=" + failing;
        options.print(options.client().pages(path, "tasks", limit), page -> {
            Map<Boolean, List<JsonNode>> bySystem = page.path("tasks")
                    .valueStream()
                    .collect(Collectors.partitioningBy(
                            task -> task.path("system").asBoolean()));
            List<JsonNode> own = requireNonNull(bySystem.get(false));
            List<JsonNode> system = requireNonNull(bySystem.get(true));
            if (own.isEmpty()) {
                options.terminal().say("No tasks. Make one with '" + Main.command() + " task create'.");
            } else {
                options.terminal().table(own, "name", "state", "schedule_text", "next_run_at", "owner");
            }
            if (!system.isEmpty()) {
                options.terminal().say("\nThe server's own system tasks:");
                options.terminal().table(system, "name", "state", "schedule_text", "next_run_at");
            }
        });
    }

    @Command(description = "Show a task.")
    void show(@Mixin ClientOptions options, @Parameters(paramLabel = "TASK", description = TASK) String task)
            throws IOException {
        options.print(options.client().get(path(task)), options.terminal()::details);
    }

    @Command(description = "Stop a task from firing.")
    void pause(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "TASK", description = TASK) String task,
            @Option(
                            names = "--until",
                            paramLabel = "TIME",
                            defaultValue = "",
                            description = "Resume it then: a time, or a duration such as 2h.")
                    String until)
            throws IOException {
        TaskWriteCommand.report(
                options,
                "Paused",
                options.client().post(path(task) + "/pause", Json.object().put("until", Json.orNull(until))));
    }

    @Command(description = "List who changed a task, newest first.")
    void history(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "TASK", description = TASK) String task,
            @Option(
                            names = "--limit",
                            paramLabel = "N",
                            defaultValue = "20",
                            description = "At most this many (default: 20).")
                    int limit)
            throws IOException {
        options.print(options.client().pages(path(task) + "/history?cursor=", "changes", limit), page -> {
            page.withArray("changes").forEach(change -> ((ObjectNode) change).put("fields", changedFields(change)));
            options.terminal().table(page.path("changes"), "changed_at", "actor", "via", "action", "fields");
        });
    }

    @Command(description = "Let a paused or broken task fire again.")
    void resume(@Mixin ClientOptions options, @Parameters(paramLabel = "TASK", description = TASK) String task)
            throws IOException {
        TaskWriteCommand.report(options, "Resumed", options.client().post(path(task) + "/resume", null));
    }

    @Command(description = "Delete a task and its runs.")
    void delete(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "TASK", description = TASK) String task,
            @Option(names = "--purge", description = "Erase all that is stored of it, from the disk too.")
                    boolean purge)
            throws IOException {
        options.print(
                options.client().send("DELETE", path(task) + "?purge=" + purge, null),
                deleted ->
                        options.terminal().say("Deleted " + deleted.path("name").asText()));
    }

    @Command(description = "Pause, resume, run or delete many tasks. It fails if any of them does.")
    int bulk(
            @Mixin ClientOptions options,
            @Parameters(index = "0", paramLabel = "ACTION", description = "pause, resume, run or delete.")
                    String action,
            @Parameters(index = "1..*", arity = "1..*", paramLabel = "TASK", description = "The tasks' names or ids.")
                    List<String> tasks)
            throws IOException {
        ObjectNode body = Json.object().put("action", action);
        tasks.forEach(body.putArray("ids")::add);
        JsonNode answer = options.client().post("/api/v1/tasks/bulk", body);
        options.print(
                answer,
                _ -> options.terminal()
                        .table(answer.path("results"), "id", "ok", action.equals("run") ? "run_id" : "state", "error"));
        return answer.path("results")
                        .valueStream()
                        .allMatch(result -> result.path("ok").asBoolean())
                ? 0
                : 1;
    }

    @Command(description = "Print the SQL that fires a task, and its next slots.")
    void explain(@Mixin ClientOptions options, @Parameters(paramLabel = "TASK", description = TASK) String task)
            throws IOException {
        Terminal terminal = options.terminal();
        options.print(options.client().get(path(task) + "/explain"), answer -> {
            terminal.say("%s (%s): %s"
                    .formatted(
                            answer.path("name").asText(),
                            answer.path("state").asText(),
                            answer.path("schedule_text").asText()));
            ScheduleCommand.printSlots(terminal, answer);
            terminal.say("\n-- The row that holds its next slot:\n"
                    + answer.path("schedule_sql").asText() + ";");
            terminal.say("\n-- The scheduled query that fires it:\n"
                    + answer.path("sql").asText() + ";");
        });
    }

    @Command(description = "Run a task now.")
    void run(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "TASK", description = TASK) String task,
            @Option(
                            names = "--input",
                            paramLabel = "INPUT",
                            defaultValue = "",
                            description = "A text or a JSON object for this run.")
                    String input)
            throws IOException {
        ObjectNode body = input.strip().startsWith("{")
                ? Json.object().set("input", Json.parse(input))
                : Json.object().put("input", Json.orNull(input));
        options.print(options.client().post(path(task) + "/run", body), run -> printRun(options, run));
    }

    @Command(description = "List a task's runs, newest first.")
    void runs(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "TASK", description = TASK) String task,
            @Option(
                            names = "--status",
                            paramLabel = "STATUS",
                            defaultValue = "",
                            description = "Only runs with this status.")
                    String status,
            @Option(
                            names = "--limit",
                            paramLabel = "N",
                            defaultValue = "20",
                            description = "At most this many (default: 20).")
                    int limit)
            throws IOException {
        options.print(
                options.client().pages(path(task) + "/runs?status=" + Client.encode(status), "runs", limit), page -> {
                    page.withArray("runs").forEach(run -> ((ObjectNode) run).put("result", result(run)));
                    options.terminal()
                            .table(
                                    page.path("runs"),
                                    "id",
                                    "trigger",
                                    "scheduled_for",
                                    "status",
                                    "reason",
                                    "attempt",
                                    "result");
                });
    }

    @Command(description = "Cancel a queued or running run.")
    void cancel(@Mixin ClientOptions options, @Parameters(paramLabel = "RUN", description = "The run's id.") String id)
            throws IOException {
        options.print(
                options.client().post("/api/v1/runs/" + Client.encode(id) + "/cancel", null),
                run -> printRun(options, run));
    }

    @Command(description = "Run the slots of a past range that have no successful run.")
    void backfill(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "TASK", description = TASK) String task,
            @Option(
                            names = "--from",
                            paramLabel = "TIME",
                            required = true,
                            description = "Such as 2026-02-01T00:00:00Z.")
                    String from,
            @Option(names = "--to", paramLabel = "TIME", required = true, description = "The end, which is included.")
                    String to)
            throws IOException {
        options.print(
                options.client()
                        .post(
                                path(task) + "/backfill",
                                Json.object().put("from", from).put("to", to)),
                answer -> options.terminal()
                        .say("Queued %s runs; passed over %s slots that have had theirs"
                                .formatted(answer.path("queued"), answer.path("passed_over"))));
    }

    private static String changedFields(JsonNode change) {
        return change.path("after")
                .propertyStream()
                .map(field -> field.getKey() + ": "
                        + (change.path("before").has(field.getKey())
                                ? change.path("before").get(field.getKey()) + " -> "
                                : "")
                        + field.getValue())
                .collect(Collectors.joining(", "));
    }

    static void printRun(ClientOptions options, JsonNode run) {
        String reason = run.hasNonNull("reason") ? " (" + run.path("reason").asText() + ")" : "";
        options.terminal()
                .say("Run %s of %s: %s%s"
                        .formatted(
                                run.path("id").asText(),
                                run.path("task_name").asText(),
                                run.path("status").asText(),
                                reason));
        if (!result(run).isEmpty()) {
            options.terminal().say(result(run));
        }
    }

    static String result(JsonNode run) {
        long slots = run.path("slot_count").asLong();
        return slots > 1
                ? slots + " slots, through " + run.path("last_slot").asText()
                : run.path(run.hasNonNull("error") ? "error" : "output").asText("");
    }
}
