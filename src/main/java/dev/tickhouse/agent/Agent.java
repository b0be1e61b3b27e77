package dev.tickhouse.agent;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.agent.model.Completion;
import dev.tickhouse.agent.model.Message;
import dev.tickhouse.agent.model.ModelSpec;
import dev.tickhouse.agent.model.Models;
import dev.tickhouse.agent.model.Prompt;
import dev.tickhouse.agent.thread.ChatThread;
import dev.tickhouse.agent.thread.ThreadStore;
import dev.tickhouse.route.RouteFailure;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Puts a model to work for a user, within their budget. The methods block, end their HTTP call on an interrupt, and
 * throw {@link RouteFailure} for a model's fault or a spent budget and {@link Refusal} for a model that is not there.
 */
public record Agent(
        Models models, Characters characters, Notes notes, ThreadStore threads, Budgets budgets, InstantSource clock) {
    static final int USUAL_TURNS = 10;

    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("EEEE uuuu-MM-dd'T'HH:mm:ssXXX", Locale.ENGLISH);

    /** One answer without tools or history. The empty {@code modelName} is the default model. */
    public String complete(Caller owner, String modelName, String system, String question, int maxTokens) {
        return ask(Spender.of(owner), models.require(modelName), Prompt.of(system, question, maxTokens))
                .message()
                .text()
                .strip();
    }

    /** Answers {@code text} with the default model, going on from what was said in the user's session before. */
    public String chat(
            Caller user, String sessionId, String text, List<AgentTool> tools, Consumer<ObjectNode> progress) {
        ModelSpec model = models.require("");
        Spender spender = Spender.of(user);
        budgets.admit(spender);
        String binding = ChatThread.Origin.session(user.namespace() + sessionId);
        ChatThread thread = threads.open(
                new ChatThread.Origin(user.name(), user.org(), "chat", sessionId, "", user.namespace(), binding));
        return work(new Assignment(
                spender, model, characters.require(""), thread, text, List.of(), tools, USUAL_TURNS, progress));
    }

    /** What was said is kept in the thread however the work ends. */
    String work(Assignment work) {
        Function<Prompt, Completion> ask = prompt -> ask(work.spender(), work.model(), prompt);
        ChatThread thread = work.thread();
        History history = thread == null ? History.NONE : History.of(threads, thread, work.model(), ask);
        Loop loop = new Loop(work, ask);
        try {
            return loop.run(system(work, history), history.messages());
        } catch (RuntimeException e) {
            loop.closeWith(e instanceof RouteFailure failure ? failure.reason().wire() : "stopped");
            throw e;
        } finally {
            if (thread != null) {
                keep(thread, work.spender().runId(), loop.exchange());
            }
        }
    }

    static String time(Instant instant, ZoneId zone) {
        return TIME.format(instant.atZone(zone));
    }

    private Completion ask(Spender spender, ModelSpec model, Prompt prompt) {
        return budgets.spend(spender, model, prompt, () -> models.complete(model, prompt));
    }

    private void keep(ChatThread thread, String runId, List<Message> exchange) {
        // The database would refuse a thread that is marked as interrupted.
        boolean interrupted = Thread.interrupted();
        try {
            threads.append(thread, runId, exchange);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private String system(Assignment work, History history) {
        Caller owner = work.spender().owner();
        return work.instructions()
                + section("What the organisation wants you to know", notes.get(Notes.Kind.MEMORY, owner.org()))
                + section("The user's rules", notes.get(Notes.Kind.RULES, owner.name()))
                + section("Summary of the conversation so far", history.summary())
                + section(
                        "Time",
                        "The user's time zone is %s, where it is now %s."
                                .formatted(owner.zone(), time(clock.instant(), owner.zone())));
    }

    private static String section(String title, String text) {
        return text.isBlank() ? "" : "\n\n## " + title + "\n" + text;
    }
}
