package dev.tickhouse.event;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.User;
import dev.tickhouse.access.Users;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Ulid;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A row of {@code events}.
 *
 * @param id the same however often the event is derived, so that it is stored once
 * @param payload a JSON object, unless another program wrote the row
 * @param owner the user it is for; empty means the operators
 */
public record Event(
        String id,
        Instant timestamp,
        String type,
        String source,
        String severity,
        String payload,
        List<String> tags,
        String owner,
        String org) {
    public static final String NOTIFICATION = "task_notification";
    public static final String WARNING = "task_warning";
    public static final String BROKEN = "task_broken";
    public static final String TASK_CHANGED = "task_changed";
    public static final String RUN_STARTED = "run_started";
    public static final String RUN_PROGRESS = "run_progress";
    public static final String RUN_DONE = "run_done";

    /** A finished run, for the task's {@code notification_targets}. It is tagged with their channels. */
    public static final String REPORT = "run_report";

    /** The answer to a chat message. */
    public static final String RESPONSE = "response";

    /** More of an answer that a model is still writing. It is never stored. */
    public static final String TEXT_DELTA = "text_delta";

    /** A user has read some notifications, or all. These events are also where that is stored. */
    public static final String READ = "notifications_read";

    /** The field of a payload that has its task's metadata, if there is any. */
    public static final String METADATA = "metadata";

    /** The source of the events of runs. */
    public static final String EXECUTOR = "executor";

    /** The tag of what is only for the chat that the payload's {@code reply_to} names. */
    public static final String DIRECT = "direct";

    /** The tags of what a person should read, as opposed to what keeps a screen up to date. */
    public static final List<String> BROADCAST = List.of("task", "broadcast");

    public static final List<String> STATUS = List.of("task");

    /** An event about the server itself. */
    public static Event forOperators(String type, String source, ObjectNode payload, Instant now) {
        return new Event(Ulid.next(now), now, type, source, "info", payload.toString(), List.of("system"), "", "");
    }

    /** The tags of an event for one chat. They name its channel, so that the database can filter for that. */
    public static List<String> direct(String topic, String replyTo) {
        return List.of(topic, DIRECT, replyTo.startsWith("telegram:") ? "telegram" : "websocket");
    }

    /** The one chat that this is for, unless it is for all of its owner's. */
    public Optional<String> replyTo() {
        return tags.contains(DIRECT) ? Optional.of(fields().path("reply_to").asText("")) : Optional.empty();
    }

    /** This event with its task's metadata, which is a JSON object. The payload must be an object with some field. */
    public Event withMetadata(String metadata) {
        if (metadata.equals("{}")) {
            return this;
        }
        String longer = payload.substring(0, payload.lastIndexOf('}')) + ",\"" + METADATA + "\":" + metadata + "}";
        return new Event(id, timestamp, type, source, severity, longer, tags, owner, org);
    }

    /** The event as clients get it. {@code users} is null where there are none to ask. */
    public ObjectNode toJson(@Nullable Users users) {
        ObjectNode fields = fields();
        // Another program's targets may hold keys.
        fields.remove("notification_targets");
        ObjectNode json = Json.object().put("type", type).setAll(fields);
        addOwner(json, users);
        return json.put("type", type).put("timestamp", timestamp.toString()).put("id", id);
    }

    /** Adds what tells a back end whose event this is: {@code owner}, {@code external_id} and {@code metadata}. */
    public void addOwner(ObjectNode json, @Nullable Users users) {
        String externalId =
                users == null ? "" : users.find(owner).map(User::externalId).orElse("");
        json.put("owner", Json.orNull(owner)).put("external_id", Json.orNull(externalId));
        if (!json.path(METADATA).isObject()) {
            json.putObject(METADATA);
        }
    }

    /** The payload as an object. Anything else that another program wrote becomes its {@code text}. */
    public ObjectNode fields() {
        try {
            if (Json.parse(payload) instanceof ObjectNode object) {
                return object;
            }
        } catch (Refusal notJson) {
            // Delivered as text below.
        }
        return Json.object().put("text", payload);
    }
}
