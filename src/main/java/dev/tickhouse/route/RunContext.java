package dev.tickhouse.route;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Text;
import java.time.Instant;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** The run that a route works for, and where it reports. What is reported is kept even if the run then fails. */
public final class RunContext {
    /** Longer output is cut, in chars. */
    public static final int MAX_OUTPUT = 256 * 1024;

    public static final int MAX_TOTALS = 100;

    /**
     * What is fixed about an attempt.
     *
     * @param runId the same for every attempt, so it can serve as an idempotency key
     * @param sessionId {@code global_task_<name>}, unique together with the owner
     */
    public record Facts(
            String runId,
            String taskId,
            String taskName,
            String sessionId,
            Instant scheduledFor,
            ZoneId zone,
            int attempt) {}

    private final Facts facts;
    private final Consumer<ObjectNode> progress;
    private final Map<String, Long> totals = new LinkedHashMap<>();
    private String stepResults = "";
    private String threadId = "";
    private long tokenCount;

    /** {@code tokenCount} is what the run's earlier attempts spent. */
    public RunContext(Facts facts, long tokenCount, Consumer<ObjectNode> progress) {
        this.facts = facts;
        this.tokenCount = tokenCount;
        this.progress = progress;
    }

    public Facts facts() {
        return facts;
    }

    /** Sends the fields to listeners as a {@code run_progress}. */
    public void progress(ObjectNode fields) {
        progress.accept(fields);
    }

    /** Adds to a named total. A total of {@code errors} above zero fails the run. */
    public synchronized void count(String name, long amount) {
        if (totals.size() >= MAX_TOTALS && !totals.containsKey(name)) {
            throw new RouteFailure(Reason.ERROR, "a run may report at most " + MAX_TOTALS + " totals");
        }
        totals.merge(name, amount, Long::sum);
    }

    public synchronized void addTokens(long tokens) {
        tokenCount += tokens;
    }

    public synchronized long tokenCount() {
        return tokenCount;
    }

    public synchronized void setStepResults(ArrayNode results) {
        stepResults = results.toString();
    }

    public synchronized void setThreadId(String id) {
        threadId = id;
    }

    public synchronized Report report(String output, boolean silent) {
        return new Report(
                Text.abbreviate(output, MAX_OUTPUT),
                silent,
                stepResults,
                threadId,
                tokenCount,
                totals.isEmpty() ? Map.of() : new LinkedHashMap<>(totals));
    }
}
