package dev.tickhouse.agent;

import dev.tickhouse.access.Caller;
import dev.tickhouse.route.RunContext;
import org.jspecify.annotations.Nullable;

/**
 * Whose budgets a call of a model counts against.
 *
 * @param run null outside a task, where only the owner's budget applies
 */
record Spender(Caller owner, @Nullable RunContext run, long perRun, long perTaskDay) {
    static final long UNLIMITED = Long.MAX_VALUE;

    static Spender of(Caller owner) {
        return new Spender(owner, null, UNLIMITED, UNLIMITED);
    }

    String taskId() {
        return run == null ? "" : run.facts().taskId();
    }

    String runId() {
        return run == null ? "" : run.facts().runId();
    }

    long spentByRun() {
        return run == null ? 0 : run.tokenCount();
    }
}
