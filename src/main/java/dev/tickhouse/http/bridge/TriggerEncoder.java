package dev.tickhouse.http.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.support.Bytes;
import dev.tickhouse.support.Json;
import dev.tickhouse.task.NextSlot;
import dev.tickhouse.trigger.Fire;
import dev.tickhouse.trigger.Trigger;
import dev.tickhouse.trigger.TriggerResponse;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Writes the JSON lines that answer the {@code trigger_task} UDF, as {@code udf/trigger_task_function.xml} declares them.
 * An instance writes one response, on the request's thread.
 */
final class TriggerEncoder {
    private static final byte[] NAME = utf8("{\"result\":{\"task_name\":\"");
    private static final byte[] OWNER = utf8("\",\"owner\":\"");
    private static final byte[] BY_STREAM = utf8("\",\"kind\":\"stream");
    private static final byte[] PROMPT = utf8("\",\"prompt\":\"");
    private static final byte[] OUTCOMES = utf8(",\"outcomes\":[");
    private static final byte[] FIRST_ID = utf8("{\"execution_id\":\"");
    private static final byte[] NEXT_ID = utf8(",{\"execution_id\":\"");
    private static final byte[] SKIPPED = utf8(",\"status\":\"skipped\"}");
    private static final byte[] QUEUED = utf8(",\"status\":\"queued\"}");
    private static final byte[] END = utf8("]}}\n");

    private final TimeField nextSlot = new TimeField("\",\"next_slot\":");
    private final TimeField nextDue = new TimeField(",\"next_due\":");
    private final TimeField slot = new TimeField("\",\"slot\":");
    private final Bytes body;

    private TriggerEncoder(int lines) {
        this.body = new Bytes(lines * 240);
    }

    static Bytes write(List<TriggerResponse> responses) {
        TriggerEncoder encoder = new TriggerEncoder(responses.size());
        responses.forEach(encoder::add);
        return encoder.body;
    }

    private void add(TriggerResponse response) {
        NextSlot next = response.next();
        body.add(NAME);
        body.add(utf8(Json.escape(response.taskName())));
        body.add(OWNER);
        body.add(utf8(Json.escape(response.owner())));
        if (!response.fires().isEmpty() && response.fires().getFirst().trigger() == Trigger.STREAM) {
            body.add(BY_STREAM);
        }
        body.add(PROMPT);
        body.add(utf8(Json.escape(response.prompt())));
        body.add(nextSlot.of(next == null ? null : next.slot()));
        body.add(nextDue.of(next == null ? null : next.dueAt()));
        body.add(OUTCOMES);
        for (int i = 0; i < response.fires().size(); i++) {
            Fire fire = response.fires().get(i);
            body.add(i == 0 ? FIRST_ID : NEXT_ID);
            body.add(utf8(fire.id()));
            body.add(slot.of(fire.scheduledFor()));
            body.add(fire.missed() ? SKIPPED : QUEUED);
        }
        body.add(END);
    }

    private static byte[] utf8(String text) {
        return text.getBytes(UTF_8);
    }

    /** A time in seconds, after the text that leads up to it. It keeps the last one, which most rows of a block share. */
    private static final class TimeField {
        private final String prefix;
        private @Nullable Instant last;
        private byte[] encoded;

        TimeField(String prefix) {
            this.prefix = prefix;
            this.encoded = utf8(prefix + "null");
        }

        byte[] of(@Nullable Instant time) {
            if (!Objects.equals(time, last)) {
                last = time;
                encoded = utf8(prefix + (time == null ? "null" : Long.toString(time.getEpochSecond())));
            }
            return encoded;
        }
    }
}
