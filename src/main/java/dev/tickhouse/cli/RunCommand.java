package dev.tickhouse.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code run} commands, which find, explain and repeat runs of any task. */
@Command(name = "run", description = "Find, trace and retry runs of any task.")
final class RunCommand {
    /** The filters that the list and the groups share. */
    static final class RunFlags {
        @Option(names = "--status", paramLabel = "STATUS", description = "Such as failed,timed_out.")
        String status = "";

        @Option(names = "--reason", paramLabel = "REASON", description = "Such as model_error.")
        String reason = "";

        @Option(names = "--task", paramLabel = "TASK", description = TaskCommand.TASK)
        String task = "";

        @Option(names = "--owner", paramLabel = "USER", description = "The owner of the task.")
        String owner = "";

        @Option(names = "--from", paramLabel = "TIME", description = "A time, or how long ago, such as 12h.")
        String from = "";

        @Option(names = "--to", paramLabel = "TIME", description = "The end, in the same forms.")
        String to = "";

        @Option(
                names = "--search",
                paramLabel = "TEXT",
                description = "Text in the task's name, the error or the output.")
        String search = "";

        @Option(names = "--cause", paramLabel = "ID", description = "A cause, as 'run failures' lists them.")
        String cause = "";

        String query() {
            return Map.of(
                            "status", status, "reason", reason, "task", task, "owner", owner, "from", from, "to", to,
                            "q", search, "cause", cause)
                    .entrySet()
                    .stream()
                    .map(filter -> filter.getKey() + "=" + Client.encode(filter.getValue()))
                    .collect(Collectors.joining("&", "?", ""));
        }
    }

    @Command(description = "List runs, newest first.")
    void list(
            @Mixin ClientOptions options,
            @Mixin RunFlags filters,
            @Option(
                            names = "--limit",
                            paramLabel = "N",
                            defaultValue = "20",
                            description = "At most this many (default: 20).")
                    int limit)
            throws IOException {
        options.print(options.client().pages("/api/v1/runs" + filters.query(), "runs", limit), page -> {
            page.withArray("runs").forEach(run -> ((ObjectNode) run).put("result", TaskCommand.result(run)));
            options.terminal()
                    .table(page.path("runs"), "id", "task_name", "scheduled_for", "status", "reason", "result");
        });
    }

    @Command(description = "Group the failed runs by cause; of the last day, unless --from is given.")
    void failures(@Mixin ClientOptions options, @Mixin RunFlags filters) throws IOException {
        options.print(
                options.client().get("/api/v1/failures" + filters.query()),
                answer -> options.terminal()
                        .table(answer.path("causes"), "cause", "runs", "tasks", "last_run_id", "reason", "error"));
    }

    @Command(description = "Show what a run did: its attempts, steps, model turns, tool calls and deliveries.")
    void trace(@Mixin ClientOptions options, @Parameters(paramLabel = "RUN", description = "The run's id.") String id)
            throws IOException {
        options.print(options.client().get("/api/v1/runs/" + Client.encode(id) + "/trace"), trace -> {
            TaskCommand.printRun(options, trace.path("run"));
            trace.withArray("spans")
                    .forEach(span -> ((ObjectNode) span).put("ms", millis(span)).put("detail", detail(span)));
            options.terminal().table(trace.path("spans"), "attempt", "kind", "name", "status", "ms", "detail");
        });
    }

    @Command(description = "Run finished runs again, with their input.")
    void retry(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "RUN", arity = "1..*", description = "The runs' ids.") List<String> ids)
            throws IOException {
        ObjectNode body = Json.object();
        ids.forEach(body.putArray("ids")::add);
        options.print(
                options.client().post("/api/v1/runs/retry", body),
                answer -> options.terminal().table(answer.path("runs"), "id", "task_name", "status", "retry_of"));
    }

    private static String millis(JsonNode span) {
        return span.hasNonNull("started_at") && span.hasNonNull("finished_at")
                ? String.valueOf(Duration.between(
                                Instant.parse(span.path("started_at").asText()),
                                Instant.parse(span.path("finished_at").asText()))
                        .toMillis())
                : "";
    }

    private static String detail(JsonNode span) {
        String tokens = span.has("input_tokens")
                ? span.path("input_tokens") + " + " + span.path("output_tokens") + " tokens"
                : "";
        return Stream.concat(
                        Stream.of(tokens),
                        Stream.of("error", "arguments", "rows", "result")
                                .filter(span::hasNonNull)
                                .map(span::get)
                                .map(value -> value.isTextual() ? value.asText() : value.toString()))
                .filter(text -> !text.isEmpty())
                .collect(Collectors.joining("; "));
    }
}
