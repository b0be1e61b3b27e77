package dev.tickhouse.task.service;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.NextSlot;
import dev.tickhouse.task.Page;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskNames;
import dev.tickhouse.task.TaskState;
import dev.tickhouse.task.TaskView;
import dev.tickhouse.task.store.RunHistory;
import dev.tickhouse.task.store.ScheduleStore;
import dev.tickhouse.task.store.TaskFilter;
import dev.tickhouse.task.store.TaskStore;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds and lists tasks. A task that the caller may not access is reported as not found. */
public record TaskQueries(TaskStore tasks, ScheduleStore schedule, RunHistory runs) {

    /** The task with this id, stored name, or name as typed. */
    public Task require(Caller caller, String reference) {
        return findLive(caller, reference).orElseThrow(() -> notFound(reference));
    }

    public Optional<Task> findLive(Caller caller, String reference) {
        return find(caller, reference).filter(task -> !task.deleted());
    }

    /** Whether the task with this id exists for the caller. */
    public boolean reaches(Caller caller, String taskId) {
        return tasks.get(taskId)
                .filter(task -> !task.deleted() && task.withinReachOf(caller))
                .isPresent();
    }

    /** The slot that the clock will fire next for the task, even if it cannot at the moment. */
    public Optional<Instant> pendingSlot(Task task) {
        return Optional.ofNullable(schedule.read(List.of(task.id())).get(task.id()))
                .map(NextSlot::slot);
    }

    /** The tasks that these requests to create one name, if each exists and was made at {@code since} or later. */
    public Optional<List<TaskView>> createdSince(Caller caller, List<JsonNode> requests, Instant since) {
        Function<JsonNode, String> name =
                request -> TaskNames.stored(request.path("name").asText(), caller.agent());
        Map<String, Task> made = tasks.named(requests.stream().map(name).toList()).stream()
                .filter(task -> !task.deleted() && !task.createdAt().isBefore(since) && task.withinReachOf(caller))
                .collect(Collectors.toMap(
                        task -> TaskRules.nameKey(task.owner(), task.name()), task -> task, (first, _) -> first));
        List<Task> found = requests.stream()
                .flatMap(request -> Stream.ofNullable(
                        made.get(TaskRules.nameKey(request.path("owner").asText(caller.name()), name.apply(request)))))
                .toList();
        return found.isEmpty() || found.size() < requests.size() ? Optional.empty() : Optional.of(views(found));
    }

    public TaskView view(Task task) {
        return views(List.of(task)).getFirst();
    }

    public Page<TaskView> list(Caller caller, TaskFilter filter) {
        Page<Task> page = Page.of(tasks.page(caller, filter), filter.limit(), Task::id);
        return new Page<>(views(page.items()), page.nextCursor());
    }

    public long count(Caller caller, TaskFilter filter) {
        return tasks.count(caller, filter);
    }

    /**
     * Finds deleted tasks too. A name means the caller's own task, even a deleted one, before anyone else's: so
     * repeating a delete can never reach another owner's task of that name.
     */
    public Optional<Task> find(Caller caller, String reference) {
        Optional<Task> byId = tasks.get(reference).filter(task -> task.withinReachOf(caller));
        if (byId.isPresent()) {
            return byId;
        }
        String agent = caller.agent().isEmpty() ? TaskNames.agentOf(reference) : caller.agent();
        if (reference.startsWith(TaskNames.SYSTEM_PREFIX)) {
            Optional<Task> system = tasks.system().stream()
                    .filter(task -> task.name().equals(reference) && task.withinReachOf(caller))
                    .findFirst();
            if (system.isPresent()) {
                return system;
            }
        }
        List<Task> named = tasks
                .named(List.of(TaskNames.stored(reference, agent), TaskNames.stored(reference, caller.agent())))
                .stream()
                .filter(task -> task.withinReachOf(caller) && !TaskNames.meansAnother(reference, task.spec()))
                .sorted(Comparator.comparing(Task::deleted).thenComparing(Task::id, Comparator.reverseOrder()))
                .toList();
        Optional<Task> own = named.stream()
                .filter(task -> task.owner().equals(caller.name()))
                .findFirst();
        if (own.isPresent()) {
            return own;
        }
        if (named.stream().filter(task -> !task.deleted()).count() > 1) {
            throw new Refusal(
                    Refusal.Kind.CONFLICT,
                    "several users have a task named " + Refusal.quote(reference) + "; use its id");
        }
        return named.stream().findFirst();
    }

    static Refusal notFound(String reference) {
        return new Refusal(Refusal.Kind.NOT_FOUND, "no task has the name or id " + Refusal.quote(reference));
    }

    private List<TaskView> views(List<Task> found) {
        List<Task> firing = found.stream()
                .filter(task -> task.status().state() == TaskState.ACTIVE
                        && !task.status().orphan())
                .toList();
        Map<String, NextSlot> rows = schedule.read(firing.stream().map(Task::id).toList());
        Set<String> busy = runs.busy(
                firing.stream().filter(Task::followsRuns).map(Task::id).toList());
        return found.stream()
                .map(task -> {
                    NextSlot row = rows.get(task.id());
                    return new TaskView(
                            task,
                            row == null
                                            || row.dueAt() == null
                                            || task.status().pausedUntil() != null
                                            || busy.contains(task.id())
                                    ? null
                                    : row.slot());
                })
                .toList();
    }
}
