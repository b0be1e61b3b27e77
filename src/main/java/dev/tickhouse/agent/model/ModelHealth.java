package dev.tickhouse.agent.model;

import dev.tickhouse.agent.protocol.ModelException;
import dev.tickhouse.support.CallHealth;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Judges a model by its calls, and leaves out the failures that one user's request may have caused. Thread-safe. */
final class ModelHealth {
    /** In tokens. No model is expected to fail on a prompt of this size. */
    private static final long ORDINARY_PROMPT = 16_000;

    private final CallHealth health = new CallHealth(InstantSource.system());
    private final AtomicLong largestAnswered = new AtomicLong(ORDINARY_PROMPT);

    void answered(long promptTokens) {
        largestAnswered.accumulateAndGet(promptTokens, Math::max);
        health.succeeded();
    }

    void failed(ModelException failure, long promptTokens) {
        boolean ordinary = promptTokens <= largestAnswered.get();
        String summary = switch (failure.kind()) {
            case UNREACHABLE -> "cannot be reached";
            case WRONG_PROTOCOL -> "answers in another protocol";
            case BAD_KEY -> "refuses the server's key";
            case NO_CREDIT -> "has no credit left";
            case NOT_FOUND -> "is not known to its provider";
            case TIMEOUT -> ordinary ? "gives no answer in time" : "";
            case RATE_LIMITED -> ordinary ? "refuses calls for its rate limit" : "";
            case SERVER_ERROR, FAILED -> ordinary ? "answers with errors" : "";
            case TOO_LONG, TOO_MANY_TOOLS, FILTERED, BAD_REQUEST -> "";
        };
        if (!summary.isEmpty()) {
            health.failed("the model " + summary, "the model " + failure.getMessage());
        }
    }

    CallHealth.@Nullable Degraded degraded() {
        return health.degraded();
    }
}
