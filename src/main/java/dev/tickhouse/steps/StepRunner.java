package dev.tickhouse.steps;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.RouteCall;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.route.RouteResult;
import dev.tickhouse.route.Routes;
import dev.tickhouse.route.RunContext;
import dev.tickhouse.route.TraceSpan;
import dev.tickhouse.steps.StepOutcome.StepStatus;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.LogContext;
import dev.tickhouse.support.Text;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;

/**
 * Runs one list of steps, each on its own virtual thread. Every change is published to the run at once, under this
 * object's lock, because a timeout or a cancel takes the report without waiting.
 */
final class StepRunner {
    private final Routes routes;
    private final RouteCall call;
    private final InstantSource clock;
    private final List<List<Step>> groups;
    private final List<StepOutcome> outcomes = new CopyOnWriteArrayList<>();
    private final ArrayNode stored = Json.array();

    StepRunner(Routes routes, RouteCall call, List<List<Step>> groups, InstantSource clock) {
        this.routes = routes;
        this.call = call;
        this.clock = clock;
        this.groups = groups;
        groups.stream()
                .flatMap(List::stream)
                .forEach(step -> outcomes.add(StepOutcome.without(step, StepStatus.NOT_RUN, null)));
        outcomes.forEach(outcome -> stored.add(outcome.toJson()));
    }

    RouteResult run() throws InterruptedException {
        List<StepOutcome> last = List.of();
        boolean endsSkipped = false;
        for (List<Step> group : groups) {
            together(group);
            List<StepOutcome> ended =
                    group.stream().map(step -> outcomes.get(step.index())).toList();
            ended.forEach(StepRunner::requireNoFailure);
            List<StepOutcome> ran = ended.stream()
                    .filter(outcome -> outcome.status() == StepStatus.SUCCEEDED)
                    .toList();
            endsSkipped = ran.isEmpty();
            last = endsSkipped ? last : ran;
        }
        // In "fetch, then alert if", a skipped alert must not deliver the fetch instead.
        boolean onlyPrepared =
                endsSkipped && last.stream().allMatch(outcome -> outcome.step().runIf() == null);
        RouteResult result = joined(
                last.stream().map(outcome -> requireNonNull(outcome.result())).toList());
        return onlyPrepared ? result.silenced() : result;
    }

    private void together(List<Step> group) throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        List<Thread> threads = group.stream()
                .map(step ->
                        Thread.ofVirtual().name("step-" + step.index()).start(LogContext.carried(() -> perform(step))))
                .toList();
        try {
            for (Thread thread : threads) {
                thread.join();
            }
        } finally {
            threads.forEach(Thread::interrupt);
        }
    }

    private void perform(Step step) {
        RunContext run = call.run().forStep(step.index());
        Instant began = now();
        TraceSpan span = run.span("step", step.routeId());
        StepOutcome outcome;
        try {
            StepScope scope = new StepScope(call.run().queryResult(), call.run().input(), outcomes);
            if (step.runIf() == null || step.runIf().holds(scope)) {
                keep(StepOutcome.without(step, StepStatus.INTERRUPTED, began));
                run.progress(progressOf(step, "running"));
                JsonNode schema = routes.callable(call.caller(), step.routeId()).schema();
                ObjectNode arguments = Template.fill(step.arguments(), schema, scope);
                span.detail("arguments", arguments);
                RouteResult result = routes.invoke(run, call.caller(), step.routeId(), arguments);
                outcome = new StepOutcome(
                        step,
                        StepStatus.SUCCEEDED,
                        requireNonNull(result, "the route gave no result"),
                        null,
                        began,
                        now());
                span.detail("result", result.data()).succeed();
            } else {
                span.skip();
                outcome = StepOutcome.without(step, StepStatus.SKIPPED, null);
            }
        } catch (Throwable e) {
            // Errors too: uncaught, they would end this thread without failing the step.
            RouteFailure failure =
                    e instanceof RouteFailure typed ? typed : new RouteFailure(Reason.ERROR, Text.describe(e));
            span.fail(Text.describe(failure));
            outcome = new StepOutcome(step, StepStatus.FAILED, null, failure, began, now());
        }
        keep(outcome);
        run.progress(progressOf(step, Text.wire(outcome.status())));
    }

    private synchronized void keep(StepOutcome outcome) {
        outcomes.set(outcome.step().index(), outcome);
        stored.set(outcome.step().index(), outcome.toJson());
        call.run().setStepResults(stored);
    }

    private ObjectNode progressOf(Step step, String status) {
        return Json.object()
                .put("kind", "step")
                .put("steps", outcomes.size())
                .put("route_id", step.routeId())
                .put("status", status);
    }

    private Instant now() {
        return clock.instant().truncatedTo(ChronoUnit.MILLIS);
    }

    private static void requireNoFailure(StepOutcome outcome) {
        RouteFailure failure = outcome.failure();
        if (failure != null) {
            throw new RouteFailure(
                    failure.reason(),
                    "step %d (%s): %s"
                            .formatted(outcome.step().index(), outcome.step().routeId(), failure.getMessage()));
        }
    }

    private static RouteResult joined(List<RouteResult> results) {
        if (results.size() == 1) {
            return results.getFirst();
        }
        List<RouteResult> spoken =
                results.stream().filter(result -> !result.silent()).toList();
        return new RouteResult(
                (spoken.isEmpty() ? results : spoken)
                        .stream().map(RouteResult::text).collect(Collectors.joining("\n\n")),
                Json.array().addAll(results.stream().map(RouteResult::data).toList()),
                spoken.isEmpty());
    }
}
