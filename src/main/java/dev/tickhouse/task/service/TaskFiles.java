package dev.tickhouse.task.service;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Page;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskNames;
import dev.tickhouse.task.TaskState;
import dev.tickhouse.task.TaskView;
import dev.tickhouse.task.json.TaskDefinition;
import dev.tickhouse.task.json.TaskInput;
import dev.tickhouse.task.reconcile.Reconciler;
import dev.tickhouse.task.store.QueryCompiler;
import dev.tickhouse.task.store.TaskFilter;
import dev.tickhouse.task.store.TaskParts;
import dev.tickhouse.task.store.TaskWriter.TaskChange;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Exports tasks, and applies lists of definitions atomically, as one insert under the task locks. It never deletes. */
public record TaskFiles(TaskParts parts, TaskRules rules, TaskQueries queries, Reconciler reconciler, Quotas quotas) {
    /** One definition, with the stored names that it may mean: in an agent's namespace, or else the caller's. */
    private record Definition(ObjectNode json, String owner, String agent, List<String> names) {
        Stream<String> keys() {
            return names.stream().map(name -> TaskRules.nameKey(owner, name));
        }
    }

    /** A page of the definitions that the caller may access. System tasks are left out: settings declare those. */
    public Page<ObjectNode> export(Caller caller, TaskFilter filter, boolean unfinished) {
        Page<TaskView> page = queries.list(caller, filter);
        return new Page<>(
                page.items().stream()
                        .map(TaskView::task)
                        .filter(task ->
                                !task.system() && !(unfinished && task.status().state() == TaskState.COMPLETED))
                        .map(task -> TaskDefinition.brief(task, caller))
                        .toList(),
                page.nextCursor());
    }

    /** Returns the action taken for each definition. A dry run makes every check, and stores nothing. */
    public List<ObjectNode> apply(Caller caller, @Nullable JsonNode list, boolean dryRun) {
        if (list != null && list.isArray() && list.isEmpty()) {
            return List.of();
        }
        List<Definition> wanted = each(TaskRules.batch(list).valueStream().toList(), json -> read(caller, json));
        Instant now = parts.clock().instant().truncatedTo(ChronoUnit.MILLIS);
        Map<String, Task> stored = stored(wanted);
        // The locks are taken all at once, so the ids must be known first.
        List<Task> targets = each(
                wanted,
                one -> one.keys()
                        .map(stored::get)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElseGet(
                                () -> TaskDefinition.anchored(rules.draft(caller, one.json(), one.agent(), now), now)));
        requireDistinct(targets);
        List<Integer> indexes = IntStream.range(0, wanted.size()).boxed().toList();
        List<TaskChange> checked = each(indexes, index -> {
            Task target = targets.get(index);
            TaskChange change = change(caller, stored.get(key(target)), target, wanted.get(index), now);
            rules.check(caller, change);
            return change;
        });
        List<String> keys = Stream.of(
                        quotas.keys(targets),
                        targets.stream().flatMap(task -> Stream.of(task.id(), key(task))),
                        wanted.stream()
                                .filter(one -> one.json().hasNonNull("query"))
                                .map(_ -> QueryCompiler.ROOM))
                .flatMap(Function.identity())
                .toList();
        List<TaskChange> applied = parts.tasks().locked(keys, () -> {
            Map<String, Task> current = stored(wanted);
            List<TaskChange> changes = each(indexes, index -> {
                Task target = targets.get(index);
                Task before = current.get(key(target));
                if (before == null
                        ? stored.containsKey(key(target))
                        : !before.id().equals(target.id())) {
                    throw conflict(target, "created, renamed or deleted");
                }
                TaskChange change = change(caller, before, target, wanted.get(index), now);
                if (!TaskRules.covers(checked.get(index), change)) {
                    throw conflict(target, "edited");
                }
                return change;
            });
            quotas.requireRoom(changes.stream()
                    .filter(change -> change.before() == null)
                    .map(TaskChange::after)
                    .toList());
            parts.compiler().requireRoom(TaskRules.addedQueries(changes));
            Map<String, Task> written = dryRun ? Map.of() : write(caller, changes);
            return changes.stream()
                    .map(change -> new TaskChange(
                            change.before(), written.getOrDefault(change.after().id(), change.after())))
                    .toList();
        });
        return applied.stream()
                .map(change -> report(
                        change.before(),
                        dryRun || change.after().equals(change.before())
                                ? change.after()
                                : reconciler.withView(change.after())))
                .toList();
    }

    private static Refusal conflict(Task task, String what) {
        return new Refusal(Refusal.Kind.CONFLICT, "name", task.name() + " was " + what + " meanwhile; apply again");
    }

    private Definition read(Caller caller, JsonNode json) {
        Fields fields = Fields.of(json, TaskInput.EXAMPLE).only(TaskInput.FIELDS);
        String typed = fields.requiredText("name", "Weather Report");
        if (typed.startsWith(TaskNames.SYSTEM_PREFIX)) {
            throw Refusal.invalid("name", "is that of a system task; declare those in the system.tasks setting");
        }
        // An agent's task stays its agent's when its user applies it.
        String agent = caller.agent().isEmpty() ? TaskNames.agentOf(typed) : caller.agent();
        return new Definition(
                (ObjectNode) json,
                rules.owner(caller, fields.text("owner", caller.name())).name(),
                agent,
                List.of(TaskNames.require(typed, agent), TaskNames.stored(typed, caller.agent())));
    }

    private TaskChange change(Caller caller, @Nullable Task before, Task draft, Definition wanted, Instant now) {
        if (before == null) {
            return new TaskChange(null, draft);
        }
        String typed = wanted.json().path("name").asText();
        if (TaskNames.lookAlike(typed, before.spec())) {
            throw TaskRules.conflict(typed, before);
        }
        Task revised = rules.revise(
                caller,
                before,
                TaskDefinition.replacing(
                        before, wanted.json(), rules.ownerOf(before, caller).zone()),
                now);
        return new TaskChange(
                before, revised.spec().sameSchedule(before.spec()) ? revised : TaskDefinition.anchored(revised, now));
    }

    private Map<String, Task> stored(List<Definition> wanted) {
        return parts
                .tasks()
                .named(wanted.stream().flatMap(one -> one.names().stream()).toList())
                .stream()
                .filter(task -> !task.deleted())
                .collect(Collectors.toMap(TaskFiles::key, task -> task, (first, second) -> first));
    }

    private Map<String, Task> write(Caller caller, List<TaskChange> all) {
        List<TaskChange> changes = all.stream()
                .filter(change -> !change.after().equals(change.before()))
                .toList();
        quotas.requireSpace(changes);
        List<Task> flagged =
                reconciler.flagged(changes.stream().map(TaskChange::after).toList());
        return parts
                .writer()
                .write(
                        caller,
                        IntStream.range(0, changes.size())
                                .mapToObj(index ->
                                        new TaskChange(changes.get(index).before(), flagged.get(index)))
                                .toList())
                .stream()
                .collect(Collectors.toMap(Task::id, task -> task));
    }

    private static void requireDistinct(List<Task> tasks) {
        Set<String> seen = new HashSet<>();
        for (Task task : tasks) {
            if (!seen.add(key(task))) {
                throw TaskRules.locate(
                        seen.size(),
                        new Refusal(
                                Refusal.Kind.CONFLICT,
                                "name",
                                "an earlier task in the list is named " + task.name() + " too; rename one"));
            }
        }
    }

    private static ObjectNode report(@Nullable Task before, Task after) {
        ObjectNode changes = before == null ? Json.object() : TaskDefinition.differences(before, after);
        return Json.object()
                .put("name", after.name())
                .put("owner", after.owner())
                .put("action", before == null ? "create" : changes.isEmpty() ? "unchanged" : "update")
                .put("schedule_text", new TaskView(after, null).scheduleText())
                .put("schedule_error", Json.orNull(after.status().scheduleError()))
                .set("changes", changes);
    }

    /** Maps the items, and adds the failing item's index to a refusal. */
    private static <T, R> List<R> each(List<T> items, Function<T, R> step) {
        List<R> results = new ArrayList<>();
        for (T item : items) {
            try {
                results.add(step.apply(item));
            } catch (Refusal refusal) {
                throw TaskRules.locate(results.size(), refusal);
            }
        }
        return results;
    }

    private static String key(Task task) {
        return TaskRules.nameKey(task.owner(), task.name());
    }
}
