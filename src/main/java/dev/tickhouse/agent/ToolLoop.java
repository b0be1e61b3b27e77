package dev.tickhouse.agent;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.agent.message.Completion;
import dev.tickhouse.agent.message.Message;
import dev.tickhouse.agent.message.Prompt;
import dev.tickhouse.agent.message.ToolDefinition;
import dev.tickhouse.agent.tools.AgentTool;
import dev.tickhouse.agent.tools.Toolset;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.route.TraceSpan;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Secrets;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Alternates model turns and tool calls for one prompt, until the model answers in text. Used by one thread. */
final class ToolLoop {
    private static final int MAX_MALFORMED_TURNS = 3;
    private static final int MAX_CALLS_PER_TURN = 32;
    private static final int MAX_RESULT = 32 * 1024;
    private static final int MAX_SHOWN = 500;

    private final AgentRequest work;
    private final ModelSession session;

    /** Valid as a history at any moment: a call is added only together with its reply. */
    private final List<Message> exchange = new ArrayList<>();

    ToolLoop(AgentRequest work, ModelSession session) {
        this.work = work;
        this.session = session;
        exchange.add(new Message.UserText(work.prompt()));
    }

    List<Message> exchange() {
        return List.copyOf(exchange);
    }

    /** Ends an exchange that failed, since some servers refuse a history in which the assistant misses its turn. */
    void closeWith(String cause) {
        exchange.add(new Message.Assistant("(No answer was given: " + cause + ")", List.of()));
    }

    /** {@code context} is sent after the prompt, and is not kept in the exchange. */
    Completion run(String system, List<Message> history, String context) {
        work.tools().seeds().forEach(this::seed);
        List<ToolDefinition> tools = work.tools().offered();
        int malformedTurns = 0;
        for (int turn = 1; ; turn++) {
            work.spender()
                    .progress(
                            progress("turn", turn).put("model", session.model().name()));
            List<Message> sent = new ArrayList<>(exchange);
            sent.set(0, new Message.UserText(work.prompt() + context));
            Completion completion = session.ask(
                    new Prompt(system, history, sent, tools, work.tools().required(), Prompt.NO_LIMIT), work.stream());
            Message.Assistant said = completion.message();
            if (completion.finish() == Completion.Finish.REFUSED) {
                throw session.refusal(completion);
            }
            if (said.calls().isEmpty() || completion.truncated()) {
                return answer(completion, turn);
            }
            malformedTurns =
                    said.calls().stream().allMatch(call -> call.parsed().isEmpty()) ? malformedTurns + 1 : 0;
            if (malformedTurns == MAX_MALFORMED_TURNS) {
                throw new RouteFailure(
                        Reason.MALFORMED_TOOL_CALL,
                        "the model sent arguments that are not a JSON object, %d turns in a row"
                                .formatted(malformedTurns));
            }
            // The last turn's calls are not made, as the model would never see their results.
            if (turn == work.maxTurns()) {
                throw new RouteFailure(
                        Reason.MAX_TURNS, "the model was still calling tools after max_turns (" + turn + ")");
            }
            useTools(said, turn);
        }
    }

    private Completion answer(Completion completion, int turn) {
        boolean empty = completion.message().text().isEmpty();
        // A call that was cut short may have lost part of its arguments, so it is not made.
        if (completion.truncated() && (empty || !completion.message().calls().isEmpty())) {
            throw noAnswer("ran into its max_tokens of %d while it was %s; raise that, or lower its reasoning_effort"
                    .formatted(
                            session.model().maxTokens(),
                            completion.message().calls().isEmpty() ? "thinking" : "writing a tool call"));
        }
        // After its tools have done the work, a model may rightly have nothing to add.
        if (empty && turn == 1) {
            throw noAnswer("gave an empty answer");
        }
        exchange.add(new Message.Assistant(completion.markedText(), List.of()));
        return completion;
    }

    private RouteFailure noAnswer(String why) {
        return new RouteFailure(
                Reason.MODEL_ERROR, "the model " + session.model().name() + " " + why);
    }

    private void seed(Toolset.Seed seed) {
        String id = "seed_" + Secrets.generate().substring(0, 24);
        Message.ToolCall call =
                new Message.ToolCall(id, seed.tool().name(), seed.arguments().toString());
        Message reply = reply(call, seed.tool().action(), 0);
        exchange.addAll(List.of(new Message.Assistant("", List.of(call)), reply));
    }

    /** Every call gets a reply, even one that is not made, since the turn must go back to its provider unchanged. */
    private void useTools(Message.Assistant said, int turn) {
        session.awaitUsageStored();
        List<Message> replies = new ArrayList<>();
        for (Message.ToolCall call : said.calls()) {
            replies.add(
                    replies.size() < MAX_CALLS_PER_TURN
                            ? reply(
                                    call,
                                    arguments -> work.tools()
                                            .require(call.tool())
                                            .action()
                                            .call(arguments),
                                    turn)
                            : new Message.ToolReply(
                                    call.id(),
                                    call.tool(),
                                    "not made; a turn may have " + MAX_CALLS_PER_TURN + " calls",
                                    true));
        }
        exchange.add(said);
        exchange.addAll(replies);
    }

    private Message.ToolReply reply(Message.ToolCall call, AgentTool.Action action, int turn) {
        requireNotStopped();
        String tool = Text.abbreviate(call.tool(), MAX_SHOWN);
        work.spender()
                .progress(progress("tool_call", turn)
                        .put("tool", tool)
                        .put("arguments", Text.abbreviate(call.arguments(), MAX_SHOWN)));
        Optional<TraceSpan> span =
                work.spender().span("tool", tool).map(begun -> begun.detail("arguments", call.arguments()));
        String text;
        boolean failed = false;
        try {
            text = action.call(call.parsed()
                    .orElseThrow(() -> new Refusal(
                            Refusal.Kind.MALFORMED,
                            "the arguments are not a valid JSON object: " + Refusal.quote(call.arguments()))));
        } catch (InterruptedException e) {
            throw Threads.cancelled();
        } catch (Exception e) {
            requireNotStopped();
            text = Text.describe(e);
            failed = true;
        }
        if (span.isPresent() && failed) {
            span.get().fail(text);
        } else if (span.isPresent()) {
            span.get().detail("result", text).succeed();
        }
        work.spender()
                .progress(progress("tool_result", turn)
                        .put("tool", tool)
                        .put("ok", !failed)
                        .put("text", Text.abbreviate(text, MAX_SHOWN)));
        return new Message.ToolReply(call.id(), call.tool(), Text.abbreviate(text, MAX_RESULT), failed);
    }

    private static void requireNotStopped() {
        if (Thread.currentThread().isInterrupted()) {
            throw Threads.cancelled();
        }
    }

    private static ObjectNode progress(String kind, int turn) {
        return Json.object().put("kind", kind).put("turn", turn);
    }
}
