package dev.tickhouse.chat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Credential;
import dev.tickhouse.event.Event;
import dev.tickhouse.support.Json;
import java.time.Instant;
import java.util.List;

/**
 * A chat message from a user.
 *
 * @param session a WebSocket session id, or a Telegram chat in the form of {@code reply_to}
 * @param agent the identity that their token acts for, or empty
 * @param credential the token that sent it, whose scopes also bind the agent's tools
 */
public record ChatMessage(
        String id,
        Instant timestamp,
        String source,
        String session,
        String user,
        String agent,
        String text,
        Credential credential) {
    /** A message that came with no token. */
    public ChatMessage(
            String id, Instant timestamp, String source, String session, String user, String agent, String text) {
        this(id, timestamp, source, session, user, agent, text, Credential.NONE);
    }

    /** The fields with which an event says that it answers this message. */
    ObjectNode responseSubject() {
        ObjectNode fields = Json.object()
                .put("session_id", session)
                .put("reply_to", session)
                .put("message_id", id);
        return agent.isEmpty() ? fields : fields.put("agent", agent);
    }

    List<String> responseTags() {
        return Event.direct("chat", session);
    }

    String responseId() {
        return id + "-response";
    }
}
