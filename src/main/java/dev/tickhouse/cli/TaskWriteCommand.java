package dev.tickhouse.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.TaskStream;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The two commands that take a task's fields as flags. */
abstract class TaskWriteCommand implements Callable<Integer> {
    @Mixin
    ClientOptions options;

    private @Nullable TaskFlags flags;

    @Spec
    void addFlags(CommandSpec spec) {
        flags = new TaskFlags(spec, _ -> true);
    }

    ObjectNode fields() {
        return requireNonNull(flags).toJson();
    }

    static void report(ClientOptions options, String verb, JsonNode answer) {
        Terminal terminal = options.terminal();
        options.print(answer, task -> {
            terminal.say("%s %s: %s"
                    .formatted(
                            verb,
                            task.path("name").asText(),
                            task.path("schedule_text").asText()));
            ScheduleCommand.printSlots(terminal, task);
        });
        if (!answer.path("scheduled").asBoolean()) {
            terminal.complain("the task is stored but cannot fire yet: "
                    + answer.path("schedule_error").asText());
        }
    }

    @Command(name = "create", description = "Create a task.", sortOptions = false)
    static final class Create extends TaskWriteCommand {
        @Override
        public Integer call() throws IOException {
            ObjectNode task = fields();
            TaskFlags.completeOn(task, Json.object());
            if (!task.has("schedule") && !task.hasNonNull(TaskStream.FIELD)) {
                throw new Refusal(
                        Refusal.Kind.INVALID,
                        "say when: --interval 30m, --cron '0 8 * * *' or --schedule 'in 20 minutes'; or wait for rows with --on STREAM");
            }
            report(options, "Created", options.client().post("/api/v1/tasks", task));
            return 0;
        }
    }

    @Command(name = "edit", description = "Change a task. An empty value restores the default.", sortOptions = false)
    static final class Edit extends TaskWriteCommand {
        @Parameters(paramLabel = "TASK", description = TaskCommand.TASK)
        private String task;

        @Override
        public Integer call() throws IOException {
            ObjectNode patch = fields();
            if (patch.hasNonNull(TaskStream.FIELD)) {
                // The API replaces the object whole.
                TaskFlags.completeOn(
                        patch, options.client().get(TaskCommand.path(task)).path(TaskStream.FIELD));
            }
            report(options, "Saved", options.client().send("PATCH", TaskCommand.path(task), patch));
            return 0;
        }
    }
}
