package dev.tickhouse.event;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.ScopeRules;

/**
 * Decides which events a listener gets. A user's event goes only to that user, and a session's only to that session,
 * unless {@code everything} asks for all that the caller may access. A chat stays private even then. Status events go
 * to all who can see the task. A token
 * with scopes gets only the types that they allow.
 */
public record Audience(Caller caller, String session, boolean everything) {
    boolean includes(Event event) {
        if (!caller.reaches(event.owner(), event.org()) || event.type().equals(Event.REPORT)) {
            return false;
        }
        boolean chatDelta =
                event.type().equals(Event.TEXT_DELTA) && event.tags().contains(Event.DIRECT);
        boolean ofChat = chatDelta && event.tags().contains("chat");
        if (!ScopeRules.allow(caller, "FRAME", ofChat ? Event.RESPONSE : event.type())) {
            return false;
        }
        if (chatDelta || event.type().equals(Event.RESPONSE)) {
            return isOwn(event) && event.fields().path("agent").asText("").equals(caller.agent());
        }
        if (!caller.agent().isEmpty()
                && !event.fields().path("task_name").asText().startsWith(caller.namespace())) {
            return false;
        }
        return everything || event.tags().equals(Event.STATUS) || isOwn(event);
    }

    private boolean isOwn(Event event) {
        return (event.owner().isEmpty() || event.owner().equals(caller.name()))
                && event.replyTo().map(session::equals).orElse(true);
    }
}
