package dev.tickhouse.dashboard;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Users;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.event.Event;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Page;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lists a user's notifications and warnings, for as long as {@code events} keeps them. */
public record Notifications(Database database, ReadState readState, Users users, InstantSource clock) {
    public static final String MARK_EXAMPLE = "{\"ids\": [\"ID\"]} or {\"all\": true}";

    private static final int MAX_IDS = 1_000;
    private static final Pattern CURSOR = Pattern.compile("(?s)(\\d{1,13})-(.*)");

    private record Notification(String id, Instant timestamp, ObjectNode json) {

        String cursor() {
            return timestamp.toEpochMilli() + "-" + id;
        }
    }

    public ObjectNode unread(Caller caller) {
        return Json.object().put("unread", readState.of(caller).count());
    }

    public ObjectNode markRead(Caller caller, Fields fields) {
        JsonNode ids = fields.node("ids");
        boolean all = Objects.equals(fields.bool("all"), true);
        if (all == (ids != null)) {
            throw Refusal.invalid("ids", "give either ids or all, as in " + MARK_EXAMPLE);
        }
        if (ids != null
                && (!ids.isArray()
                        || ids.size() > MAX_IDS
                        || !ids.valueStream()
                                .allMatch(id -> id.isTextual() && id.asText().length() <= 256))) {
            throw Refusal.invalid("ids", "must be a list of up to " + MAX_IDS + " ids of notifications");
        }
        List<String> asked = ids == null
                ? List.of()
                : ids.valueStream().map(JsonNode::asText).distinct().toList();
        return Json.object().put("unread", readState.mark(caller, asked, all));
    }

    /** A page, newest first, each as the WebSocket sent it and with its read state. */
    public ObjectNode list(Caller caller, boolean onlyUnread, String cursor, int limit) {
        Matcher place = CURSOR.matcher(cursor);
        boolean resumes = place.matches();
        if (!cursor.isEmpty() && !resumes) {
            throw Refusal.invalid("cursor", Refusal.quote(cursor) + " is not the next_cursor of a page");
        }
        Instant now = resumes ? Instant.ofEpochMilli(Long.parseLong(place.group(1))) : clock.instant();
        Instant newest = resumes ? now : now.plus(Duration.ofDays(1));
        ReadState.Unread unread = readState.of(caller);
        String sql = """
                SELECT id, timestamp, toString(event_type), payload, toString(owner), toInt64(%s) AS is_unread FROM events
                WHERE %s AND %s AND %s
                  AND (timestamp < {newest:DateTime64(3, 'UTC')} OR id < {before:String})
                ORDER BY timestamp DESC, id DESC LIMIT {limit:UInt32}""".formatted(
                        unread.condition(),
                        Lookback.condition("timestamp"),
                        ReadState.notifications(caller),
                        onlyUnread ? unread.condition() : "1");
        Map<String, Object> parameters = readState.parameters(caller);
        parameters.putAll(Map.of("newest", newest, "before", resumes ? place.group(2) : ""));
        List<Notification> found = new ArrayList<>();
        for (Lookback range : Lookback.from(now, newest)) {
            if (found.size() <= limit) {
                parameters.putAll(range.parameters());
                parameters.put("limit", limit + 1 - found.size());
                found.addAll(database.query(sql, parameters, this::read));
            }
        }
        Page<Notification> page = Page.of(found, limit, Notification::cursor);
        ObjectNode json = Json.object();
        json.putArray("notifications")
                .addAll(page.items().stream().map(Notification::json).toList());
        return json.put("next_cursor", page.nextCursor()).put("unread", unread.count());
    }

    private Notification read(RowReader row) {
        Event event =
                new Event(row.string(), row.instant(), row.string(), "", "", row.string(), List.of(), row.string(), "");
        return new Notification(
                event.id(), event.timestamp(), event.toJson(users).put("read", row.int64() == 0));
    }
}
