package dev.tickhouse.run.service;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.Report;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.route.RouteResult;
import dev.tickhouse.route.RunContext;
import dev.tickhouse.run.Outcome;
import dev.tickhouse.run.RowSource;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunJson;
import dev.tickhouse.run.RunStatus;
import dev.tickhouse.run.executor.Lease;
import dev.tickhouse.run.executor.Leases;
import dev.tickhouse.run.executor.RunDependencies;
import dev.tickhouse.run.executor.RunExecutor;
import dev.tickhouse.run.executor.RunExecutors;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.DurationFields;
import dev.tickhouse.task.Task;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Lets an external agent claim a run, renew its lease, and report its result. */
public record ExternalRuns(RunExecutors executors, RunService runs, RunDependencies attempts) {
    private static final Duration MAX_WAIT = Duration.ofSeconds(60);
    private static final Duration MAX_LEASE = Duration.ofHours(1);
    private static final Duration STORE_TIMEOUT = Duration.ofSeconds(30);

    /** Waits for a run, and returns it with all that is needed to execute it. */
    public Optional<ObjectNode> claim(Caller caller, Fields fields) {
        fields.only(List.of("wait", "lease", "all"));
        Duration wait = DurationFields.read(fields, "wait", Duration.ZERO, MAX_WAIT, Duration.ofSeconds(25));
        Leases.Claim claim = new Leases.Claim(
                caller, Objects.equals(fields.bool("all"), true), length(fields), new CompletableFuture<>());
        executors.of(Partitions.ofOwner(caller.name())).claim(claim, wait);
        return await(claim.answer(), wait).flatMap(lease -> {
            try {
                return Optional.of(assignment(lease));
            } catch (RouteFailure nothingToDo) {
                Outcome outcome = new Outcome(
                        nothingToDo.reason(), Objects.requireNonNullElse(nothingToDo.getMessage(), ""), Report.EMPTY);
                var _ = executors
                        .of(Partitions.ofTask(lease.task().id()))
                        .ask(dispatcher -> dispatcher
                                .leases()
                                .report(lease.run(), lease.run().attempt(), outcome));
                return Optional.empty();
            }
        });
    }

    private ObjectNode assignment(Lease lease) {
        Task task = lease.task();
        ObjectNode arguments = lease.run().fire().arguments(task);
        ObjectNode json = terms(lease)
                .put("task_name", task.name())
                .put("owner", task.owner())
                .put("session_id", task.sessionId())
                .put("timezone", task.spec().timezone())
                .put("route_id", task.spec().routeId());
        if (task.spec().on().present()) {
            RowSource.Rows rows = attempts.rows().read(lease.run(), task, attempts.ownerOf(task));
            rows.appendTo(arguments);
            json.set("rows", rows.rows());
        }
        json.put("prompt", arguments.path("prompt").textValue()).set("config", arguments.without("prompt"));
        return json.set("run", RunJson.of(lease.run()));
    }

    public ObjectNode renew(Caller caller, String runId, Fields fields) {
        fields.only(List.of("attempt", "lease"));
        int attempt = attempt(fields);
        Duration length = length(fields);
        Run held = runs.require(caller, runId);
        String id = held.id();
        RunExecutor executor = executors.of(Partitions.ofTask(held.taskId()));
        return await(executor.ask(dispatcher -> dispatcher.leases().renew(held, attempt, length)), Duration.ZERO)
                .map(ExternalRuns::terms)
                .orElseThrow(() -> lost(runs.require(caller, id), attempt));
    }

    /** Sending the same report again, as after a lost answer, is no error. */
    public Run report(Caller caller, String runId, Fields fields) {
        fields.only(List.of("attempt", "output", "error", "silent", "totals", "token_count"));
        int attempt = attempt(fields);
        Outcome outcome = outcome(fields);
        Run held = runs.require(caller, runId);
        String id = held.id();
        RunExecutor executor = executors.of(Partitions.ofTask(held.taskId()));
        return await(executor.ask(dispatcher -> dispatcher.leases().report(held, attempt, outcome)), Duration.ZERO)
                .orElseGet(() -> {
                    Run run = runs.require(caller, id);
                    boolean same = run.attempt() == attempt
                            && run.status() != RunStatus.RUNNING
                            && run.outcome().reason() == outcome.reason()
                            && run.outcome().error().equals(outcome.error())
                            && run.report().output().equals(outcome.report().output());
                    if (!same) {
                        throw lost(run, attempt);
                    }
                    return run;
                });
    }

    private static Outcome outcome(Fields fields) {
        String output = fields.text("output", "The forecast is sunny");
        String error = fields.text("error", "the weather service is down");
        if (output == null && error == null) {
            throw Refusal.invalid(
                    "output", "or error is required, for example {\"attempt\": 1, \"output\": \"Sunny\"}");
        }
        String text = Text.abbreviate(Objects.requireNonNullElse(output, ""), RunContext.MAX_OUTPUT);
        boolean silent = Objects.equals(fields.bool("silent"), true) || RouteResult.meansSilence(text);
        Report report = new Report(
                text, silent, "", "", fields.integer("token_count", 0, Integer.MAX_VALUE, 0), totals(fields));
        return error != null ? new Outcome(Reason.ERROR, error, report) : Outcome.reported(report);
    }

    private static Map<String, Long> totals(Fields fields) {
        JsonNode totals = Objects.requireNonNullElse(fields.node("totals"), Json.object());
        if (!totals.isObject()
                || totals.size() > RunContext.MAX_TOTALS
                || !totals.valueStream().allMatch(count -> count.isIntegralNumber() && count.canConvertToLong())) {
            throw Refusal.invalid(
                    "totals", "must be up to " + RunContext.MAX_TOTALS + " whole numbers, for example {\"copied\": 3}");
        }
        Map<String, Long> counts = new LinkedHashMap<>();
        totals.forEachEntry((name, count) -> counts.put(name, count.longValue()));
        return counts;
    }

    private static int attempt(Fields fields) {
        if (fields.node("attempt") == null) {
            throw Refusal.invalid("attempt", "is required; send the one that the claim gave, for example 1");
        }
        return fields.integer("attempt", 1, Integer.MAX_VALUE, 1);
    }

    private static Duration length(Fields fields) {
        return DurationFields.read(fields, "lease", Duration.ofSeconds(1), MAX_LEASE, Leases.DEFAULT);
    }

    private static ObjectNode terms(Lease lease) {
        return Json.object()
                .put("run_id", lease.run().id())
                .put("attempt", lease.run().attempt())
                .put("lease_expires_at", lease.expiresAt().toString());
    }

    private static Refusal lost(Run run, int attempt) {
        return new Refusal(
                Refusal.Kind.CONFLICT,
                "attempt %d holds no lease: the run is %s, at attempt %d; stop working on it"
                        .formatted(attempt, Text.wire(run.status()), run.attempt()));
    }

    private static <T> T await(CompletableFuture<T> answer, Duration wait) {
        try {
            return answer.get(wait.plus(STORE_TIMEOUT).toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException e) {
            throw new Refusal(Refusal.Kind.UNAVAILABLE, "runs cannot be stored at the moment; try again");
        } catch (InterruptedException e) {
            throw Threads.cancelled();
        }
    }
}
