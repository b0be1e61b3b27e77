package dev.tickhouse.task.store;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.access.Caller;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.event.Event;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.support.Json;
import dev.tickhouse.task.NextSlot;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskState;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stores changed tasks: the definition, which is the commit, then its row in {@code schedule}, then the event. Call it
 * while the tasks are {@link TaskStore#locked locked}.
 */
public final class TaskWriter {
    private static final Logger LOG = LoggerFactory.getLogger(TaskWriter.class);

    public record TaskChange(@Nullable Task before, Task after) {
        boolean movesSlots() {
            return before == null
                    || before.status().orphan()
                    || before.status().scheduleRevision() != after.status().scheduleRevision();
        }

        boolean dropsView() {
            return before != null && before.spec().query().present() && !after.wantsView();
        }

        /** Whether it is an edit that ends the slots of a task that was firing. */
        boolean cutsOffSlots() {
            return before != null
                    && !after.deleted()
                    && before.status().state() == TaskState.ACTIVE
                    && before.revision() != after.revision()
                    && before.status().scheduleRevision() != after.status().scheduleRevision();
        }

        boolean visible() {
            return before == null
                    || before.revision() != after.revision()
                    || !before.status().equals(after.status());
        }
    }

    private final TaskStore tasks;
    private final ScheduleStore schedule;
    private final QueryCompiler compiler;
    private final EventLog events;
    private final InstantSource clock;
    private final List<Consumer<List<Task>>> listeners = new CopyOnWriteArrayList<>();
    private final List<BiConsumer<Caller, List<TaskChange>>> writeListeners = new CopyOnWriteArrayList<>();
    private final List<BiConsumer<Task, Task>> cutOffListeners = new CopyOnWriteArrayList<>();

    public TaskWriter(
            TaskStore tasks, ScheduleStore schedule, QueryCompiler compiler, EventLog events, InstantSource clock) {
        this.compiler = compiler;
        this.tasks = tasks;
        this.schedule = schedule;
        this.events = events;
        this.clock = clock;
    }

    /** Calls {@code listener} after every stored change to an existing task. It must not block. */
    public void onChange(Consumer<List<Task>> listener) {
        listeners.add(listener);
    }

    /** {@code listener} gets a task before and after an edit that ends its slots, before the edit is stored. */
    public void beforeCutOff(BiConsumer<Task, Task> listener) {
        cutOffListeners.add(listener);
    }

    /** {@code listener} gets who makes each list of changes, before it is stored and under its task locks. If it throws, none is. */
    public void beforeWrite(BiConsumer<Caller, List<TaskChange>> listener) {
        writeListeners.add(listener);
    }

    /** For changes that the server makes by itself. */
    @CanIgnoreReturnValue
    public List<Task> write(List<TaskChange> changes) {
        return write(Caller.SYSTEM, changes);
    }

    /** Returns the tasks as they were stored: flagged, if {@code schedule} would not take them. */
    @CanIgnoreReturnValue
    public List<Task> write(Caller by, List<TaskChange> changes) {
        List<Task> stored = changes.stream().map(TaskChange::after).toList();
        changes.stream()
                .filter(TaskChange::cutsOffSlots)
                .forEach(change -> cutOffListeners.forEach(
                        listener -> listener.accept(requireNonNull(change.before()), change.after())));
        writeListeners.forEach(listener -> listener.accept(by, changes));
        tasks.write(stored);
        try {
            schedule.write(changes.stream()
                    .filter(TaskChange::movesSlots)
                    .map(change -> NextSlot.first(change.after()))
                    .toList());
        } catch (DatabaseException e) {
            stored = flag(changes, "the schedule table cannot be written: " + e.getMessage());
        }
        changes.stream()
                .filter(TaskChange::dropsView)
                .forEach(change -> compiler.dropView(change.after().id()));
        List<Task> existing = changes.stream()
                .filter(change -> change.before() != null)
                .map(TaskChange::after)
                .toList();
        if (!existing.isEmpty()) {
            listeners.forEach(listener -> listener.accept(existing));
        }
        events.announce(changes.stream()
                .filter(TaskChange::visible)
                .map(this::changeEvent)
                .toList());
        return stored;
    }

    private List<Task> flag(List<TaskChange> changes, String error) {
        List<Task> flagged = changes.stream()
                .map(change -> change.movesSlots() && change.after().status().state() == TaskState.ACTIVE
                        ? change.after().with(change.after().status().withError(error))
                        : change.after())
                .toList();
        try {
            tasks.write(flagged);
        } catch (DatabaseException e) {
            LOG.debug("The flag was not stored; the reconciler finds the drift without it", e);
        }
        return flagged;
    }

    private Event changeEvent(TaskChange change) {
        Task task = change.after();
        String kind = change.before() == null ? "created" : task.deleted() ? "deleted" : "updated";
        ObjectNode payload = Json.object()
                .put("task_id", task.id())
                .put("task_name", task.name())
                .put("change", kind)
                .put("state", task.status().label());
        String metadata = (task.deleted() ? requireNonNull(change.before()) : task)
                .spec()
                .options()
                .metadata();

        return new Event(
                        task.id() + "-v" + task.version(),
                        clock.instant(),
                        Event.TASK_CHANGED,
                        "tasks",
                        "info",
                        payload.toString(),
                        Event.STATUS,
                        task.owner(),
                        task.org())
                .withMetadata(metadata);
    }
}
