package dev.tickhouse.run.service;

import static java.util.Objects.requireNonNull;

import dev.tickhouse.access.Caller;
import dev.tickhouse.route.Reason;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunStatus;
import dev.tickhouse.run.store.RunFilter;
import dev.tickhouse.run.store.RunSearch;
import dev.tickhouse.run.store.RunStore;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.DurationFields;
import dev.tickhouse.task.Page;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.service.TaskQueries;
import dev.tickhouse.task.store.TaskStore;
import dev.tickhouse.trigger.Trigger;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds runs across the tasks that a caller may see, and groups their failures. Thread-safe. */
public final class RunExplorer {
    private static final Duration CAUSES_REACH = Duration.ofDays(1);
    private static final List<String> FAILURES = List.of("failed", "timed_out");

    /** A run with the title of its task. */
    public record FoundRun(Run run, String displayName) {}

    private final TaskStore tasks;
    private final TaskQueries queries;
    private final RunSearch search;
    private final InstantSource clock;

    public RunExplorer(TaskStore tasks, TaskQueries queries, RunStore runs, InstantSource clock) {
        this.tasks = tasks;
        this.queries = queries;
        this.clock = clock;
        this.search = new RunSearch(
                runs,
                ids -> tasks.getAll(Set.copyOf(ids)).values().stream()
                        .filter(task -> !task.deleted())
                        .map(Task::id)
                        .collect(Collectors.toSet()));
    }

    /** {@code parameter} gives a filter by its name, and an empty text for one that is not set. */
    public Page<FoundRun> list(Caller caller, UnaryOperator<String> parameter, String cursor, int limit) {
        Page<Run> page = search.page(caller, filter(caller, parameter, List.of()), Page.cursor(cursor), limit);
        Map<String, Task> named =
                tasks.getAll(page.items().stream().map(Run::taskId).collect(Collectors.toSet()));
        return new Page<>(
                page.items().stream()
                        .map(run -> new FoundRun(
                                run,
                                Optional.ofNullable(named.get(run.taskId()))
                                        .map(task -> task.spec().displayName())
                                        .orElse("")))
                        .toList(),
                page.nextCursor());
    }

    /** Of the last day, unless {@code from} says otherwise. */
    public List<RunSearch.FailureCause> causes(Caller caller, UnaryOperator<String> parameter) {
        RunFilter filter = filter(caller, parameter, FAILURES);
        if (filter.statuses().stream()
                .anyMatch(status -> !Text.fromWire(RunStatus.class, status).isFinal())) {
            throw Refusal.invalid("status", "must be that of a run that has ended, such as failed");
        }
        Instant to = Objects.requireNonNullElse(filter.to(), Fields.LAST_INSTANT);
        Instant from = Objects.requireNonNullElseGet(
                filter.from(),
                () -> Collections.min(List.of(to, clock.instant())).minus(CAUSES_REACH));
        return search.causes(caller, filter, from, to);
    }

    private RunFilter filter(Caller caller, UnaryOperator<String> parameter, List<String> defaultStatuses) {
        Function<String, List<String>> list =
                name -> Stream.of(parameter.apply(name).split(",", -1))
                        .map(String::strip)
                        .filter(item -> !item.isEmpty())
                        .toList();
        List<String> statuses = list.apply("status").stream()
                .map(status -> Text.wire(one("status", status).choice("status", RunStatus.FAILED)))
                .toList();
        String trigger = parameter.apply("trigger");
        // The names that the list of threads, and this list's own runs, have for the task.
        String task = Stream.of("task", "task_id")
                .map(parameter)
                .filter(given -> !given.isEmpty())
                .reduce("", (_, last) -> last);
        return new RunFilter(
                statuses.isEmpty() ? defaultStatuses : statuses,
                list.apply("reason").stream()
                        .map(reason -> one("reason", reason)
                                .choice("reason", Reason.ERROR)
                                .wire())
                        .toList(),
                trigger.isEmpty() ? "" : Text.wire(one("trigger", trigger).choice("trigger", Trigger.MANUAL)),
                task.isEmpty() ? "" : queries.require(caller, task).id(),
                Text.abbreviate(parameter.apply("owner"), 100),
                Text.abbreviate(parameter.apply("cause"), 100),
                requireNonNull(Fields.of(
                                Json.object().put("q", parameter.apply("q").strip()), "{}")
                        .text("q", "timeout", 1024)),
                time("from", parameter.apply("from")),
                time("to", parameter.apply("to")));
    }

    /** A time, or how long ago. */
    private @Nullable Instant time(String name, String text) {
        return text.isEmpty() || text.matches("\\d{4}-.*")
                ? one(name, text).instant(name)
                : Collections.max(List.of(
                        Instant.EPOCH,
                        clock.instant()
                                .minus(DurationFields.read(
                                        one(name, text), name, Duration.ZERO, Duration.ofDays(3_650), Duration.ZERO))));
    }

    private static Fields one(String name, String value) {
        return Fields.of(Json.object().put(name, Json.orNull(value)), "{}");
    }
}
