package dev.tickhouse.trigger;

import dev.tickhouse.task.NextSlot;
import dev.tickhouse.task.Slots;
import dev.tickhouse.task.Task;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The fires and the next slot for one due row.
 *
 * @param row its place in the block
 * @param fires those that cover its slots
 */
record FirePlan(int row, TriggerRequest request, Task task, List<Fire> fires, NextSlot next) {
    /** Throws {@link IllegalArgumentException} if the task's schedule cannot be read. */
    static FirePlan of(int row, TriggerRequest request, Task task) {
        Slots slots = task.slots();
        return of(
                row,
                request,
                task,
                slots,
                task.spec().wakesOnRows()
                        ? List.of(Fire.woken(task, request.slot()))
                        : CatchUpPolicy.decide(task, slots, request.slot(), request.now()));
    }

    /** Keeps what was decided {@code earlier}, and decides only the slots that have come due since. */
    FirePlan replayed(Map<String, Fire> earlier) {
        Slots slots = task.slots();
        List<Fire> kept = new ArrayList<>();
        Instant through = fires.getLast().lastSlot();
        Instant slot = request.slot();
        while (slot != null && !slot.isAfter(through)) {
            Fire known = earlier.get(Fire.idOf(task.id(), slot));
            if (known == null) {
                kept.addAll(CatchUpPolicy.decide(task, slots, slot, request.now()));
                break;
            }
            kept.add(known);
            slot = slots.after(known.lastSlot());
        }
        return of(row, request, task, slots, kept);
    }

    private static FirePlan of(int row, TriggerRequest request, Task task, Slots slots, List<Fire> fires) {
        Instant last = fires.getLast().lastSlot();
        return new FirePlan(
                row,
                request,
                task,
                fires,
                task.spec().wakesOnRows() ? NextSlot.waiting(task, last) : NextSlot.of(task, slots.after(last)));
    }
}
