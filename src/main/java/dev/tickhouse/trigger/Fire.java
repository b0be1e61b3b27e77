package dev.tickhouse.trigger;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.route.Routes;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.Task;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/**
 * An accepted trigger: a run to start, or a range of missed slots to record.
 *
 * @param id the run's id; its time is always {@code scheduledFor}
 * @param lastSlot the end of a range; otherwise {@code scheduledFor}
 * @param waits queues behind the task's other runs whatever its overlap policy, as catch-ups and backfills do
 * @param input the JSON that a request gave the run, or empty; for slots that are skipped over a limit, the cause
 * @param missed whether its slots are only recorded, and not run
 * @param retryOf the id of the run that this one repeats, or empty
 * @param original the id of the first run in that chain, or empty
 */
public record Fire(
        String id,
        String taskId,
        int scheduleRevision,
        Trigger trigger,
        Instant scheduledFor,
        Instant lastSlot,
        long slotCount,
        boolean waits,
        String input,
        boolean missed,
        String retryOf,
        String original) {

    /** A fire that repeats no run. */
    public Fire(
            String id,
            String taskId,
            int scheduleRevision,
            Trigger trigger,
            Instant scheduledFor,
            Instant lastSlot,
            long slotCount,
            boolean waits,
            String input,
            boolean missed) {
        this(id, taskId, scheduleRevision, trigger, scheduledFor, lastSlot, slotCount, waits, input, missed, "", "");
    }

    /** A manual fire with this one's input, slot and rows. It waits for the task's other runs. */
    public Fire retry(Task task, Instant now) {
        Instant at = now.truncatedTo(ChronoUnit.MILLIS);
        return new Fire(
                Ulid.next(at),
                taskId,
                task.status().scheduleRevision(),
                Trigger.MANUAL,
                at,
                at,
                1,
                true,
                missed ? "" : input,
                false,
                id,
                original.isEmpty() ? id : original);
    }

    /** The slot that its work is for. */
    public Instant originalSlot() {
        return original.isEmpty() ? scheduledFor : Ulid.time(original);
    }

    /**
     * A slot's run has this id however often the slot is triggered: the slot's time, and the 80 bits that make the task's id
     * unique. So the fires of one second sort as their tasks do, which keeps a burst in order all along the path.
     */
    public static String idOf(String taskId, Instant slot) {
        return Ulid.at(slot, taskId);
    }

    public static Fire scheduled(Task task, Instant slot, boolean waits) {
        return single(idOf(task.id(), slot), task, Trigger.SCHEDULED, slot, waits);
    }

    /** The fire of a task that rows woke for {@code slot}. However late it is, it runs. */
    static Fire woken(Task task, Instant slot) {
        return single(idOf(task.id(), slot), task, Trigger.STREAM, slot, false);
    }

    static Fire missed(Task task, Instant first, Instant last, long count) {
        int revision = task.status().scheduleRevision();
        return new Fire(
                idOf(task.id(), first), task.id(), revision, Trigger.SCHEDULED, first, last, count, false, "", true);
    }

    public static Fire manual(Task task, Instant now) {
        Instant at = now.truncatedTo(ChronoUnit.MILLIS);
        return single(Ulid.next(at), task, Trigger.MANUAL, at, false);
    }

    /**
     * Has an id of its own, because the slot's id may belong to the record that it was missed. The id depends on how
     * many runs the slot has had, so two requests at once give one run, and a backfill that failed can be asked for again.
     */
    public static Fire backfill(Task task, Instant slot, long earlierRuns) {
        return single(Ulid.derive(slot, task.id() + "/backfill/" + earlierRuns), task, Trigger.BACKFILL, slot, true);
    }

    /** A manual fire whose id is the same for the same {@code key} and time, so that a repeated request gives one run. */
    public static Fire manual(Task task, Instant at, String key, String input) {
        return single(Ulid.derive(at, task.id() + "/manual/" + key), task, Trigger.MANUAL, at, false)
                .with(Trigger.MANUAL, input);
    }

    /**
     * What the task's route is called with for this fire. The input's {@code prompt} replaces the task's. The rest follows
     * the prompt as data or, if the route takes no prompt, replaces fields of the config. Steps refer to it instead.
     */
    public ObjectNode arguments(Task task) {
        ObjectNode arguments = task.spec().arguments();
        if (input.isEmpty() || task.spec().routeId().equals(Routes.STEPS)) {
            return arguments;
        }
        JsonNode given = Json.parse(input);
        if (given instanceof ObjectNode fields) {
            if (!arguments.path("prompt").isTextual()) {
                return arguments.setAll(fields);
            }
            if (fields.path("prompt").isTextual()) {
                arguments.set("prompt", fields.remove("prompt"));
            }
            if (fields.isEmpty()) {
                return arguments;
            }
        }
        String text = given.isTextual() ? given.asText() : given.toString();
        return arguments.put(
                "prompt", arguments.has("prompt") ? arguments.path("prompt").asText() + "\n\nInput:\n" + text : text);
    }

    Fire overLimit(String cause) {
        return new Fire(id, taskId, scheduleRevision, trigger, scheduledFor, lastSlot, slotCount, false, cause, true);
    }

    /** Whether this is a slot of a schedule that the task no longer has. */
    public boolean staleFor(Task task) {
        return trigger.automatic() && scheduleRevision != task.status().scheduleRevision();
    }

    Fire with(Trigger cause, String arguments) {
        return new Fire(
                id, taskId, scheduleRevision, cause, scheduledFor, lastSlot, slotCount, waits, arguments, missed);
    }

    private static Fire single(String id, Task task, Trigger trigger, Instant slot, boolean waits) {
        return new Fire(id, task.id(), task.status().scheduleRevision(), trigger, slot, slot, 1, waits, "", false);
    }
}
