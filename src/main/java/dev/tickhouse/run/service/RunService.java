package dev.tickhouse.run.service;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunStatus;
import dev.tickhouse.run.RunTrace;
import dev.tickhouse.run.executor.RunExecutors;
import dev.tickhouse.run.store.RunStore;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.Page;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskSpec;
import dev.tickhouse.task.service.TaskQueries;
import dev.tickhouse.task.service.TaskService;
import dev.tickhouse.trigger.Fire;
import dev.tickhouse.trigger.TriggerService;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Starts, backfills, cancels and lists runs for users and tools. Thread-safe. */
public final class RunService {
    public static final int MAX_BACKFILL = 1_000;
    private static final Duration TIMEOUT = Duration.ofSeconds(5);

    /** {@code passedOver} slots of the range have a run that succeeded or may yet, or are still to fire. */
    public record Backfill(List<Run> runs, int passedOver) {}

    private final TaskQueries tasks;
    private final RunStore runs;
    private final TriggerService triggers;
    private final RunExecutors executors;
    private final TaskService service;
    private final InstantSource clock;
    private final Map<String, CompletableFuture<Run>> awaited = new ConcurrentHashMap<>();

    public RunService(
            TaskQueries tasks,
            TaskService service,
            RunStore runs,
            TriggerService triggers,
            RunExecutors executors,
            InstantSource clock) {
        this.tasks = tasks;
        this.service = service;
        this.runs = runs;
        this.triggers = triggers;
        this.executors = executors;
        this.clock = clock;
        executors.onStored(this::stored);
    }

    /** Runs a task in any state once, under its overlap policy. Returns the run as the executor first stored it. */
    public Run runNow(Caller caller, String reference) {
        Task task = tasks.require(caller, reference);
        return submit(task, () -> List.of(Fire.manual(task, clock.instant()))).getFirst();
    }

    /**
     * As {@link #runNow(Caller, String)}, with {@code input} for the run. Asking again with the same {@code at} and
     * {@code key} gives the same run.
     */
    public Run runNow(Caller caller, String reference, @Nullable JsonNode input, Instant at, String key) {
        Task task = tasks.require(caller, reference);
        Fields given = Fields.of(Json.object().put("input", input == null ? "" : input.toString()), "{}");
        Fire fire = Fire.manual(task, at, key, requireNonNull(given.text("input", "{}", TaskSpec.MAX_PROMPT)));
        if (input != null) {
            try {
                service.checkArguments(caller, task, fire.arguments(task));
            } catch (Refusal refusal) {
                throw refusal.under("input");
            }
        }
        return submit(task, () -> List.of(fire)).stream()
                .findFirst()
                .or(() -> runs.get(fire.id()))
                .orElse(Run.queued(task, fire));
    }

    /** Queues a run for each slot from {@code from} to {@code to}, both included, that has no successful run. */
    public Backfill backfill(Caller caller, String reference, Instant from, Instant to) {
        Task task = tasks.require(caller, reference);
        Instant now = clock.instant();
        if (to.isBefore(from)) {
            throw Refusal.invalid("to", "is before from (" + from + ")");
        }
        if (to.isAfter(now)) {
            throw Refusal.invalid("to", "is in the future; the current time is " + now.truncatedTo(ChronoUnit.SECONDS));
        }
        if (task.spec().on().present()) {
            throw new Refusal(
                    Refusal.Kind.CONFLICT,
                    "a task with a stream takes each row once, so it has no past slots to run; try a backtest");
        }
        if (task.followsRuns()) {
            throw new Refusal(Refusal.Kind.CONFLICT, "an @after schedule has no past slots; run the task now instead");
        }
        if (task.spec().query().alert()) {
            throw new Refusal(
                    Refusal.Kind.CONFLICT, "an alert has no past to run; backtest it to see when it would have fired");
        }
        List<Instant> slots = Fields.parsing("schedule", () -> task.slots().between(from, to, MAX_BACKFILL + 1));
        if (slots.size() > MAX_BACKFILL) {
            throw Refusal.invalid(
                    "to",
                    "the range has more than %d slots; end it at %s"
                            .formatted(MAX_BACKFILL, slots.get(MAX_BACKFILL - 1)));
        }
        List<Run> queued = submit(task, () -> uncovered(task, slots, from, to));
        return new Backfill(queued, slots.size() - queued.size());
    }

    /** The runs, in the order of their ids. It refuses them all unless each has ended and the caller may see it. */
    public List<Run> retryable(Caller caller, List<String> ids) {
        Map<String, Run> found = runs
                .getAll(ids.stream()
                        .filter(id -> Ulid.isValid(id) && !Ulid.time(id).isAfter(Fields.LAST_INSTANT))
                        .toList())
                .stream()
                .filter(run -> tasks.reaches(caller, run.taskId()))
                .collect(Collectors.toMap(Run::id, run -> run));
        return ids.stream()
                .map(id -> {
                    Run run = found.get(id);
                    if (run == null) {
                        throw notFound(id).about("ids");
                    }
                    if (!run.status().isFinal()) {
                        throw new Refusal(
                                Refusal.Kind.CONFLICT,
                                "ids",
                                "the run " + id + " is still " + Text.wire(run.status())
                                        + "; wait for its end, or cancel it");
                    }
                    return run;
                })
                .toList();
    }

    /** Starts a new run for each of these, oldest first, whatever the state of its task. */
    public List<Run> retry(Caller caller, List<Run> ended) {
        Map<String, List<Run>> byTask =
                ended.stream().sorted(Comparator.comparing(Run::id)).collect(Collectors.groupingBy(Run::taskId));
        return Threads.each("retry", List.copyOf(byTask.values()), own -> {
                    Task task = tasks.require(caller, own.getFirst().taskId());
                    return submit(
                            task,
                            () -> own.stream()
                                    .map(run -> run.fire().retry(task, clock.instant()))
                                    .toList());
                })
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    /** The spans of the run's attempts, with those so far of one that is under way on this server. */
    public List<ObjectNode> trace(Run run) {
        int partition = Partitions.ofTask(run.taskId());
        String current = "";
        try {
            if (run.status() == RunStatus.RUNNING) {
                current = Threads.await(executors
                        .of(partition)
                        .ask(dispatcher -> dispatcher.currentSpans(run))
                        .completeOnTimeout("", 1, TimeUnit.SECONDS));
            }
        } catch (Refusal onAnotherServer) {
            // Its spans are stored once it has ended.
        }
        return RunTrace.spans(run, current);
    }

    /** Cancelling a cancelled run is no error. */
    public Run cancel(Caller caller, String runId) {
        Run found = require(caller, runId);
        if (!found.status().isFinal()) {
            Run unfinished = found;
            CompletableFuture<Optional<Run>> stored =
                    executors.of(Partitions.ofTask(found.taskId())).ask(dispatcher -> dispatcher.cancel(unfinished));
            Threads.await(stored.completeOnTimeout(Optional.empty(), TIMEOUT.toMillis(), TimeUnit.MILLISECONDS));
            found = require(caller, runId);
        }
        if (!found.status().isFinal()) {
            throw new Refusal(Refusal.Kind.UNAVAILABLE, "the cancel is not stored yet; ask again");
        }
        if (found.status() != RunStatus.CANCELLED) {
            throw new Refusal(Refusal.Kind.CONFLICT, "the run has already ended as " + Text.wire(found.status()));
        }
        return found;
    }

    /** An inaccessible run, or one of a deleted task, is reported as not found. */
    public Run require(Caller caller, String runId) {
        return runs.get(runId)
                .filter(run -> tasks.reaches(caller, run.taskId()))
                .orElseThrow(() -> notFound(runId));
    }

    private static Refusal notFound(String runId) {
        return new Refusal(Refusal.Kind.NOT_FOUND, "no run has the id " + Refusal.quote(runId));
    }

    /** Newest first. An empty {@code status} or {@code cursor} does not filter. */
    public Page<Run> list(Caller caller, String reference, String status, String cursor, int limit) {
        String wanted = status.isEmpty()
                ? ""
                : Text.wire(Fields.of(Json.object().put("status", status), "{}").choice("status", RunStatus.FAILED));
        return runs.page(tasks.require(caller, reference).id(), wanted, Page.cursor(cursor), limit);
    }

    /**
     * The fires for the slots that no run covers. It runs while no other fire is accepted, and reads in the order in which a
     * slot travels, so a slot on its way is seen at some stage: in the schedule, as a message without a run, or as a run.
     */
    private List<Fire> uncovered(Task task, List<Instant> slots, Instant from, Instant to) {
        Instant pending = tasks.pendingSlot(task).orElse(Instant.MAX);
        Map<Instant, Long> fired = triggers.fired(task, from, to);
        Map<Instant, RunStore.SlotHistory> history = runs.history(task.id(), from, to);
        List<Fire> fires = new ArrayList<>();
        for (Instant slot : slots) {
            RunStore.SlotHistory past = history.getOrDefault(slot, new RunStore.SlotHistory(0, false));
            if (slot.isBefore(pending) && !past.covered() && fired.getOrDefault(slot, 0L) <= past.runs()) {
                fires.add(Fire.backfill(task, slot, past.runs()));
            }
        }
        return fires;
    }

    /** Returns the runs of the new fires as the executor first stored them, so that they can be shown or cancelled. */
    private List<Run> submit(Task task, Supplier<List<Fire>> choose) {
        Map<String, CompletableFuture<Run>> first = new HashMap<>();
        try {
            List<CompletableFuture<Run>> stored = triggers
                    .submit(task, task.spec().prompt(), () -> {
                        List<Fire> fires = choose.get();
                        fires.forEach(fire -> first.put(fire.id(), new CompletableFuture<>()));
                        awaited.putAll(first);
                        return fires;
                    })
                    .stream()
                    .map(fire -> requireNonNull(first.get(fire.id()))
                            .completeOnTimeout(Run.queued(task, fire), TIMEOUT.toMillis(), TimeUnit.MILLISECONDS))
                    .toList();
            return stored.stream().map(Threads::await).toList();
        } finally {
            first.keySet().forEach(awaited::remove);
        }
    }

    private void stored(List<Run> batch) {
        if (!awaited.isEmpty()) {
            for (Run run : batch) {
                CompletableFuture<Run> waiter = awaited.get(run.id());
                if (waiter != null) {
                    waiter.complete(run);
                }
            }
        }
    }
}
