package dev.tickhouse.trigger;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.tickhouse.access.LimitKind;
import dev.tickhouse.access.OwnerLimits;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.task.NextSlot;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskWarning;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Holds each owner's fires to their {@code fires_per_minute} and {@code bytes_per_day}. Past one, a request is refused,
 * and a slot is recorded as skipped. Thread-safe.
 */
public final class FireLimiter {
    /** About what a fire's rows take on disk, without its texts. */
    private static final int BYTES_PER_FIRE = 200;

    /** A task that is over a limit is next looked at after this long, so that its skips cost little too. */
    private static final Duration POSTPONED_BY = Duration.ofSeconds(10);

    private final OwnerLimits limits;
    private final EventLog events;
    private final Cache<String, Boolean> warned =
            Caffeine.newBuilder().expireAfterWrite(Duration.ofDays(1)).build();

    public FireLimiter(OwnerLimits limits, EventLog events) {
        this.limits = limits;
        this.events = events;
    }

    /** The plan itself if its owner has room, and otherwise one that skips its slots. */
    FirePlan apply(FirePlan plan) {
        Task task = plan.task();
        int runs = plan.fires().size() - (plan.fires().getFirst().missed() ? 1 : 0);
        LimitKind passed = runs == 0 ? null : take(task, runs, 0);
        if (passed == null) {
            return plan;
        }
        String cause = limits.refusal(task.owner(), passed).getMessage();
        Instant now = plan.request().now();
        warnOnce(task, passed, cause, now);
        NextSlot next = plan.next();
        Instant due = next.dueAt();
        return new FirePlan(
                plan.row(),
                plan.request(),
                task,
                plan.fires().stream().map(fire -> fire.overLimit(cause)).toList(),
                due == null || due.isAfter(now.plus(POSTPONED_BY))
                        ? next
                        : new NextSlot(task.id(), next.scheduleRevision(), next.slot(), now.plus(POSTPONED_BY)));
    }

    /** For fires on request. */
    void require(Task task, List<Fire> fires) {
        LimitKind passed = fires.isEmpty()
                ? null
                : take(task, fires.size(), fires.getFirst().input().length());
        if (passed != null) {
            throw limits.refusal(task.owner(), passed);
        }
    }

    /** Null if there was room. The prompt counts at once, since a run stores it as its output or in its thread. */
    private @Nullable LimitKind take(Task task, int fires, int inputLength) {
        if (!limits.hasRoom(task.owner(), LimitKind.BYTES_PER_DAY)) {
            return LimitKind.BYTES_PER_DAY;
        }
        if (!limits.tryTake(task.owner(), LimitKind.FIRES_PER_MINUTE, fires)) {
            return LimitKind.FIRES_PER_MINUTE;
        }
        long texts = task.spec().prompt().length()
                + 3L * (inputLength + task.spec().options().metadata().length());
        limits.charge(task.owner(), LimitKind.BYTES_PER_DAY, fires * (BYTES_PER_FIRE + texts));
        return null;
    }

    private void warnOnce(Task task, LimitKind passed, String cause, Instant now) {
        if (warned.asMap().putIfAbsent(passed + task.owner(), true) == null) {
            String text = "Slots of %s, and maybe of other tasks, are being skipped: %s.".formatted(task.name(), cause);
            events.announce(List.of(TaskWarning.of(task, "limits", passed.wire(), text, now)));
        }
    }
}
