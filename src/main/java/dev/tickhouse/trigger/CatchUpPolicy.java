package dev.tickhouse.trigger;

import dev.tickhouse.schedule.Stretch;
import dev.tickhouse.task.Policies;
import dev.tickhouse.task.Slots;
import dev.tickhouse.task.Task;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Decides which of a task's due slots run, and which are recorded as missed. Pure. */
final class CatchUpPolicy {
    /** A clock this far behind has missed nothing; it was only slow for a tick or two. */
    private static final Duration SLOW_TICK = Duration.ofSeconds(2);

    /** How late a lone slot may be under {@code missed: skip}, so that a busy moment does not drop it. */
    private static final Duration TOLERANCE = Duration.ofSeconds(5);

    private CatchUpPolicy() {}

    /** Covers every slot from {@code first} that is due at {@code now}, in order. */
    static List<Fire> decide(Task task, Slots slots, Instant first, Instant now) {
        Instant dueThrough = slots.dueThrough(now);
        Instant through = dueThrough.isAfter(first) ? dueThrough : first;
        if (through.equals(first)
                && (first.equals(now) || lateness(task, first, now).compareTo(SLOW_TICK) <= 0)) {
            return List.of(Fire.scheduled(task, first, false));
        }
        Policies policies = task.policies();
        int most = policies.missed() == Policies.Missed.RUN_ALL ? policies.maxCatchUp() : 1;
        // One more than can run, to learn where the missed range ends.
        Stretch due = slots.stretch(first, through, most + (int) SLOW_TICK.toSeconds() + 1);
        List<Instant> latest = due.last();
        int running = (int) Math.min(due.count(), toRun(task, due, first, now));

        List<Fire> fires = new ArrayList<>();
        if (running < due.count()) {
            fires.add(Fire.missed(task, first, latest.get(latest.size() - running - 1), due.count() - running));
        }
        boolean waits = policies.missed() == Policies.Missed.RUN_ALL && running > 1;
        latest.subList(latest.size() - running, latest.size())
                .forEach(slot -> fires.add(Fire.scheduled(task, slot, waits)));
        return fires;
    }

    /** The slots from {@code first} that were due before the edit, have not {@code fired}, and are not kept by it. */
    static Optional<Fire> leftOver(Task task, Task edited, Instant first, Map<String, Fire> fired) {
        Slots slots = task.slots();
        Instant due = slots.dueThrough(edited.updatedAt());
        Instant kept = edited.status().pausedUntil() == null ? edited.status().firstSlot() : null;
        Instant through = kept != null && !kept.isAfter(due) ? kept.minusSeconds(1) : due;
        Instant slot = first;
        while (slot != null && !slot.isAfter(through)) {
            Fire known = fired.get(Fire.idOf(task.id(), slot));
            if (known == null) {
                Stretch left = slots.stretch(slot, through, 1);
                return Optional.of(Fire.missed(task, slot, left.last().getLast(), left.count()));
            }
            slot = slots.after(known.lastSlot());
        }
        return Optional.empty();
    }

    /** How many of the latest slots run. */
    private static long toRun(Task task, Stretch due, Instant first, Instant now) {
        if (lateness(task, first, now).compareTo(SLOW_TICK) <= 0) {
            return due.count();
        }
        Duration late = lateness(task, due.last().getLast(), now);
        return switch (task.policies().missed()) {
            case RUN_ALL -> task.policies().maxCatchUp();
            case RUN_ONCE -> late.compareTo(task.policies().grace()) <= 0 ? 1 : 0;
            case SKIP -> late.compareTo(due.count() == 1 ? TOLERANCE : Duration.ZERO) <= 0 ? 1 : 0;
        };
    }

    private static Duration lateness(Task task, Instant slot, Instant now) {
        return Duration.between(Slots.dueAt(task, slot), now);
    }
}
