package dev.tickhouse.agent.budget;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.route.RunContext;
import dev.tickhouse.route.TraceSpan;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Whose budgets a call of a model counts against.
 *
 * @param run null outside a task, where only the owner's budget applies
 * @param interactive whether a person is waiting for the answer
 */
public record Spender(Caller owner, @Nullable RunContext run, long perRun, long perTaskDay, boolean interactive) {
    public static final long UNLIMITED = Long.MAX_VALUE;

    public static Spender of(Caller owner, boolean interactive) {
        return new Spender(owner, null, UNLIMITED, UNLIMITED, interactive);
    }

    String taskId() {
        return run == null ? "" : run.facts().taskId();
    }

    public String runId() {
        return run == null ? "" : run.facts().runId();
    }

    long spentByRun() {
        return run == null ? 0 : run.tokenCount();
    }

    /** Begins a span of the run's trace, if there is a run. */
    public Optional<TraceSpan> span(String kind, String name) {
        return Optional.ofNullable(run).map(context -> context.span(kind, name));
    }

    /** Sends a progress event, if there is a run. */
    public void progress(ObjectNode fields) {
        if (run != null) {
            run.progress(fields);
        }
    }
}
