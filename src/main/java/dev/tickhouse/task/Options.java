package dev.tickhouse.task;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Who does a task's work and where its results go. Stored as JSON, with only what differs from the defaults.
 *
 * @param replyTo a chat, {@link #SILENT}, or empty for all of the owner's channels
 */
public record Options(Executor executor, String replyTo) {
    public static final String SILENT = "silent";
    public static final Options DEFAULT = new Options(Executor.BUILTIN, "");

    private static final ObjectNode DEFAULTS = DEFAULT.toJson();
    static final List<String> FIELDS =
            DEFAULTS.propertyStream().map(Map.Entry::getKey).toList();

    public enum Executor {
        BUILTIN,
        /** A bot claims the runs over HTTP. */
        EXTERNAL
    }

    /** With the fields that are present changed. Null puts one back to its default. */
    Options patch(Fields fields) {
        return FIELDS.stream().anyMatch(fields::has) ? read(fields.over(toJson())) : this;
    }

    ObjectNode toJson() {
        return Json.object().put("executor", Text.wire(executor)).put("reply_to", Json.orNull(replyTo));
    }

    String encode() {
        return equals(DEFAULT) ? "" : Json.without(toJson(), DEFAULTS).toString();
    }

    static Options decode(String json) {
        return json.isEmpty() ? DEFAULT : read(Fields.of(Json.parse(json), "{}"));
    }

    private static Options read(Fields fields) {
        return new Options(
                fields.choice("executor", DEFAULT.executor()),
                Objects.requireNonNullElse(fields.text("reply_to", SILENT, 1024), "")
                        .strip());
    }
}
