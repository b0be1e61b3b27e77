package dev.tickhouse.chat;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.User;
import dev.tickhouse.access.Users;
import dev.tickhouse.agent.Agent;
import dev.tickhouse.agent.AnswerStream;
import dev.tickhouse.agent.tools.AgentTool;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.event.EventFeed;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.tool.Tools;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers chat messages with the agent and the scheduler's tools. A task that it creates replies to that chat. */
public record ChatAssistant(Agent agent, Tools tools, Users users, EventFeed feed, DeliveredResults delivered) {
    private static final Logger LOG = LoggerFactory.getLogger(ChatAssistant.class);

    /** {@code ok} is false if the text says why there is no answer. */
    record ChatReply(String text, boolean ok) {}

    ChatReply answer(ChatMessage message) {
        try {
            Caller user = author(message);
            Tools here = message.session().equals(ChatService.NO_SESSION) ? tools : tools.inChat(message.session());
            List<AgentTool> offered = here.availableTo(user).stream()
                    .map(tool -> AgentTool.of(here, tool, () -> author(message)))
                    .toList();
            AnswerStream stream = new AnswerStream(feed, user, message.responseTags(), message.responseSubject());
            String prompt = delivered.noteFor(message, user) + message.text();
            String text = agent.chat(user, message.session(), prompt, offered, stream);
            return new ChatReply(text.isBlank() ? "Done." : text, true);
        } catch (RouteFailure | Refusal | DatabaseException e) {
            return new ChatReply("I could not answer: " + e.getMessage(), false);
        } catch (CancellationException stopped) {
            throw stopped;
        } catch (RuntimeException | Error e) {
            LOG.error("The chat message {} could not be answered", message.id(), e);
            return new ChatReply("I could not answer: the server failed, and its log has the cause.", false);
        }
    }

    String orgOf(ChatMessage message) {
        return users.find(message.user()).map(User::org).orElse("");
    }

    /** The author, with their current rights, within the scopes of the token that they wrote with. */
    private Caller author(ChatMessage message) {
        return users.find(message.user())
                .map(user -> user.caller()
                        .actingAs(message.agent())
                        .with(message.credential())
                        .via("chat"))
                .filter(caller -> caller.role().includes(Role.MEMBER))
                .orElseThrow(() -> new Refusal(Refusal.Kind.FORBIDDEN, "chatting needs the role member"));
    }
}
