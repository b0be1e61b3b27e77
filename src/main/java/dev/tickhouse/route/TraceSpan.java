package dev.tickhouse.route;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Redaction;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import java.time.Instant;
import java.util.List;

/**
 * One timed thing that an attempt did, for the run's trace: a step, a turn of a model or a call of a tool. One that is
 * never ended shows as interrupted. Thread-safe.
 */
public final class TraceSpan {
    /** In chars. A longer value is cut, and becomes a text. */
    static final int MAX_VALUE = 4_000;

    private final ObjectNode head;
    private final ObjectNode details = Json.object();

    TraceSpan(String kind, String name, int attempt, List<Integer> stepPath) {
        head = Json.object()
                .put("kind", kind)
                .put("name", Text.abbreviate(name, 200))
                .put("attempt", attempt)
                .put("started_at", now());
        if (!stepPath.isEmpty()) {
            stepPath.forEach(head.putArray("step_path")::add);
        }
    }

    /** Adds to a count, such as that of tokens. */
    @CanIgnoreReturnValue
    public synchronized TraceSpan count(String name, long amount) {
        head.put(name, head.path(name).asLong() + amount);
        return this;
    }

    /** Keeps a value, without what looks like a credential. */
    @CanIgnoreReturnValue
    public TraceSpan detail(String name, JsonNode value) {
        JsonNode safe = Redaction.CREDENTIALS.apply(
                value.isTextual() ? TextNode.valueOf(Text.abbreviate(value.asText(), MAX_VALUE)) : value);
        String text = safe.isTextual() ? "" : Json.text(safe);
        synchronized (this) {
            details.set(name, text.length() > MAX_VALUE ? TextNode.valueOf(Text.abbreviate(text, MAX_VALUE)) : safe);
        }
        return this;
    }

    /** A text that is JSON is kept as JSON, so that the credentials in it are found. */
    @CanIgnoreReturnValue
    public TraceSpan detail(String name, String text) {
        try {
            return detail(
                    name, text.startsWith("{") || text.startsWith("[") ? Json.parse(text) : TextNode.valueOf(text));
        } catch (Refusal notJson) {
            return detail(name, TextNode.valueOf(text));
        }
    }

    public void succeed() {
        end("succeeded");
    }

    public void skip() {
        end("skipped");
    }

    public synchronized void fail(String error) {
        head.set("error", Redaction.CREDENTIALS.apply(TextNode.valueOf(Text.abbreviate(error, 1_000))));
        end("failed");
    }

    /** One line of JSON. {@code unfinished} is the status of a span that has not ended. */
    synchronized String line(boolean withDetails, String unfinished) {
        ObjectNode json = Json.object().put("status", unfinished).setAll(head);
        return Json.text(withDetails ? json.setAll(details) : json.put("truncated", true)) + "\n";
    }

    private synchronized void end(String status) {
        head.put("status", status).put("finished_at", now());
    }

    private static String now() {
        return Instant.ofEpochMilli(System.currentTimeMillis()).toString();
    }
}
