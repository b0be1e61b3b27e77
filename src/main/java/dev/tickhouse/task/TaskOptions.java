package dev.tickhouse.task;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Who does a task's work and where its results go. Stored as JSON, with only what differs from the defaults.
 * @param replyTo as {@link ReplyTo} describes it
 * @param metadata a JSON object that means nothing to Tickhouse, and goes along with the task's results
 */
public record TaskOptions(
        ExecutorKind executor, String replyTo, OutputMode outputMode, List<Target> targets, String metadata) {
    public static final String NO_METADATA = "{}";
    public static final TaskOptions DEFAULT =
            new TaskOptions(ExecutorKind.BUILTIN, "", OutputMode.STORE_ONLY, List.of(), NO_METADATA);

    /** In bytes of compact JSON. It is stored again with each run's events. */
    private static final int MAX_METADATA = 4 * 1024;

    /** So that a frame or a webhook around it stays within what Tickhouse itself can parse. */
    private static final int MAX_METADATA_DEPTH = 16;

    private static final String MODE = "output_mode";
    private static final String TARGETS = "notification_targets";
    private static final ObjectNode DEFAULTS = DEFAULT.toJson();
    public static final List<String> FIELDS =
            DEFAULTS.propertyStream().map(Map.Entry::getKey).toList();

    public enum ExecutorKind {
        BUILTIN,
        /** A bot claims the runs over HTTP. */
        EXTERNAL
    }

    /** Which runs are reported to the targets. */
    public enum OutputMode {
        STORE_ONLY,
        NOTIFY_ON_FAILURE,
        NOTIFY_ALWAYS
    }

    /** Where reports go: to the targets, or else to the owner's own addresses. */
    public List<Target> reportTargets() {
        return targets.isEmpty()
                ? List.of(new Target(Target.ChannelType.TELEGRAM, ""), new Target(Target.ChannelType.EMAIL, ""))
                : targets;
    }

    /** Applies the fields that are present. Null resets one to its default. */
    public TaskOptions patch(Fields fields) {
        if (FIELDS.stream().noneMatch(fields::has)) {
            return this;
        }
        TaskOptions sent = read(fields.over(toJson()));
        TaskOptions next = new TaskOptions(
                sent.executor, sent.replyTo, sent.outputMode, Target.revealed(sent.targets, targets), sent.metadata);
        // New targets imply notify_always, unless store_only is given explicitly.
        boolean implied = !next.targets.isEmpty()
                && next.outputMode == OutputMode.STORE_ONLY
                && fields.node(MODE) == null
                && (fields.has(TARGETS) || fields.has(MODE));
        return implied
                ? new TaskOptions(next.executor, next.replyTo, OutputMode.NOTIFY_ALWAYS, next.targets, next.metadata)
                : next;
    }

    /** Checks only the changed targets, so that a task whose channel has gone can still be edited. */
    public void check(TaskOptions before, Caller owner, Destinations destinations) {
        BiConsumer<String, Target> check = (field, target) -> {
            try {
                destinations.check(owner, target);
            } catch (Refusal refusal) {
                throw refusal.about(field);
            }
        };
        if (!replyTo.equals(before.replyTo)) {
            ReplyTo.telegramChat(replyTo)
                    .ifPresent(chat -> check.accept("reply_to", new Target(Target.ChannelType.TELEGRAM, chat)));
        }
        for (int i = 0; i < targets.size(); i++) {
            if (!before.targets.contains(targets.get(i))) {
                check.accept(TARGETS + "[" + i + "]", targets.get(i));
            }
        }
    }

    /** As users see it, with the secret part of each Slack and Discord URL hidden. */
    public ObjectNode toJson() {
        return toJson(targets.stream().map(Target::hidden).toList());
    }

    private ObjectNode toJson(List<Target> written) {
        ObjectNode json = Json.object()
                .put("executor", Text.wire(executor))
                .put("reply_to", Json.orNull(replyTo))
                .put(MODE, Text.wire(outputMode));
        json.putArray(TARGETS).addAll(written.stream().map(Target::toJson).toList());
        return json.set("metadata", metadata.equals(NO_METADATA) ? Json.object() : Json.parse(metadata));
    }

    public String encode() {
        return equals(DEFAULT) ? "" : Json.without(toJson(targets), DEFAULTS).toString();
    }

    public static TaskOptions decode(String json) {
        return json.isEmpty() ? DEFAULT : read(Fields.of(Json.parse(json), "{}"));
    }

    private static TaskOptions read(Fields fields) {
        return new TaskOptions(
                fields.choice("executor", DEFAULT.executor()),
                ReplyTo.read(Objects.requireNonNullElse(fields.text("reply_to", ReplyTo.SILENT, 1024), "")
                        .strip()),
                fields.choice(MODE, DEFAULT.outputMode()),
                Target.listIn(fields),
                metadata(fields.node("metadata")));
    }

    private static String metadata(@Nullable JsonNode given) {
        if (given != null && (!given.isObject() || depth(given) > MAX_METADATA_DEPTH)) {
            throw Refusal.invalid(
                    "metadata",
                    "must be a JSON object of at most " + MAX_METADATA_DEPTH
                            + " levels, for example {\"chat\": \"c42\"}");
        }
        return given == null
                ? NO_METADATA
                : requireNonNull(Fields.of(Json.object().put("metadata", given.toString()), "{}")
                        .text("metadata", "{}", MAX_METADATA));
    }

    private static int depth(JsonNode json) {
        return json.isContainerNode()
                ? 1 + json.valueStream().mapToInt(TaskOptions::depth).max().orElse(0)
                : 0;
    }
}
