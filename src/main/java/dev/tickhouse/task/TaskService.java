package dev.tickhouse.task;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.Users;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.TaskWriter.Change;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every change that a person or a model makes to tasks. A method returns only once its change is on disk. */
public final class TaskService {
    public static final int MAX_BATCH = 10_000;

    private final TaskStore tasks;
    private final TaskQueries queries;
    private final TaskWriter writer;
    private final Reconciler reconciler;
    private final TaskPast past;
    private final TaskInput input;
    private final Users users;
    private final Quotas quotas;
    private final InstantSource clock;
    private final TaskParts parts;
    private final boolean editsSystemTasks;

    public TaskService(TaskParts parts, TaskQueries queries, Reconciler reconciler, Users users, Quotas quotas) {
        this(parts, queries, reconciler, users, quotas, false);
    }

    private TaskService(
            TaskParts parts,
            TaskQueries queries,
            Reconciler reconciler,
            Users users,
            Quotas quotas,
            boolean editsSystemTasks) {
        this.parts = parts;
        this.editsSystemTasks = editsSystemTasks;
        this.quotas = quotas;
        this.tasks = parts.tasks();
        this.writer = parts.writer();
        this.past = new TaskPast(parts.schedule(), parts.runs());
        this.input = new TaskInput(parts.routes(), parts.destinations());
        this.clock = parts.clock();
        this.queries = queries;
        this.reconciler = reconciler;
        this.users = users;
    }

    /** The service for the task API, which alone lets an operator edit system tasks. No tool may be given it. */
    public TaskService editingSystemTasks() {
        return new TaskService(parts, queries, reconciler, users, quotas, true);
    }

    public TaskView create(Caller caller, JsonNode json) {
        return store(List.of(draft(caller, json, now())), (index, refusal) -> refusal)
                .getFirst();
    }

    /** The caller's unfinished task that already is all that {@code json} would create. */
    public Optional<Task> existing(Caller caller, JsonNode json) {
        Fields fields = Fields.of(json, TaskInput.EXAMPLE);
        return queries.findLive(caller, fields.requiredText("name", "Weather Report"))
                .filter(task ->
                        task.owner().equals(caller.name()) && task.status().state() != TaskState.COMPLETED)
                // Read as of its creation, "in 20 minutes" means the same slot again.
                .filter(task ->
                        input.patch(task, fields, caller, task.createdAt()).sameButForTitle(task.spec()));
    }

    /** Stores all of the tasks or none. */
    public List<TaskView> createAll(Caller caller, @Nullable JsonNode list) {
        if (list == null || !list.isArray() || list.isEmpty()) {
            throw Refusal.invalid("tasks", "must be a list of tasks, for example [" + TaskInput.EXAMPLE + "]");
        }
        if (list.size() > MAX_BATCH) {
            throw new Refusal(
                    Refusal.Kind.TOO_LARGE,
                    "tasks",
                    "has %d tasks; a batch takes up to %d".formatted(list.size(), MAX_BATCH));
        }
        BiFunction<Integer, Refusal, Refusal> locate = (index, refusal) -> refusal.under("tasks[" + index + "]");
        Instant now = now();
        List<Task> drafts = new ArrayList<>();
        for (JsonNode json : list) {
            try {
                drafts.add(draft(caller, json, now));
            } catch (Refusal refusal) {
                throw locate.apply(drafts.size(), refusal);
            }
        }
        return store(drafts, locate);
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
        String name = TaskInput.newName(found.spec(), fields).orElse(found.name());
        Task stored = tasks.locked(
                List.of(
                        found.id(),
                        nameKey(found.owner(), name),
                        fields.node("query") == null ? found.id() : QueryCompiler.ROOM),
                () -> {
                    Task task = tasks.get(found.id())
                            .filter(t -> !t.deleted())
                            .orElseThrow(() -> TaskQueries.notFound(reference));
                    Instant now = now();
                    Caller owner = users.byName(task.owner()).orElse(caller);
                    TaskSpec spec = input.patch(task, fields, owner, now);
                    Task edited = Fields.parsing(
                            "schedule", () -> Lifecycle.edit(task, spec, fields.bool("enabled"), past.of(task), now));
                    if (!spec.equals(task.spec())) {
                        requireRightsOf(task.owner(), caller);
                    }
                    if (edited.status().state() == TaskState.ACTIVE
                            && (!task.status().state().enabled() || !spec.sameSchedule(task.spec()))) {
                        quotas.requirePace(edited);
                    }
                    if (edited.status().state() == TaskState.ACTIVE
                            && (task.status().state() != TaskState.ACTIVE || !spec.sameWork(task.spec()))) {
                        input.preflight(spec, owner);
                    }
                    if (spec.query().present()
                            && (!spec.query().equals(task.spec().query()) || edited.external())) {
                        parts.compiler().check(edited, owner);
                        parts.compiler().requireRoom(task.spec().query().present() ? 0 : 1);
                    }
                    if (!edited.name().equals(task.name())) {
                        requireFreeNames(List.of(edited), (index, refusal) -> refusal);
                    }
                    if (edited.version() == task.version() && !task.status().orphan()) {
                        return task;
                    }
                    return writer.write(List.of(new Change(
                                    task, reconciler.flagged(List.of(edited)).getFirst())))
                            .getFirst();
                });
        return queries.view(stored);
    }

    public TaskView pause(Caller caller, String reference) {
        return update(caller, reference, Json.object().put("enabled", false));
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
                () -> tasks.get(found.id())
                        .filter(task -> !task.deleted())
                        .map(task -> writer.write(List.of(new Change(task, Lifecycle.delete(task, now()))))));
        return found;
    }

    private Task draft(Caller caller, JsonNode json, Instant now) {
        Fields fields = Fields.of(json, TaskInput.EXAMPLE);
        Caller owner = owner(caller, fields.text("owner", caller.name()));
        if (owner.name().isEmpty()) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "owner", "is required, because a system task cannot own tasks");
        }
        TaskSpec spec = input.create(fields, owner, now);
        Task task =
                Lifecycle.create(owner.name(), owner.org(), spec, !Objects.equals(fields.bool("enabled"), false), now);
        requireRightsOf(owner.name(), caller);
        quotas.requirePace(task);
        if (spec.query().present()) {
            parts.compiler().check(task, owner);
        }
        if (task.status().state() == TaskState.ACTIVE) {
            input.preflight(spec, owner);
        }
        return task;
    }

    /** A task runs with its owner's rights, so whoever writes it must have them too. */
    private void requireRightsOf(String owner, Caller caller) {
        if (caller.role() != Role.OPERATOR
                && users.byName(owner)
                        .filter(user -> user.role() == Role.OPERATOR)
                        .isPresent()) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "only an operator may write a task that runs as an operator");
        }
    }

    private Caller owner(Caller caller, @Nullable String name) {
        if (name == null || name.equals(caller.name())) {
            return caller;
        }
        return users.byName(name)
                .filter(owner -> !name.isEmpty() && caller.reaches(owner.name(), owner.org()))
                .orElseThrow(() -> new Refusal(
                        Refusal.Kind.FORBIDDEN, "owner", "you cannot create tasks for " + Refusal.quote(name)));
    }

    private List<TaskView> store(List<Task> drafts, BiFunction<Integer, Refusal, Refusal> locate) {
        // The ids are locked too, so that the reconciler never sees a definition whose schedule row is still to come.
        int withQueries = (int)
                drafts.stream().filter(task -> task.spec().query().present()).count();
        List<String> keys = Stream.concat(
                        Stream.concat(
                                quotas.keys(drafts),
                                Stream.of(QueryCompiler.ROOM).limit(withQueries)),
                        drafts.stream().flatMap(task -> Stream.of(task.id(), nameKey(task.owner(), task.name()))))
                .toList();
        List<Task> stored = tasks.locked(keys, () -> {
            requireFreeNames(drafts, locate);
            quotas.requireRoom(drafts);
            parts.compiler().requireRoom(withQueries);
            return writer.write(reconciler.flagged(drafts).stream()
                    .map(task -> new Change(null, task))
                    .toList());
        });
        return stored.stream()
                .map(task -> new TaskView(
                        task, task.status().orphan() ? null : task.status().firstSlot()))
                .toList();
    }

    private void requireFreeNames(List<Task> wanted, BiFunction<Integer, Refusal, Refusal> locate) {
        Set<String> taken = tasks.named(wanted.stream().map(Task::name).toList()).stream()
                .filter(task -> !task.deleted())
                .map(task -> nameKey(task.owner(), task.name()))
                .collect(Collectors.toCollection(HashSet::new));
        for (int i = 0; i < wanted.size(); i++) {
            Task task = wanted.get(i);
            if (!taken.add(nameKey(task.owner(), task.name()))) {
                throw locate.apply(
                        i,
                        new Refusal(
                                Refusal.Kind.CONFLICT,
                                "name",
                                "a task named " + task.name() + " already exists; edit it, or choose another name"));
            }
        }
    }

    private Instant now() {
        return clock.instant().truncatedTo(ChronoUnit.MILLIS);
    }

    private static String nameKey(String owner, String name) {
        return owner + "/" + name;
    }
}
