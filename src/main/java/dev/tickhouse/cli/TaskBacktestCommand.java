package dev.tickhouse.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.schedule.ScheduleException;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.TaskStream;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Asks the server how often a stored task, or one that flags describe, would have woken. */
@Command(
        name = "backtest",
        description = "Count how often a task would have woken in a past range. Changes nothing.",
        sortOptions = false)
final class TaskBacktestCommand implements Callable<Integer> {
    private static final Set<String> TASK_FLAGS = Set.of(
            "interval", "cron", "schedule", "timezone", "query", "only-on-change", "for", "on", "where", "debounce");
    private static final int WAKES_SHOWN = 20;
    private static final String BARS = "▁▂▃▄▅▆▇█";

    @Mixin
    ClientOptions options;

    @Parameters(
            paramLabel = "TASK",
            arity = "0..1",
            description = "A stored task's name or id; or describe one by flags.")
    private @Nullable String task;

    @Option(
            names = "--from",
            paramLabel = "TIME",
            required = true,
            description = "Such as 2026-02-01T00:00:00Z, or how long ago, such as 7d.")
    private String from = "";

    @Option(names = "--to", paramLabel = "TIME", description = "The end, in either form (default: now).")
    private @Nullable String to;

    private @Nullable TaskFlags flags;

    @Spec
    void addFlags(CommandSpec spec) {
        flags = new TaskFlags(spec, TASK_FLAGS::contains);
    }

    @Override
    public Integer call() throws IOException {
        ObjectNode request = requireNonNull(flags).toJson();
        if (task == null) {
            TaskFlags.completeOn(request, Json.object());
            if (!request.hasNonNull("schedule") && !request.hasNonNull(TaskStream.FIELD)) {
                throw new Refusal(
                        Refusal.Kind.INVALID,
                        "say what to test: a task's name, --query with --interval 10m, or --on STREAM");
            }
        }
        Instant now = Instant.now();
        request.put("task", task).put("from", time(from, now)).put("to", to == null ? null : time(to, now));
        options.print(options.client().post("/api/v1/tasks/backtest", request), this::report);
        return 0;
    }

    /** A duration means that long ago. Any other text is for the server to read. */
    private static String time(String text, Instant now) {
        try {
            return now.minus(Durations.parse(text))
                    .truncatedTo(ChronoUnit.SECONDS)
                    .toString();
        } catch (ScheduleException notADuration) {
            return text;
        }
    }

    private void report(JsonNode answer) {
        Terminal terminal = options.terminal();
        long wakes = answer.path("wakes").asLong();
        terminal.say("Would have woken %s from %s to %s"
                .formatted(
                        wakes == 1 ? "once" : wakes + " times",
                        answer.path("from").asText(),
                        answer.path("to").asText()));
        List<String> counts = new ArrayList<>();
        for (String name : List.of("slots", "rows", "resolved")) {
            if (answer.path(name).asLong() > 0) {
                counts.add(name + " " + answer.path(name));
            }
        }
        answer.path("skipped").forEachEntry((reason, count) -> counts.add(reason + " " + count));
        if (!counts.isEmpty()) {
            terminal.say(String.join(", ", counts));
        }
        if (wakes > 0) {
            terminal.say(bars(answer.path("timeline")) + "  (each "
                    + answer.path("step").asText() + ")\n");
            listWakes(answer.path("when"), answer.path("rows").asLong() > 0);
        }
        if (wakes > WAKES_SHOWN) {
            terminal.say("and " + (wakes - WAKES_SHOWN) + " more; --json lists more of them");
        }
        answer.path("warnings").forEach(warning -> terminal.complain("warning: " + warning.asText()));
    }

    private void listWakes(JsonNode when, boolean withRows) {
        List<JsonNode> shown = when.valueStream().limit(WAKES_SHOWN).toList();
        shown.forEach(
                wake -> ((ObjectNode) wake).set("first_row", wake.path("sample").get(0)));
        if (!withRows) {
            options.terminal().table(shown, "at");
        } else if (when.path(0).has("resolved_at")) {
            options.terminal().table(shown, "at", "resolved_at", "rows", "first_row");
        } else {
            options.terminal().table(shown, "at", "rows", "first_row");
        }
    }

    /** One character for each step: a dot for no wake, or a bar as high as its share of the most. */
    private static String bars(JsonNode timeline) {
        long[] wakes = timeline.valueStream()
                .mapToLong(step -> step.path("wakes").asLong())
                .toArray();
        long most = LongStream.of(wakes).max().orElse(1);
        return LongStream.of(wakes)
                .mapToObj(count -> count == 0
                        ? "·"
                        : String.valueOf(BARS.charAt((int) Math.ceilDiv(count * BARS.length(), most) - 1)))
                .collect(Collectors.joining());
    }
}
