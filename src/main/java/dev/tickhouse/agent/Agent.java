package dev.tickhouse.agent;

import dev.tickhouse.access.Caller;
import dev.tickhouse.agent.budget.Budgets;
import dev.tickhouse.agent.budget.Spender;
import dev.tickhouse.agent.message.Completion;
import dev.tickhouse.agent.message.Message;
import dev.tickhouse.agent.message.Prompt;
import dev.tickhouse.agent.model.ModelSpec;
import dev.tickhouse.agent.model.Models;
import dev.tickhouse.agent.thread.ChatThread;
import dev.tickhouse.agent.thread.OpenThread;
import dev.tickhouse.agent.thread.ThreadStore;
import dev.tickhouse.agent.tools.AgentTool;
import dev.tickhouse.agent.tools.Toolset;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.zone.Zones;
import java.time.Instant;
import java.time.InstantSource;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;

/**
 * Runs a model for a user, within their budget. The methods block, abort their HTTP call on an interrupt, and throw
 * {@link RouteFailure} for a model failure or a spent budget, and {@link Refusal} for an unknown model.
 */
public record Agent(
        Models models, Characters characters, Notes notes, ThreadStore threads, Budgets budgets, InstantSource clock) {
    static final int DEFAULT_TURNS = 10;

    private static final List<String> WEEKDAYS =
            List.of("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday");

    /**
     * One whole answer without tools or history. The empty {@code modelName} is the default model.
     *
     * @throws RouteFailure also for an answer that was cut short
     */
    public String complete(Caller owner, String modelName, String system, String question, int maxTokens) {
        ModelSession session = new ModelSession(models, budgets, Spender.of(owner, false), models.require(modelName));
        Completion completion = session.ask(Prompt.of(system, question, maxTokens), AnswerStream.NONE);
        session.awaitUsageStored();
        return switch (completion.finish()) {
            case COMPLETE -> completion.message().text();
            case REFUSED -> throw session.refusal(completion);
            case TRUNCATED ->
                throw new RouteFailure(
                        Reason.MODEL_ERROR, "the model " + session.model().name() + " stopped at its length limit");
        };
    }

    /** Answers {@code text} with the default model, continuing the thread of the user's session. */
    public String chat(Caller user, String sessionId, String text, List<AgentTool> tools, AnswerStream stream) {
        ModelSpec model = models.require("");
        Spender spender = Spender.of(user, true);
        budgets.admit(spender);
        String binding = ChatThread.ThreadOrigin.session(user.namespace() + sessionId);
        OpenThread thread = threads.open(
                new ChatThread.ThreadOrigin(user.name(), user.org(), "chat", sessionId, "", user.namespace(), binding));
        return work(new AgentRequest(
                        spender,
                        model,
                        characters.require(""),
                        thread,
                        text,
                        "",
                        Toolset.of(tools),
                        DEFAULT_TURNS,
                        stream))
                .markedText();
    }

    /** Returns the model's last turn. The exchange is saved to the thread even if the request fails. */
    Completion work(AgentRequest work) {
        ModelSession session = new ModelSession(models, budgets, work.spender(), work.model());
        OpenThread thread = work.thread();
        History history = thread == null ? History.NONE : History.of(threads, thread, session);
        ToolLoop loop = new ToolLoop(work, session);
        try {
            return loop.run(system(work, history), history.messages(), context(work));
        } catch (RuntimeException e) {
            loop.closeWith(e instanceof RouteFailure failure ? failure.reason().wire() : "stopped");
            throw e;
        } finally {
            if (thread != null) {
                keep(thread, work.spender().runId(), loop.exchange());
            }
            session.awaitUsageStored();
        }
    }

    /** As {@code Monday 2027-02-15T08:00:00+01:00}. */
    static String time(Instant instant, ZoneId zone) {
        OffsetDateTime time = Zones.at(instant.truncatedTo(ChronoUnit.SECONDS), zone);
        return WEEKDAYS.get(time.getDayOfWeek().getValue() - 1) + " " + time.toLocalDate() + "T" + time.toLocalTime()
                + (time.getSecond() == 0 ? ":00" : "") + time.getOffset();
    }

    private void keep(OpenThread thread, String runId, List<Message> exchange) {
        // Database calls fail while the interrupt flag is set.
        boolean interrupted = Thread.interrupted();
        try {
            threads.append(thread, runId, exchange);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private String system(AgentRequest work, History history) {
        Caller owner = work.spender().owner();
        return work.instructions()
                + section("What the organisation wants you to know", notes.memoryFor(owner))
                + section("The user's rules", notes.get(Notes.NoteKind.RULES, owner.name()))
                + section("Summary of the conversation so far", history.summary());
    }

    /** The part that changes from run to run. It comes last, so that the provider can cache all before it. */
    private String context(AgentRequest work) {
        ZoneId zone = work.spender().owner().zone();
        return "\n\n<context>" + work.occasion() + "The user's time zone is " + zone + ", where it is now "
                + time(clock.instant(), zone) + ".</context>";
    }

    private static String section(String title, String text) {
        return text.isBlank() ? "" : "\n\n## " + title + "\n" + text;
    }
}
