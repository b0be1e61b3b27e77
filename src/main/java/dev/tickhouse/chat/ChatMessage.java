package dev.tickhouse.chat;

import java.time.Instant;

/**
 * What a user wrote.
 *
 * @param session a WebSocket session id, or a Telegram chat as {@code reply_to} spells it
 * @param agent the identity that their token acts for, or empty
 */
public record ChatMessage(
        String id, Instant timestamp, String source, String session, String user, String agent, String text) {
    String responseId() {
        return id + "-response";
    }
}
