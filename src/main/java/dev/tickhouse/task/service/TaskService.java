package dev.tickhouse.task.service;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Users;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Lifecycle;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskState;
import dev.tickhouse.task.TaskView;
import dev.tickhouse.task.json.TaskInput;
import dev.tickhouse.task.json.TaskJson;
import dev.tickhouse.task.reconcile.Reconciler;
import dev.tickhouse.task.store.QueryCompiler;
import dev.tickhouse.task.store.TaskParts;
import dev.tickhouse.task.store.TaskStore;
import dev.tickhouse.task.store.TaskWriter;
import dev.tickhouse.task.store.TaskWriter.TaskChange;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Creates, edits and deletes tasks, under their task locks. A method returns only once its change is on disk. */
public final class TaskService {
    public static final int MAX_BATCH = 10_000;

    private final TaskStore tasks;
    private final TaskQueries queries;
    private final TaskWriter writer;
    private final Reconciler reconciler;
    private final TaskRules rules;
    private final Users users;
    private final Quotas quotas;
    private final InstantSource clock;
    private final TaskParts parts;
    private final boolean editsSystemTasks;
    private final String ifMatch;

    public TaskService(TaskParts parts, TaskQueries queries, Reconciler reconciler, Users users, Quotas quotas) {
        this(parts, queries, reconciler, users, quotas, false, "");
    }

    private TaskService(
            TaskParts parts,
            TaskQueries queries,
            Reconciler reconciler,
            Users users,
            Quotas quotas,
            boolean editsSystemTasks,
            String ifMatch) {
        this.ifMatch = ifMatch;
        this.parts = parts;
        this.editsSystemTasks = editsSystemTasks;
        this.quotas = quotas;
        this.tasks = parts.tasks();
        this.writer = parts.writer();
        this.rules = new TaskRules(parts, users, quotas);
        this.clock = parts.clock();
        this.queries = queries;
        this.reconciler = reconciler;
        this.users = users;
    }

    /** The service for the task API, which alone lets an operator edit system tasks. No tool may be given it. */
    public TaskService editingSystemTasks() {
        return new TaskService(parts, queries, reconciler, users, quotas, true, ifMatch);
    }

    /** The service for a request with this {@code If-Match} header, which is empty if it had none. */
    public TaskService ifMatching(String etags) {
        return new TaskService(parts, queries, reconciler, users, quotas, editsSystemTasks, etags.strip());
    }

    public TaskFiles files() {
        return new TaskFiles(parts, rules, queries, reconciler, quotas);
    }

    public TaskView create(Caller caller, JsonNode json) {
        return create(caller, json, caller.agent());
    }

    /** Creates the task in the namespace of {@code agent}, with that agent's rights, unless it is empty. */
    public TaskView create(Caller caller, JsonNode json, String agent) {
        return store(caller, List.of(rules.draft(caller, json, agent, now())), (index, refusal) -> refusal)
                .getFirst();
    }

    /** Whether creating {@code json} would give the same as the caller's {@code task}. */
    public boolean matches(Caller caller, Task task, JsonNode json) {
        // Read as of its creation, "in 20 minutes" means the same slot again.
        return rules.input()
                .patch(task, Fields.of(json, TaskInput.EXAMPLE), caller, task.createdAt())
                .sameButForTitle(task.spec());
    }

    /** Stores all of the tasks or none. */
    public List<TaskView> createAll(Caller caller, @Nullable JsonNode list) {
        Instant now = now();
        List<Task> drafts = new ArrayList<>();
        for (JsonNode json : TaskRules.batch(list)) {
            try {
                drafts.add(rules.draft(caller, json, now));
            } catch (Refusal refusal) {
                throw TaskRules.locate(drafts.size(), refusal);
            }
        }
        return store(caller, drafts, TaskRules::locate);
    }

    /** Changes the fields that {@code json} has. For an orphan, it also tries again to schedule it. */
    public TaskView update(Caller caller, String reference, JsonNode json) {
        Fields fields = Fields.of(json, "{\"schedule\": \"@every 15m\"}");
        Task found = queries.require(caller, reference);
        if (found.system() && !editsSystemTasks) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, found.name() + " is a system task, which no tool can change");
        }
        if (found.status().orphan()) {
            reconciler.retryClock();
        }
        List<String> keys = List.of(
                found.id(),
                TaskRules.nameKey(
                        found.owner(), TaskInput.newName(found.spec(), fields).orElse(found.name())),
                fields.node("query") == null ? found.id() : QueryCompiler.ROOM);
        Supplier<TaskChange> edit = () -> {
            Task task =
                    tasks.get(found.id()).filter(t -> !t.deleted()).orElseThrow(() -> TaskQueries.notFound(reference));
            requireMatch(task);
            return new TaskChange(task, rules.revise(caller, task, fields, now()));
        };
        // The slow checks run outside the lock, and again if another edit has meanwhile changed what they checked.
        Optional<Task> stored = Optional.empty();
        while (stored.isEmpty()) {
            TaskChange checked = edit.get();
            rules.check(caller, checked);
            stored = tasks.locked(
                    keys,
                    () -> Optional.of(edit.get())
                            .filter(change -> TaskRules.covers(checked, change))
                            .map(change -> storeEdit(caller, change)));
        }
        return queries.view(reconciler.withView(stored.orElseThrow()));
    }

    private Task storeEdit(Caller caller, TaskChange edit) {
        Task task = requireNonNull(edit.before());
        Task edited = edit.after();
        parts.compiler().requireRoom(TaskRules.addedQueries(List.of(edit)));
        if (!edited.name().equals(task.name())) {
            rules.requireFreeNames(List.of(edited), (index, refusal) -> refusal);
        }
        if (edited.version() == task.version() && !task.status().orphan()) {
            return task;
        }
        quotas.requireSpace(List.of(edit));
        return writer.write(
                        caller,
                        List.of(new TaskChange(
                                task, reconciler.flagged(List.of(edited)).getFirst())))
                .getFirst();
    }

    public TaskView pause(Caller caller, String reference) {
        return pause(caller, reference, null);
    }

    /** With {@code until}, the clock resumes the task at that time. */
    public TaskView pause(Caller caller, String reference, @Nullable Instant until) {
        try {
            return update(
                    caller,
                    reference,
                    Json.object().put("enabled", false).put(TaskJson.PAUSED_UNTIL, Json.instant(until)));
        } catch (Refusal refusal) {
            throw TaskJson.PAUSED_UNTIL.equals(refusal.field()) ? refusal.about("until") : refusal;
        }
    }

    /** Ends the pauses of these tasks that are over at {@code now}. Slots since then meet the {@code missed} policy. */
    public void endPauses(List<String> taskIds, Instant now) {
        tasks.locked(
                        taskIds,
                        () -> writer.write(tasks.getAll(taskIds).values().stream()
                                .flatMap(task -> rules.endPause(task, now).stream())
                                .toList()))
                .forEach(task -> {
                    var _ = reconciler.withView(task);
                });
    }

    /** Refuses arguments that the caller could not give the task by an edit. */
    public void checkArguments(Caller caller, Task task, ObjectNode arguments) {
        rules.checkArguments(caller, task, arguments);
    }

    public TaskView resume(Caller caller, String reference) {
        if (queries.require(caller, reference).status().state() == TaskState.COMPLETED) {
            throw new Refusal(
                    Refusal.Kind.CONFLICT,
                    "the task is completed and has no slot left; change its schedule, end_at or max_runs to go on");
        }
        return update(caller, reference, Json.object().put("enabled", true));
    }

    /** Deleting a task again is no error. */
    @CanIgnoreReturnValue
    public Task delete(Caller caller, String reference) {
        Task found = queries.find(caller, reference).orElseThrow(() -> TaskQueries.notFound(reference));
        if (found.system() && !found.deleted()) {
            throw new Refusal(
                    Refusal.Kind.CONFLICT,
                    found.name() + " is a system task and cannot be deleted; an operator can pause it");
        }
        tasks.locked(
                List.of(found.id()),
                () -> tasks.get(found.id()).filter(task -> !task.deleted()).map(task -> {
                    requireMatch(task);
                    return writer.write(caller, List.of(new TaskChange(task, Lifecycle.delete(task, now()))));
                }));
        return found;
    }

    /** A proxy that compresses may have made the tag a weak one. */
    private void requireMatch(Task task) {
        if (!ifMatch.isEmpty()
                && Stream.of(ifMatch.split(",", -1))
                        .map(tag -> tag.strip().replaceFirst("^W/", ""))
                        .noneMatch(tag -> tag.equals("*") || tag.equals(task.etag()))) {
            throw new Refusal(
                    Refusal.Kind.STALE,
                    "If-Match",
                    "the task has been changed since, and now has the ETag " + task.etag() + "; read it again");
        }
    }

    private List<TaskView> store(Caller caller, List<Task> drafts, BiFunction<Integer, Refusal, Refusal> locate) {
        // The ids are locked too, so that the reconciler never sees a definition whose schedule row is still to come.
        int withQueries = (int)
                drafts.stream().filter(task -> task.spec().query().present()).count();
        List<String> keys = Stream.concat(
                        Stream.concat(
                                quotas.keys(drafts),
                                Stream.of(QueryCompiler.ROOM).limit(withQueries)),
                        drafts.stream()
                                .flatMap(task -> Stream.of(task.id(), TaskRules.nameKey(task.owner(), task.name()))))
                .toList();
        List<Task> stored = tasks.locked(keys, () -> {
            rules.requireFreeNames(drafts, locate);
            quotas.requireRoom(drafts);
            parts.compiler().requireRoom(withQueries);
            List<TaskChange> changes = reconciler.flagged(drafts).stream()
                    .map(task -> new TaskChange(null, task))
                    .toList();
            quotas.requireSpace(changes);
            return writer.write(caller, changes);
        });
        return stored.stream()
                .map(reconciler::withView)
                .map(task -> new TaskView(
                        task,
                        task.status().orphan() || task.spec().wakesOnRows()
                                ? null
                                : task.status().firstSlot()))
                .toList();
    }

    private Instant now() {
        return clock.instant().truncatedTo(ChronoUnit.MILLIS);
    }
}
