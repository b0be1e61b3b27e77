package dev.tickhouse.trigger;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.NextSlot;
import dev.tickhouse.task.Slots;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.store.ScheduleStore;
import dev.tickhouse.task.store.TaskStore;
import dev.tickhouse.trigger.FireLog.FireMessage;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Accepts triggers, each slot once.
 *
 * <p>The clock moves a task on only after this class has answered, so any failure on the way makes it send the same
 * slot again. Looking for a slot's message and writing it happen under this object's lock, and a batch is one insert.
 */
public final class TriggerService {
    private final TaskStore tasks;
    private final ScheduleStore schedule;
    private final FireLog log;
    private final TriggerAudit audit;
    private final InstantSource clock;
    private final FireLimiter limiter;
    private final BiConsumer<List<String>, Instant> endPauses;
    /** Lets one request at a time wait for this object's lock, so that many together cannot keep the clock from it. */
    private final ReentrantLock requests = new ReentrantLock(true);

    private volatile boolean open = true;

    /** {@code endPauses} gets the ids of the tasks whose pause is over, and the database's time. */
    public TriggerService(
            TaskStore tasks,
            ScheduleStore schedule,
            FireLog log,
            TriggerAudit audit,
            FireLimiter limiter,
            BiConsumer<List<String>, Instant> endPauses,
            InstantSource clock) {
        this.limiter = limiter;
        this.endPauses = endPauses;
        this.tasks = tasks;
        this.schedule = schedule;
        this.log = log;
        this.audit = audit;
        this.clock = clock;
    }

    /** Answers the clock's rows, in their order. A row that makes no sense is answered with nothing, and harms no other. */
    public List<TriggerResponse> accept(List<TriggerRequest> rows) {
        // The rows of a query still get through, for the runs that are draining.
        if (rows.stream().anyMatch(row -> !row.taskId().isEmpty())) {
            requireOpen();
        }
        FirePlanner planned = FirePlanner.of(rows, tasks);
        List<TriggerRequest> ended = planned.endedPauses();
        if (!ended.isEmpty()) {
            endPauses.accept(
                    ended.stream().map(TriggerRequest::taskId).toList(),
                    ended.getFirst().now());
        }
        if (!planned.hasMissedSlots()) {
            return storeAndRespond(rows.size(), planned);
        }
        // A concurrent edit may put its first slot inside a missed range, where no id shows that it has an outcome.
        return tasks.locked(
                rows.stream().map(TriggerRequest::taskId).toList(),
                () -> storeAndRespond(rows.size(), FirePlanner.of(rows, tasks)));
    }

    /**
     * Records as missed the slots that were due before an edit and that the clock has not fired. It never will, because
     * the edit replaces the task's row in {@code schedule}. A one-shot and an {@code @after} keep their turn anyway.
     */
    public void recordSlotsLostTo(Task task, Task edited) {
        NextSlot row = schedule.read(List.of(task.id())).get(task.id());
        Instant first = row != null && row.scheduleRevision() == task.status().scheduleRevision() ? row.slot() : null;
        if (first == null || !task.recurs() || Slots.dueAt(task, first).isAfter(edited.updatedAt())) {
            return;
        }
        synchronized (this) {
            CatchUpPolicy.leftOver(task, edited, first, log.since(List.of(task.id()), first))
                    .ifPresent(fire -> log.append(List.of(new FireMessage(fire, task, "", "clock", clock.instant()))));
        }
    }

    /**
     * Fires one task on request, with {@code prompt} in place of its own if given. With a {@code slot} the fire is that
     * slot's, and asking again changes nothing.
     */
    public Fire acceptOne(Task task, @Nullable Instant slot, @Nullable String prompt, boolean manual) {
        Fire plain = slot == null ? Fire.manual(task, clock.instant()) : Fire.scheduled(task, slot, false);
        boolean ownPrompt = prompt == null || prompt.equals(task.spec().prompt());
        Fire fire = plain.with(
                manual ? Trigger.MANUAL : plain.trigger(),
                ownPrompt ? "" : Json.object().put("prompt", prompt).toString());
        submit(task, Objects.requireNonNullElse(prompt, task.spec().prompt()), () -> List.of(fire));
        return fire;
    }

    /** Stores those of the fires that are new, and returns them. No other fire is accepted while they are chosen. */
    @CanIgnoreReturnValue
    public List<Fire> submit(Task task, String content, Supplier<List<Fire>> choose) {
        requests.lock();
        try {
            return storeChosen(task, content, choose);
        } finally {
            requests.unlock();
        }
    }

    private synchronized List<Fire> storeChosen(Task task, String content, Supplier<List<Fire>> choose) {
        requireOpen();
        List<Fire> fires = choose.get();
        Set<String> stored = log.storedAmong(fires);
        List<Fire> fresh =
                fires.stream().filter(fire -> !stored.contains(fire.id())).toList();
        limiter.require(task, fresh);
        Instant now = clock.instant();
        List<FireMessage> messages = fresh.stream()
                .map(fire -> new FireMessage(fire, task, content, "api", now))
                .toList();
        log.append(messages);
        audit.append(messages);
        return fresh;
    }

    /** How many fires each of the task's slots in a range has had, whether or not the executor has read them. */
    public Map<Instant, Long> fired(Task task, Instant from, Instant through) {
        return log.countBySlot(task.id(), from, through);
    }

    /** Waits for the triggers in progress, and learns what other servers have stored. For a change of partitions. */
    public synchronized void resync() {
        log.resync();
    }

    /** Returns once the triggers in progress are stored. It asks nothing of the database. */
    public synchronized void awaitIdle() {}

    /** Refuses triggers from now on. Their slots stay due, and meet the {@code missed} policy at the next start. */
    public void close() {
        open = false;
    }

    private List<TriggerResponse> storeAndRespond(int rows, FirePlanner planned) {
        planned.plans().replaceAll(limiter::apply);
        Set<String> audited = store(planned.plans());
        List<TriggerResponse> responses = new ArrayList<>(Collections.nCopies(rows, TriggerResponse.NOTHING));
        for (FirePlan plan : planned.plans()) {
            List<Fire> unaudited = audited.isEmpty()
                    ? plan.fires()
                    : plan.fires().stream()
                            .filter(fire -> !audited.contains(fire.id()))
                            .toList();
            if (unaudited.isEmpty()) {
                // The clock will append nothing, so nothing else would move the task on.
                planned.corrections().add(plan.next());
            }
            responses.set(
                    plan.row(),
                    new TriggerResponse(
                            plan.task().name(),
                            plan.task().owner(),
                            LongPrompts.stored(plan.task().spec().prompt()),
                            unaudited,
                            plan.next()));
        }
        schedule.write(planned.corrections());
        return responses;
    }

    /** Writes the new fires, amends the plans of replayed rows, and returns the ids that are in the audit already. */
    private synchronized Set<String> store(List<FirePlan> plans) {
        List<Fire> fires = new ArrayList<>(plans.size());
        plans.forEach(plan -> plan.fires().forEach(fires::add));
        Set<String> stored = log.storedAmong(fires);
        Map<String, Fire> earlier = stored.isEmpty() ? Map.of() : replay(plans, stored);
        Instant now = clock.instant();
        List<FireMessage> fresh = new ArrayList<>(plans.size());
        for (FirePlan plan : plans) {
            for (Fire fire : plan.fires()) {
                if (!earlier.containsKey(fire.id())) {
                    fresh.add(new FireMessage(
                            fire, plan.task(), plan.task().spec().prompt(), "clock", now));
                }
            }
        }
        Set<String> audited = audit.audited(List.copyOf(earlier.values()));
        log.append(fresh);
        return audited;
    }

    /** Amends each plan that has a stored fire, and returns the earlier fires of those tasks by id. */
    private Map<String, Fire> replay(List<FirePlan> plans, Set<String> stored) {
        Predicate<FirePlan> replayed = plan -> plan.fires().stream().anyMatch(fire -> stored.contains(fire.id()));
        List<FirePlan> replays = plans.stream().filter(replayed).toList();
        Map<String, Fire> earlier = log.since(
                replays.stream().map(plan -> plan.task().id()).toList(),
                Collections.min(
                        replays.stream().map(plan -> plan.request().slot()).toList()));
        plans.replaceAll(plan -> replayed.test(plan) ? plan.replayed(earlier) : plan);
        return earlier;
    }

    private void requireOpen() {
        if (!open) {
            throw new Refusal(Refusal.Kind.UNAVAILABLE, "the server is stopping");
        }
    }
}
