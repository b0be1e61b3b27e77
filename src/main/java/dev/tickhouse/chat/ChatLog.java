package dev.tickhouse.chat;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Credential;
import dev.tickhouse.access.LimitKind;
import dev.tickhouse.access.OwnerLimits;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.Columns;
import dev.tickhouse.db.codec.Columns.Field;
import dev.tickhouse.db.codec.Columns.Row;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.db.stream.StreamTable;
import dev.tickhouse.event.Event;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import java.time.Instant;
import java.time.InstantSource;
import java.time.format.DateTimeParseException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Stores users' chat messages in {@code messages}, and the {@code response} events to them. Thread-safe. */
public final class ChatLog {
    static final String NO_MODEL =
            "No model is configured, so I cannot chat yet. An operator can set TICKHOUSE_MODEL_URL,"
                    + " TICKHOUSE_MODEL and, if the service needs one, TICKHOUSE_MODEL_KEY, and restart Tickhouse.";

    static final String TOO_MANY_WAITING = "Too many of your messages are waiting; send this one again later.";

    /** About what a message's other columns and a short response take. */
    private static final int BYTES_PER_MESSAGE = 512;

    private static final String TYPE = "chat";
    private static final Columns<ChatMessage> COLUMNS = new Columns<>();
    private static final Field<String> ID = COLUMNS.string("id", ChatMessage::id);
    private static final Field<Instant> TIMESTAMP = COLUMNS.instant("timestamp", ChatMessage::timestamp);
    private static final Field<String> SOURCE = COLUMNS.string("source", ChatMessage::source);
    private static final Field<String> SESSION_ID = COLUMNS.string("session_id", ChatMessage::session);
    private static final Field<String> USER_ID = COLUMNS.string("user_id", ChatMessage::user);
    private static final Field<String> INPUT = COLUMNS.string("input", ChatLog::sender);
    private static final Field<String> CONTENT = COLUMNS.string("content", ChatMessage::text);
    private static final Table<ChatMessage> TABLE = COLUMNS.table("messages")
            .and("target", (row, _) -> row.string("agent"))
            .and("message_type", (row, _) -> row.string(TYPE));

    private final Database database;
    private final BatchWriter<ChatMessage> writer;
    private final EventLog events;
    private final boolean hasModel;
    private final InstantSource clock;
    private final Set<Predicate<String>> fullQueues = ConcurrentHashMap.newKeySet();
    private volatile @Nullable OwnerLimits limits;

    public ChatLog(Database database, EventLog events, boolean hasModel, InstantSource clock) {
        this.database = database;
        this.writer = new BatchWriter<>(database, TABLE);
        this.events = events;
        this.hasModel = hasModel;
        this.clock = clock;
    }

    /** From now on, messages count toward their user's {@code bytes_per_day}. */
    public void chargeTo(OwnerLimits owners) {
        limits = owners;
    }

    /** Stores a message, unless one with this id is stored. For a sender that takes no status, so a limit is told as the answer. */
    public void submitOnce(String id, Caller user, String source, String session, String text) {
        if (database.queryFirst("SELECT id FROM messages WHERE id = {id:String}", Map.of("id", id), RowReader::string)
                .isEmpty()) {
            try {
                submit(id, user, source, session, text);
            } catch (Refusal e) {
                if (e.kind() != Refusal.Kind.TOO_MANY) {
                    throw e;
                }
                decline(
                        new ChatMessage(id, clock.instant(), source, session, user.name(), user.agent(), ""),
                        user.org(),
                        "I could not answer: " + e.getMessage());
            }
        }
    }

    /** Says once why a message cannot go to the agent. The message itself is not stored. */
    public void decline(ChatMessage message, String org, String why) {
        if (!answered(message)) {
            respond(message, org, why, false);
        }
    }

    /** The sessions that have written from {@code source}, as far back as messages are kept. */
    public List<String> sessions(String source) {
        return database.query(
                "SELECT DISTINCT session_id FROM messages WHERE source = {source:String}",
                Map.of("source", source),
                RowReader::string);
    }

    /** Without a model the fixed answer is stored here, so that no tail has to follow the messages. */
    @CanIgnoreReturnValue
    ChatMessage submit(String id, Caller user, String source, String session, String text) {
        database.requireRoom();
        Optional.ofNullable(limits)
                .ifPresent(owners -> owners.require(
                        user.name(), LimitKind.BYTES_PER_DAY, BYTES_PER_MESSAGE + text.getBytes(UTF_8).length));
        ChatMessage message = new ChatMessage(
                id, clock.instant(), source, session, user.name(), user.agent(), text, user.credential());
        // On the sender's thread, so that a flood is not stored and does not hold up the tail that all users share.
        if (fullQueues.stream().anyMatch(full -> full.test(user.name()))) {
            respond(message, user.org(), TOO_MANY_WAITING, false);
            return message;
        }
        writer.write(List.of(message));
        if (!hasModel) {
            respond(message, user.org(), NO_MODEL, false);
        }
        return message;
    }

    /** Until the result is run, a message of a user whose queue {@code isFull} is answered at once and not stored. */
    Runnable declineWhile(Predicate<String> isFull) {
        fullQueues.add(isFull);
        return () -> fullQueues.remove(isFull);
    }

    boolean hasModel() {
        return hasModel;
    }

    StreamTable<ChatMessage> stream(Partitions partitions) {
        return new StreamTable<>(
                database,
                "messages",
                COLUMNS.names(),
                "message_type = '" + TYPE + "' AND " + partitions.ofOwnerSql("user_id"),
                ChatLog::read);
    }

    /** What the column {@code user_id} does not say about who wrote the message. */
    private static String sender(ChatMessage message) {
        ObjectNode json = Json.object();
        if (!message.agent().isEmpty()) {
            json.put("agent", message.agent());
        }
        if (!message.credential().tokenId().isEmpty()) {
            json.set("credential", message.credential().toJson());
        }
        return json.isEmpty() ? "" : json.toString();
    }

    private static ChatMessage read(RowReader reader) {
        Row row = COLUMNS.read(reader);
        String agent = "";
        Credential credential = Credential.NONE;
        try {
            JsonNode sender = Json.parse(row.get(INPUT));
            agent = sender.path("agent").asText("");
            credential = Credential.of(sender.path("credential"));
        } catch (Refusal | DateTimeParseException writtenByAnotherProgram) {
            // Such a row says nothing about a token.
        }
        return new ChatMessage(
                row.get(ID),
                row.get(TIMESTAMP),
                row.get(SOURCE),
                row.get(SESSION_ID),
                row.get(USER_ID),
                agent,
                row.get(CONTENT),
                credential);
    }

    boolean answered(ChatMessage message) {
        return database.queryFirst(
                        "SELECT id FROM events WHERE timestamp >= {since:DateTime64(3, 'UTC')} AND event_type = {type:String} AND id = {id:String}",
                        Map.of("since", message.timestamp(), "type", Event.RESPONSE, "id", message.responseId()),
                        RowReader::string)
                .isPresent();
    }

    /**
     * When the latest message of this one's conversation that the agent has answered was written. One that failed does not
     * count, because the model may never have seen it.
     */
    Optional<Instant> lastAnswered(ChatMessage message) {
        String sql = """
                SELECT timestamp FROM messages WHERE id IN (
                    SELECT JSONExtractString(payload, 'message_id') FROM events
                    WHERE event_type = {type:String} AND owner = {user:String} AND severity = 'info'
                      AND JSONExtractString(payload, 'session_id') = {session:String}
                      AND JSONExtractString(payload, 'agent') = {agent:String}
                    ORDER BY timestamp DESC LIMIT 1)""";
        Map<String, String> parameters = Map.of(
                "type", Event.RESPONSE, "user", message.user(), "session", message.session(), "agent", message.agent());
        return database.queryFirst(sql, parameters, RowReader::instant);
    }

    /** {@code ok} is false if the text says why there is no answer. */
    void respond(ChatMessage message, String org, String text, boolean ok) {
        ObjectNode payload = Json.object().put("text", text).put("ok", ok).setAll(message.responseSubject());
        // Never before the message, whatever the clocks of two servers say, or answered() would miss it.
        Instant at = Collections.max(List.of(clock.instant(), message.timestamp()));
        events.append(List.of(new Event(
                message.responseId(),
                at,
                Event.RESPONSE,
                TYPE,
                ok ? "info" : "warning",
                payload.toString(),
                message.responseTags(),
                message.user(),
                org)));
    }
}
