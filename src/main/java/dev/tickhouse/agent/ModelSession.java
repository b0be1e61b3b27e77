package dev.tickhouse.agent;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.tickhouse.agent.budget.Budgets;
import dev.tickhouse.agent.budget.Spender;
import dev.tickhouse.agent.message.Completion;
import dev.tickhouse.agent.message.Prompt;
import dev.tickhouse.agent.model.CallListener;
import dev.tickhouse.agent.model.ModelSpec;
import dev.tickhouse.agent.model.Models;
import dev.tickhouse.agent.model.Requester;
import dev.tickhouse.agent.protocol.ModelException;
import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.route.RunContext;
import dev.tickhouse.route.TraceSpan;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The calls that one run or chat message makes to its model, each within the budgets. When the model fails, its fallback
 * takes over for the rest of the session. Used by one thread.
 */
final class ModelSession {
    private static final Logger LOG = LoggerFactory.getLogger(ModelSession.class);

    private final Models models;
    private final Budgets budgets;
    private final Spender spender;
    private final Requester requester;
    private final Map<String, String> failures = new LinkedHashMap<>();
    private ModelSpec model;
    private CompletableFuture<Boolean> usageStored = CompletableFuture.completedFuture(true);

    ModelSession(Models models, Budgets budgets, Spender spender, ModelSpec model) {
        this.models = models;
        this.budgets = budgets;
        this.spender = spender;
        this.model = model;
        this.requester = Requester.next(spender.owner().name(), spender.interactive());
    }

    ModelSpec model() {
        return model;
    }

    /** Throws {@link RouteFailure} if a budget is spent, or if neither the model nor a fallback answers. */
    Completion ask(Prompt prompt, AnswerStream stream) {
        awaitUsageStored();
        while (true) {
            ModelSpec asked = model;
            Prompt limited = prompt.limitedTo(asked.maxTokens());
            Optional<TraceSpan> span = spender.span("model", asked.name());
            try {
                Completion completion = budgets.spend(
                        spender,
                        limited,
                        () -> models.complete(asked, limited, requester, new CallObserver(stream, span)));
                span.ifPresent(turn -> trace(turn, completion));
                usageStored = budgets.record(spender, asked, completion.usage());
                return completion;
            } catch (ModelException e) {
                span.ifPresent(turn -> turn.fail(Text.describe(e)));
                fallBack(e, prompt);
            } catch (RouteFailure e) {
                span.ifPresent(turn -> turn.fail(Text.describe(e)));
                throw e;
            }
        }
    }

    /** The last call's usage is stored beside what follows it. Call this before a tool is used, and at the end. */
    void awaitUsageStored() {
        BatchWriter.await(usageStored);
    }

    /** The failure for a completion that is {@link Completion.Finish#REFUSED}. */
    RouteFailure refusal(Completion completion) {
        return new RouteFailure(
                Reason.MODEL_REFUSED,
                "the model %s gave no answer: %s".formatted(model.name(), Text.abbreviate(completion.detail(), 600)));
    }

    private static void trace(TraceSpan turn, Completion completion) {
        turn.count("input_tokens", completion.usage().input())
                .count("output_tokens", completion.usage().output())
                .detail("result", TextNode.valueOf(completion.message().text()));
        if (completion.finish() == Completion.Finish.REFUSED) {
            turn.fail(completion.detail());
        } else {
            turn.succeed();
        }
    }

    /** A prompt that one provider's content filter has refused is not sent to a fallback. */
    private void fallBack(ModelException fault, Prompt prompt) {
        String cause = fault.kind() == ModelException.Cause.TOO_MANY_TOOLS
                ? "the model %s takes fewer than the %d tools of this task, so name those that it needs in available_tools; it %s"
                        .formatted(model.name(), prompt.tools().size(), fault.getMessage())
                : "the model " + model.name() + " " + fault.getMessage();
        failures.put(model.name(), cause);
        String fallback = model.fallback();
        if (fallback.isEmpty() || failures.containsKey(fallback) || fault.kind() == ModelException.Cause.FILTERED) {
            throw new RouteFailure(fault.kind().reason(), String.join("; then ", failures.values()));
        }
        LOG.debug("Asking {}, since {}", fallback, cause);
        model = models.require(fallback);
        spender.progress(
                Json.object().put("kind", "fallback").put("model", fallback).put("error", cause));
        Optional.ofNullable(spender.run()).ifPresent(run -> run.count("model_fallbacks", 1));
    }

    private final class CallObserver implements CallListener {
        private final AnswerStream stream;
        private final Optional<TraceSpan> span;
        private boolean announced;

        CallObserver(AnswerStream stream, Optional<TraceSpan> span) {
            this.span = span;
            this.stream = stream;
        }

        @Override
        public void waitBegan() {
            Optional.ofNullable(spender.run()).ifPresent(RunContext::pauseTimeout);
            if (!announced) {
                announced = true;
                spender.progress(Json.object().put("kind", "waiting").put("model", model.name()));
            }
        }

        @Override
        public void waitEnded(Duration waited) {
            span.ifPresent(turn -> turn.count("wait_ms", waited.toMillis()));
            RunContext run = spender.run();
            if (run != null) {
                run.resumeTimeout();
                run.count("model_wait_ms", waited.toMillis());
            }
        }

        @Override
        public boolean wantsText() {
            return stream.restart();
        }

        @Override
        public void text(String soFar) {
            stream.show(soFar);
        }
    }
}
