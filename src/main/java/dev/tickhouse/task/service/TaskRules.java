package dev.tickhouse.task.service;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.Users;
import dev.tickhouse.route.Route;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Lifecycle;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskNames;
import dev.tickhouse.task.TaskQuery;
import dev.tickhouse.task.TaskSpec;
import dev.tickhouse.task.TaskState;
import dev.tickhouse.task.json.TaskInput;
import dev.tickhouse.task.json.TaskJson;
import dev.tickhouse.task.store.TaskHistory;
import dev.tickhouse.task.store.TaskParts;
import dev.tickhouse.task.store.TaskWriter.TaskChange;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Validates every create and edit of a task. It only decides; the caller locks and stores. A route's preflight and the
 * check of a query may be slow, so {@link #draft} and {@link #check} are called under no task lock.
 */
final class TaskRules {
    private final TaskParts parts;
    private final Users users;
    private final Quotas quotas;
    private final TaskInput input;
    private final TaskHistory past;

    TaskRules(TaskParts parts, Users users, Quotas quotas) {
        this.parts = parts;
        this.users = users;
        this.quotas = quotas;
        this.input = new TaskInput(parts.routes(), parts.destinations());
        this.past = new TaskHistory(parts.schedule(), parts.runs());
    }

    TaskInput input() {
        return input;
    }

    /** {@code task} with {@code fields} changed; {@code task} itself if they change nothing. */
    Task revise(Caller caller, Task task, Fields fields, Instant now) {
        TaskSpec spec = input.patch(task, fields, ownerOf(task, caller), now);
        Task edited = Fields.parsing(
                "schedule", () -> Lifecycle.edit(task, spec, fields.bool("enabled"), past.of(task), now));
        if (edited.status().state() == TaskState.PAUSED && fields.has(TaskJson.PAUSED_UNTIL)) {
            edited = pausedUntil(task, edited, fields.instant(TaskJson.PAUSED_UNTIL), now);
        }
        if (!spec.equals(task.spec())) {
            requireRightsOf(task.owner(), caller);
        }
        boolean wasOn = task.status().state().enabled() || willRun(task);
        if (willRun(edited) && (!wasOn || !spec.sameSchedule(task.spec()))) {
            quotas.requireMinInterval(edited);
        }
        return edited;
    }

    /** The edit that resumes a task, if its pause is over. */
    Optional<TaskChange> endPause(Task task, Instant now) {
        Instant until = task.status().pausedUntil();
        try {
            return until == null || until.isAfter(now)
                    ? Optional.empty()
                    : Optional.of(new TaskChange(task, Lifecycle.endPause(task, until, past.of(task), now)));
        } catch (IllegalArgumentException unreadableSchedule) {
            return Optional.of(new TaskChange(task, Lifecycle.pauseUntil(task, task, null, now)));
        }
    }

    void checkArguments(Caller caller, Task task, ObjectNode arguments) {
        requireRightsOf(task.owner(), caller);
        Caller owner = ownerOf(task, caller);
        Route route = parts.routes().require(owner, task.spec().routeId());
        parts.routes().mismatch(route, arguments, _ -> false).ifPresent(refusal -> {
            throw refusal;
        });
        route.check(owner, arguments);
    }

    private static Task pausedUntil(Task task, Task edited, @Nullable Instant until, Instant now) {
        if (Objects.equals(until, edited.status().pausedUntil())) {
            return edited;
        }
        if (until != null && !until.isAfter(now)) {
            throw Refusal.invalid(
                    TaskJson.PAUSED_UNTIL,
                    "is in the past; the current time is " + now.truncatedTo(ChronoUnit.SECONDS));
        }
        return Lifecycle.pauseUntil(task, edited, until, now);
    }

    /** Runs the slow checks that an edit needs. */
    void check(Caller caller, TaskChange edit) {
        Task edited = edit.after();
        if (needsPreflight(edit)) {
            input.preflight(edited.spec(), ownerOf(edited, caller));
        }
        if (needsQueryCheck(edit)) {
            parts.compiler().check(edited, ownerOf(edited, caller));
        }
        Task before = edit.before();
        if (before != null && !before.spec().on().stream().equals(edited.spec().on().stream())) {
            requireStream(edited, ownerOf(edited, caller));
        }
    }

    /** Whether the checks that {@code checked} has passed are all that {@code edit} needs. Another edit may have come between. */
    static boolean covers(TaskChange checked, TaskChange edit) {
        TaskSpec passed = checked.after().spec();
        TaskSpec wanted = edit.after().spec();
        boolean sameQuery = passed.query().equals(wanted.query())
                && checked.after().external() == edit.after().external();
        return (!needsPreflight(edit) || (needsPreflight(checked) && passed.sameWork(wanted)))
                && (!needsQueryCheck(edit) || (needsQueryCheck(checked) && sameQuery));
    }

    private static boolean needsPreflight(TaskChange edit) {
        Task before = edit.before();
        return before != null
                && willRun(edit.after())
                && (!willRun(before) || !edit.after().spec().sameWork(before.spec()));
    }

    /** A pause with an end is over without another check, so such a task is checked as an active one is. */
    private static boolean willRun(Task task) {
        return task.status().state() == TaskState.ACTIVE || task.status().pausedUntil() != null;
    }

    private static boolean needsQueryCheck(TaskChange edit) {
        Task before = edit.before();
        TaskQuery query = edit.after().spec().query();
        return before != null
                && query.present()
                && (!query.equals(before.spec().query()) || edit.after().external());
    }

    Caller ownerOf(Task task, Caller caller) {
        return users.byName(task.owner())
                .map(user -> user.actingAs(TaskNames.agentOf(task.name())))
                .orElse(caller);
    }

    /** The task that {@code json} would create. */
    Task draft(Caller caller, JsonNode json, Instant now) {
        return draft(caller, json, caller.agent(), now);
    }

    /** The same, in the namespace of {@code agent} and with its rights, unless that is empty. */
    Task draft(Caller caller, JsonNode json, String agent, Instant now) {
        Fields fields = Fields.of(json, TaskInput.EXAMPLE);
        Caller owner = owner(caller, fields.text("owner", caller.name())).actingAs(agent);
        if (owner.name().isEmpty()) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "owner", "is required, because a system task cannot own tasks");
        }
        TaskSpec spec = input.create(fields, owner, now);
        Task task =
                Lifecycle.create(owner.name(), owner.org(), spec, !Objects.equals(fields.bool("enabled"), false), now);
        requireRightsOf(owner.name(), caller);
        quotas.requireMinInterval(task);
        requireStream(task, owner);
        if (spec.query().present()) {
            parts.compiler().check(task, owner);
        }
        if (task.status().state() == TaskState.ACTIVE) {
            input.preflight(spec, owner);
        }
        return task;
    }

    /** An owner's own stream need not exist yet. */
    private void requireStream(Task task, Caller owner) {
        if (!task.spec().on().present()) {
            return;
        }
        StreamKey stream = task.spec().on().key(task.owner());
        if (!stream.owner().equals(task.owner())
                && (stream.builtIn() || !parts.mayReadStream().test(owner, stream))) {
            throw Refusal.invalid(
                    "on.stream", "no stream " + Refusal.quote(stream.toString()) + " is shared with " + task.owner());
        }
    }

    /** A task runs with its owner's rights, so whoever writes it must have them too. */
    private void requireRightsOf(String owner, Caller caller) {
        if (caller.role() != Role.OPERATOR
                && !caller.name().equals(owner)
                && users.byName(owner)
                        .filter(user -> user.role() == Role.OPERATOR)
                        .isPresent()) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "only an operator may write a task that runs as an operator");
        }
    }

    Caller owner(Caller caller, @Nullable String name) {
        if (name == null || name.equals(caller.name())) {
            return caller;
        }
        return users.byName(name)
                .filter(owner -> !name.isEmpty() && caller.reaches(owner.name(), owner.org()))
                .orElseThrow(() -> new Refusal(
                        Refusal.Kind.FORBIDDEN, "owner", "you cannot create tasks for " + Refusal.quote(name)));
    }

    void requireFreeNames(List<Task> wanted, BiFunction<Integer, Refusal, Refusal> locate) {
        Map<String, Task> taken = new HashMap<>();
        parts.tasks().named(wanted.stream().map(Task::name).toList()).stream()
                .filter(task -> !task.deleted())
                .forEach(task -> taken.put(nameKey(task.owner(), task.name()), task));
        for (int i = 0; i < wanted.size(); i++) {
            Task task = wanted.get(i);
            Task holder = taken.putIfAbsent(nameKey(task.owner(), task.name()), task);
            if (holder != null) {
                throw locate.apply(i, conflict(task.spec().displayName(), holder));
            }
        }
    }

    /** Why a new task cannot have the stored name of {@code holder}. */
    static Refusal conflict(String typed, Task holder) {
        return new Refusal(
                Refusal.Kind.CONFLICT,
                "name",
                TaskNames.lookAlike(typed, holder.spec())
                        ? "%s and the other task %s would both be stored as %s; choose a name that differs in letters or digits"
                                .formatted(
                                        Refusal.quote(typed),
                                        Refusal.quote(holder.spec().displayName()),
                                        holder.name())
                        : "a task named " + holder.name() + " already exists; edit it, or choose another name");
    }

    static JsonNode batch(@Nullable JsonNode list) {
        if (list == null || !list.isArray() || list.isEmpty()) {
            throw Refusal.invalid("tasks", "must be a list of tasks, for example [" + TaskInput.EXAMPLE + "]");
        }
        if (list.size() > TaskService.MAX_BATCH) {
            throw new Refusal(
                    Refusal.Kind.TOO_LARGE,
                    "tasks",
                    "has %d tasks; a batch takes up to %d".formatted(list.size(), TaskService.MAX_BATCH));
        }
        return list;
    }

    static Refusal locate(int index, Refusal refusal) {
        return refusal.under("tasks[" + index + "]");
    }

    /** How many tasks become SQL tasks. */
    static int addedQueries(List<TaskChange> changes) {
        return (int) changes.stream()
                .filter(change -> change.after().spec().query().present())
                .filter(change -> change.before() == null
                        || !change.before().spec().query().present())
                .count();
    }

    static String nameKey(String owner, String name) {
        return owner + "/" + name;
    }
}
