package dev.tickhouse.task;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.condition.RowCondition;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The {@code on} of a task: the stream whose rows it waits for.
 *
 * @param stream {@code NAME} or {@code OWNER/NAME}; empty for a task that waits for none
 * @param where the condition on a row; empty for every row
 * @param debounce how long no row must have matched before the task wakes
 */
public record TaskStream(String stream, String where, Duration debounce) {
    public static final TaskStream NONE = new TaskStream("", "", Duration.ZERO);
    public static final String FIELD = "on";

    /** The most rows that one run takes, and the most bytes of them. */
    public static final int MAX_ROWS = 1_000;

    public static final int MAX_BYTES = 128 * 1024;

    private static final String EXAMPLE = "{\"stream\": \"orders\", \"where\": \"data.total > 100\"}";

    /** While rows keep coming, the first one waits at most this many times the debounce. */
    private static final int MAX_DEBOUNCES = 5;

    /** Reads the value of {@code on}. Null is {@link #NONE}. */
    public static TaskStream read(@Nullable JsonNode json) {
        if (json == null || json.isNull()) {
            return NONE;
        }
        if (!json.isObject()) {
            throw Refusal.invalid(FIELD, "must be an object, for example " + EXAMPLE);
        }
        try {
            Fields fields = Fields.of(json, EXAMPLE).only(List.of("stream", "where", "debounce"));
            String stream = fields.requiredText("stream", "orders").strip();
            if (StreamKey.parse(stream, "").owner().length() > 64) {
                throw Refusal.invalid("stream", "has too long an owner; write NAME or OWNER/NAME");
            }
            String where = Objects.requireNonNullElse(fields.text("where", "data.total > 100"), "")
                    .strip();
            var _ = RowCondition.parse(where);
            return new TaskStream(
                    stream,
                    where,
                    DurationFields.read(fields, "debounce", Duration.ZERO, Duration.ofDays(1), Duration.ZERO));
        } catch (Refusal refusal) {
            throw refusal.under(FIELD);
        }
    }

    public boolean present() {
        return !stream.isEmpty();
    }

    public StreamKey key(String taskOwner) {
        return StreamKey.parse(stream, taskOwner);
    }

    /** When rows that were received from {@code first} to {@code last} have waited long enough. */
    public Instant settledAt(Instant first, Instant last) {
        return Collections.min(List.of(last.plus(debounce), first.plus(debounce.multipliedBy(MAX_DEBOUNCES))));
    }

    /** The value of {@code on}. */
    public JsonNode toJson() {
        if (!present()) {
            return NullNode.instance;
        }
        ObjectNode json = Json.object().put("stream", stream);
        if (!where.isEmpty()) {
            json.put("where", where);
        }
        return debounce.isZero() ? json : json.put("debounce", Durations.format(debounce));
    }
}
