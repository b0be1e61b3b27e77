package dev.tickhouse.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.NextSlot;
import dev.tickhouse.trigger.Answer;
import dev.tickhouse.trigger.Due;
import dev.tickhouse.trigger.Fire;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The JSON lines of the {@code trigger_task} UDF, as {@code udf/trigger_task_function.xml} declares them. They are
 * streamed, without a tree, because a block may have tens of thousands.
 */
final class BridgeLines {
    private BridgeLines() {}

    /** A line from the view of a SQL task goes to {@code queryRows}, and stands in the result as a row of no task. */
    static List<Due> read(byte[] body, Consumer<String> queryRows) {
        List<Due> rows = new ArrayList<>();
        // By way of a string, which replaces bytes that are not UTF-8: one bad row must not stop the others.
        try (JsonParser parser = Json.MAPPER.createParser(new String(body, UTF_8))) {
            while (parser.nextToken() != null) {
                rows.add(due(parser, queryRows));
            }
        } catch (IOException e) {
            throw new Refusal(
                    Refusal.Kind.MALFORMED,
                    "body",
                    "line %d is not of the form {\"task_id\": \"…\", \"schedule_revision\": 1, \"slot\": 1800000000, \"now\": 1800000000}"
                            .formatted(rows.size() + 1));
        }
        return rows;
    }

    static byte[] write(List<Answer> answers) throws IOException {
        ByteArrayOutputStream lines = new ByteArrayOutputStream(answers.size() * 256);
        try (JsonGenerator json = Json.MAPPER.createGenerator(lines)) {
            json.setRootValueSeparator(null);
            for (Answer answer : answers) {
                json.writeStartObject();
                json.writeObjectFieldStart("result");
                writeFields(json, answer);
                json.writeEndObject();
                json.writeEndObject();
                json.writeRaw('\n');
            }
        }
        return lines.toByteArray();
    }

    private static Due due(JsonParser parser, Consumer<String> queryRows) throws IOException {
        String rows = "";
        String taskId = null;
        long revision = 0;
        long slot = 0;
        long now = 0;
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            parser.nextToken();
            switch (name) {
                case "task_id" -> taskId = parser.getValueAsString();
                case "schedule_revision" -> revision = parser.getValueAsLong();
                case "slot" -> slot = parser.getValueAsLong();
                case "now" -> now = parser.getValueAsLong();
                case "rows" -> rows = parser.getValueAsString("");
                default -> throw new IOException("unknown field");
            }
        }
        if (taskId == null) {
            throw new IOException("no task_id");
        }
        if (!rows.isEmpty()) {
            queryRows.accept(rows);
        }
        return new Due(rows.isEmpty() ? taskId : "", Math.clamp(revision, 0, Integer.MAX_VALUE), time(slot), time(now));
    }

    private static Instant time(long seconds) {
        return Instant.ofEpochSecond(Math.clamp(seconds, 0, Fields.LAST_INSTANT.getEpochSecond()));
    }

    private static void writeFields(JsonGenerator json, Answer answer) throws IOException {
        NextSlot next = answer.next();
        json.writeStringField("task_name", answer.taskName());
        json.writeStringField("prompt", answer.prompt());
        writeTime(json, "next_slot", next == null ? null : next.slot());
        writeTime(json, "next_due", next == null ? null : next.dueAt());
        json.writeArrayFieldStart("outcomes");
        for (Fire fire : answer.fires()) {
            json.writeStartObject();
            json.writeStringField("execution_id", fire.id());
            writeTime(json, "slot", fire.scheduledFor());
            json.writeStringField("status", fire.missed() ? "skipped" : "queued");
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeTime(JsonGenerator json, String name, @Nullable Instant time) throws IOException {
        if (time == null) {
            json.writeNullField(name);
        } else {
            json.writeNumberField(name, time.getEpochSecond());
        }
    }
}
