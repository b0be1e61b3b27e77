package dev.tickhouse.route;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Ulid;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A route's view of its run. What it reports is kept even if the run fails. Guarded by the root context's lock. */
public final class RunContext {
    /** Longer output is cut, in chars. */
    public static final int MAX_OUTPUT = 256 * 1024;

    public static final int MAX_TOTALS = 100;

    /**
     * What is fixed about an attempt.
     *
     * @param runId the same for every attempt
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
    /** The root context, which holds what all the steps of a run report. */
    private final RunContext whole;

    private final List<Integer> position;

    private @Nullable Map<String, Integer> effects;
    private @Nullable Map<String, Long> totals;
    private @Nullable AttemptTrace trace;
    private int stepsBegun;
    private volatile JsonNode queryResult = MissingNode.getInstance();
    private volatile JsonNode input = MissingNode.getInstance();
    private String stepResults = "";
    private String threadId = "";
    private long tokenCount;
    private volatile boolean truncated;
    private int timeoutPauses;
    private long pausedNanos;

    /** {@code tokenCount} is what the run's earlier attempts spent. */
    public RunContext(Facts facts, long tokenCount, Consumer<ObjectNode> progress) {
        this.facts = facts;
        this.tokenCount = tokenCount;
        this.progress = progress;
        this.whole = this;
        this.position = List.of();
    }

    private RunContext(RunContext parent, int step) {
        this.facts = parent.facts;
        this.progress = parent.progress;
        this.whole = parent.whole;
        this.position = Stream.concat(parent.position.stream(), Stream.of(step)).toList();
    }

    public Facts facts() {
        return facts;
    }

    /** {@code {count, rows}} from the task's query; the missing node if it has none. */
    public JsonNode queryResult() {
        return whole.queryResult;
    }

    public void setQueryResult(JsonNode result) {
        whole.queryResult = result;
    }

    /** The {@code input} of a run that was started by hand; the missing node if it has none. */
    public JsonNode input() {
        return whole.input;
    }

    public void setInput(JsonNode given) {
        whole.input = given;
    }

    /** The same run, as one of its steps sees it. */
    public RunContext forStep(int step) {
        return new RunContext(this, step);
    }

    /** The step that this call is within each enclosing list of steps, outermost first. */
    public List<Integer> stepPath() {
        return position;
    }

    /** How many lists of steps enclose this call. */
    public int depth() {
        return position.size();
    }

    /** Counts steps that are about to run, and returns the total for this attempt. */
    public int beginSteps(int count) {
        synchronized (whole) {
            whole.stepsBegun += count;
            return whole.stepsBegun;
        }
    }

    /** A key for one outside effect. It differs for each step and each repeat of {@code what}, and not between attempts. */
    public String idempotencyKey(String what) {
        int repeat;
        synchronized (whole) {
            whole.effects = Objects.requireNonNullElseGet(whole.effects, HashMap::new);
            repeat = whole.effects.merge(position + what, 1, Integer::sum);
        }
        return Ulid.derive(facts.scheduledFor(), facts.runId() + position + repeat + " " + what);
    }

    /** Sends the fields to listeners as a {@code run_progress}. */
    public void progress(ObjectNode fields) {
        ObjectNode located = fields.deepCopy();
        if (!position.isEmpty()) {
            position.forEach(located.put("step", position.getFirst()).putArray("step_path")::add);
        }
        progress.accept(located);
    }

    /** Begins a span of the run's trace. {@code kind} says what it is, such as {@code tool}. */
    public TraceSpan span(String kind, String name) {
        synchronized (whole) {
            whole.trace = Objects.requireNonNullElseGet(whole.trace, AttemptTrace::new);
            return whole.trace.add(new TraceSpan(kind, name, facts.attempt(), position));
        }
    }

    /** The spans so far, one JSON object a line. Those that have not ended have the status {@code unfinished}. */
    public String traceLines(String unfinished) {
        synchronized (whole) {
            return whole.trace == null ? "" : whole.trace.lines(facts.attempt(), unfinished);
        }
    }

    /** Adds to a named total. A total of {@code errors} above zero fails the run. */
    public void count(String name, long amount) {
        synchronized (whole) {
            whole.totals = Objects.requireNonNullElseGet(whole.totals, LinkedHashMap::new);
            if (whole.totals.size() >= MAX_TOTALS && !whole.totals.containsKey(name)) {
                throw new RouteFailure(Reason.ERROR, "a run may report at most " + MAX_TOTALS + " totals");
            }
            whole.totals.merge(name, amount, Long::sum);
        }
    }

    /** Notes that the result is cut short. If the run succeeds, it has the reason {@code truncated}. */
    public void markTruncated() {
        whole.truncated = true;
    }

    public boolean truncated() {
        return whole.truncated;
    }

    /** Stops the clock of the task's {@code timeout} while the run waits in a queue. Each call needs its resume. */
    public void pauseTimeout() {
        synchronized (whole) {
            if (whole.timeoutPauses++ == 0) {
                whole.pausedNanos -= System.nanoTime();
            }
        }
    }

    public void resumeTimeout() {
        synchronized (whole) {
            if (--whole.timeoutPauses == 0) {
                whole.pausedNanos += System.nanoTime();
            }
        }
    }

    /** For how long the timeout has been paused so far. */
    public Duration timeoutPaused() {
        synchronized (whole) {
            return Duration.ofNanos(whole.pausedNanos + (whole.timeoutPauses > 0 ? System.nanoTime() : 0));
        }
    }

    public void addTokens(long tokens) {
        synchronized (whole) {
            whole.tokenCount += tokens;
        }
    }

    public void raiseTokensTo(long atLeast) {
        synchronized (whole) {
            whole.tokenCount = Math.max(whole.tokenCount, atLeast);
        }
    }

    public long tokenCount() {
        synchronized (whole) {
            return whole.tokenCount;
        }
    }

    /** Only the results of the outermost list of steps are kept. */
    public synchronized void setStepResults(ArrayNode results) {
        if (position.isEmpty()) {
            stepResults = results.toString();
        }
    }

    public void setThreadId(String id) {
        synchronized (whole) {
            whole.threadId = id;
        }
    }

    public Report report(String output, boolean silent) {
        synchronized (whole) {
            return new Report(
                    Text.abbreviate(output, MAX_OUTPUT),
                    silent,
                    whole.stepResults,
                    whole.threadId,
                    whole.tokenCount,
                    whole.totals == null ? Map.of() : new LinkedHashMap<>(whole.totals));
        }
    }
}
