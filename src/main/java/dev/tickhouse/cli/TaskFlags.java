package dev.tickhouse.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Target;
import dev.tickhouse.task.TaskStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The flags of {@code task create} and {@code task edit}. Each is a JSON field, which the server validates. */
final class TaskFlags {
    private enum FlagType {
        TEXT,
        NUMBER,
        SWITCH,
        JSON,
        /** Text that is a field of the object {@code on}. */
        ON,
        /** May be repeated, each time as {@code type} or {@code type:target}. */
        TARGETS
    }

    private record Flag(String name, String field, FlagType kind, String label, String help) {
        Flag(String name, FlagType kind, String label, String help) {
            this(name, name.replace('-', '_'), kind, label, help);
        }
    }

    private static final List<Flag> FLAGS = List.of(
            new Flag("name", FlagType.TEXT, "NAME", "The task's name."),
            new Flag("prompt", FlagType.TEXT, "TEXT", "What to do at each run."),
            new Flag("interval", "schedule", FlagType.TEXT, "DURATION", "Run at an interval, such as 30m."),
            new Flag("cron", "schedule", FlagType.TEXT, "CRON", "Run by a cron expression, such as '0 8 * * *'."),
            new Flag("schedule", FlagType.TEXT, "SCHEDULE", "Any form of schedule, such as 'weekdays at 18:00'."),
            new Flag("timezone", FlagType.TEXT, "ZONE", "An IANA time zone, such as Europe/Berlin."),
            new Flag("display-name", FlagType.TEXT, "TEXT", "The title (default: the name as typed)."),
            new Flag("description", FlagType.TEXT, "TEXT", "A note for people."),
            new Flag("route", "route_id", FlagType.TEXT, "ROUTE", "What the task calls (default: agent)."),
            new Flag("config", FlagType.JSON, "JSON", "The route's arguments."),
            new Flag("query", FlagType.TEXT, "SQL", "Run only when this SELECT gives rows."),
            new Flag("only-on-change", FlagType.SWITCH, "true|false", "Skip a result that equals the last."),
            new Flag("into", FlagType.TEXT, "TABLE", "Append the query's rows to this table."),
            new Flag("for", FlagType.TEXT, "DURATION", "Alert: fire once when the query has given rows this long."),
            new Flag("on", "stream", FlagType.ON, "STREAM", "Run when rows are posted to this stream."),
            new Flag("where", FlagType.ON, "CONDITION", "Only for such rows, as in 'data.total > 100'."),
            new Flag("debounce", FlagType.ON, "DURATION", "Wait until no row has matched for this long."),
            new Flag("owner", FlagType.TEXT, "USER", "Create the task for another user."),
            new Flag("enabled", FlagType.JSON, "true|false", "Whether it fires (default: true)."),
            new Flag("executor", FlagType.TEXT, "WHO", "builtin (default), or external for a bot of your own."),
            new Flag(
                    "reply-to",
                    FlagType.TEXT,
                    "CHAT",
                    "silent, telegram:CHAT[:TOPIC] or a session (default: all the owner's)."),
            new Flag("output-mode", FlagType.TEXT, "MODE", "store_only, notify_on_failure or notify_always."),
            new Flag(
                    "notify",
                    "notification_targets",
                    FlagType.TARGETS,
                    "TYPE[:TARGET]",
                    "Report runs to email, telegram, sms:NUMBER, webhook:URL, slack:URL or discord:URL. May be repeated."),
            new Flag("missed", FlagType.TEXT, "POLICY", "After an outage: run_once (default), skip or run_all."),
            new Flag("grace", FlagType.TEXT, "DURATION", "How late run_once may still run (default: 1h)."),
            new Flag("max-catch-up", FlagType.NUMBER, "N", "How many slots run_all runs at most (default: 100)."),
            new Flag("overlap", FlagType.TEXT, "POLICY", "While it runs: skip (default), queue, allow or replace."),
            new Flag("timeout", FlagType.TEXT, "DURATION", "The limit of one attempt (default: 15m)."),
            new Flag("retries", FlagType.NUMBER, "N", "Further attempts after a failure (default: 0)."),
            new Flag("retry-backoff", FlagType.TEXT, "DURATION", "The first wait; it doubles (default: 10s)."),
            new Flag("priority", FlagType.NUMBER, "N", "Higher goes first when the pool is full (default: 0)."),
            new Flag("jitter", FlagType.TEXT, "DURATION", "Delay each slot by a fixed amount up to this."),
            new Flag("start-at", FlagType.TEXT, "TIME", "No slot before this, such as 2027-02-15T14:00:00Z."),
            new Flag("end-at", FlagType.TEXT, "TIME", "No slot after this."),
            new Flag("max-runs", FlagType.NUMBER, "N", "Complete after this many scheduled runs."),
            new Flag(
                    "warn-after",
                    FlagType.NUMBER,
                    "N",
                    "Warn from this many failures in a row (default: 3; 1 if daily or rarer)."),
            new Flag("break-after", FlagType.NUMBER, "N", "Stop at this many failures in a row (default: 5)."));

    private final Map<Flag, OptionSpec> options = new LinkedHashMap<>();

    /** Adds to the command the flags whose names pass {@code wanted}. */
    TaskFlags(CommandSpec command, Predicate<String> wanted) {
        for (Flag flag : FLAGS.stream().filter(flag -> wanted.test(flag.name())).toList()) {
            OptionSpec option = OptionSpec.builder("--" + flag.name())
                    .type(flag.kind() == FlagType.TARGETS ? String[].class : String.class)
                    .arity(flag.kind() == FlagType.SWITCH ? "0..1" : "1")
                    .fallbackValue("true")
                    .paramLabel(flag.label())
                    .description(flag.help())
                    .build();
            command.addOption(option);
            options.put(flag, option);
        }
    }

    /**
     * The flags that were given. An empty value resets a field to its default. {@code on} has only the parts that were
     * given, and is null for an empty {@code --on}.
     */
    ObjectNode toJson() {
        ObjectNode json = Json.object();
        options.forEach((flag, option) -> {
            Object given = option.getValue();
            String value = given instanceof String[] repeated ? String.join("\n", repeated) : (String) given;
            if (value != null) {
                ObjectNode parent = flag.kind() == FlagType.ON ? json.withObjectProperty(TaskStream.FIELD) : json;
                if (parent.replace(flag.field(), value.isEmpty() ? null : read(flag, value)) != null) {
                    throw new Refusal(Refusal.Kind.INVALID, "give only one of --interval, --cron and --schedule");
                }
            }
        });
        JsonNode on = json.path(TaskStream.FIELD);
        if (on.path("stream").isNull()) {
            if (on.valueStream().anyMatch(JsonNode::isTextual)) {
                throw streamMissing();
            }
            json.putNull(TaskStream.FIELD);
        }
        return json;
    }

    /** Adds to the {@code on} of {@code fields} the parts of {@code current} that the flags left out. */
    static void completeOn(ObjectNode fields, JsonNode current) {
        if (fields.get(TaskStream.FIELD) instanceof ObjectNode on) {
            current.forEachEntry(on::putIfAbsent);
            if (!on.has("stream")) {
                throw streamMissing();
            }
        }
    }

    private static Refusal streamMissing() {
        return new Refusal(Refusal.Kind.INVALID, "--where and --debounce need a stream; name one with --on");
    }

    private static JsonNode read(Flag flag, String value) {
        try {
            return switch (flag.kind()) {
                case TEXT, ON -> TextNode.valueOf(value);
                case NUMBER -> LongNode.valueOf(Long.parseLong(value));
                case SWITCH, JSON -> Json.parse(value);
                case TARGETS ->
                    Json.array()
                            .addAll(value.lines()
                                    .map(Target::parse)
                                    .map(Target::toJson)
                                    .toList());
            };
        } catch (NumberFormatException e) {
            throw Refusal.invalid("--" + flag.name(), Refusal.quote(value) + " is not a whole number");
        } catch (Refusal e) {
            throw e.about("--" + flag.name());
        }
    }
}
