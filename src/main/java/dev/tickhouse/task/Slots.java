package dev.tickhouse.task;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.tickhouse.schedule.After;
import dev.tickhouse.schedule.Cron;
import dev.tickhouse.schedule.Every;
import dev.tickhouse.schedule.Schedule;
import dev.tickhouse.schedule.Schedules;
import dev.tickhouse.schedule.Stretch;
import dev.tickhouse.schedule.Unscheduled;
import dev.tickhouse.support.Secrets;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A task's slots: its schedule, within its start and end, and when each is due. Pure. */
public final class Slots {
    private record ScheduleKey(String schedule, String timezone) {}

    /** Tasks that fire together mostly have one schedule, and this is much faster to ask than the cache. */
    private static volatile Map.@Nullable Entry<ScheduleKey, Schedule> latest;

    private static final LoadingCache<ScheduleKey, Schedule> PARSED = Caffeine.newBuilder()
            .maximumSize(10_000)
            .executor(Runnable::run)
            .build(source -> Schedules.restore(source.schedule(), Schedules.zone(source.timezone())));

    private final Task task;
    private final Schedule schedule;
    private final Instant anchor;

    Slots(Task task) {
        this.task = task;
        this.schedule = task.spec().wakesOnRows()
                ? new Unscheduled()
                : parse(task.spec().schedule(), task.spec().timezone());
        Instant startAt = task.policies().startAt();
        // An interval with a start has its first slot at that start.
        this.anchor = startAt != null && schedule instanceof Every every
                ? startAt.minus(every.interval())
                : Objects.requireNonNullElse(
                        task.status().anchor(),
                        Instant.ofEpochSecond(task.createdAt().getEpochSecond()));
    }

    private static Schedule parse(String text, String timezone) {
        Map.Entry<ScheduleKey, Schedule> known = latest;
        if (known == null
                || !known.getKey().schedule().equals(text)
                || !known.getKey().timezone().equals(timezone)) {
            ScheduleKey key = new ScheduleKey(text, timezone);
            known = Map.entry(key, PARSED.get(key));
            latest = known;
        }
        return known.getValue();
    }

    public Schedule schedule() {
        return schedule;
    }

    /** The slot that follows {@code time}. An {@code @after} has none until a run has ended. */
    public @Nullable Instant after(Instant time) {
        if (schedule instanceof After) {
            return null;
        }
        Instant startAt = task.policies().startAt();
        Instant from = startAt == null || time.isAfter(startAt.minusSeconds(1)) ? time : startAt.minusSeconds(1);
        return withinEnd(schedule.next(from, anchor));
    }

    /** An {@code @after}'s slot for a last run that ended at {@code end}: never early, and never in the past. */
    public @Nullable Instant afterRun(After after, Instant end, Instant now) {
        Instant earliest = Collections.max(List.of(
                end.plus(after.interval()),
                now,
                Objects.requireNonNullElse(task.policies().startAt(), now)));
        return withinEnd(earliest.plusNanos(999_999_999).truncatedTo(ChronoUnit.SECONDS));
    }

    /** The slots of a range that may lie before the task's start or its creation; at most {@code limit}. */
    public List<Instant> between(Instant from, Instant through, int limit) {
        Instant phase = anchor;
        if (schedule instanceof Every every && !anchor.isBefore(from)) {
            long steps = Duration.between(from, anchor).dividedBy(every.interval()) + 1;
            phase = anchor.minus(every.interval().multipliedBy(steps));
        }
        return schedule.upcoming(from.minusNanos(1), phase, limit).stream()
                .filter(slot -> !slot.isAfter(through))
                .toList();
    }

    /** As {@link Schedule#stretch}. {@code first} counts even if new zone rules have taken it off the schedule. */
    public Stretch stretch(Instant first, Instant through, int keepLast) {
        Stretch found = schedule.stretch(first, through, keepLast);
        if (!(schedule instanceof Cron) || first.equals(schedule.next(first.minusSeconds(1), anchor))) {
            return found;
        }
        List<Instant> last = Stream.concat(
                        Stream.of(first).limit(found.count() < keepLast ? 1 : 0), found.last().stream())
                .toList();
        return new Stretch(found.count() + 1, last);
    }

    /** The slot before {@code slot}, or {@code slot} itself if the ten years before it have none. */
    public Instant before(Instant slot) {
        Instant last = slot.minusSeconds(1);
        for (Duration reach = Duration.ofSeconds(1); reach.toDays() < 3_650; reach = reach.multipliedBy(2)) {
            List<Instant> first = between(slot.minus(reach), last, 1);
            if (!first.isEmpty()) {
                return schedule.stretch(first.getFirst(), last, 1).last().getLast();
            }
        }
        return slot;
    }

    /** {@code first} and the slots after it, as they will be due. */
    public List<Instant> upcoming(@Nullable Instant first, int count) {
        int maxRuns = task.policies().maxRuns();
        int left = maxRuns == 0 ? count : Math.min(count, maxRuns - task.tally().runCount());
        return Stream.iterate(Optional.ofNullable(first), Optional::isPresent, slot -> slot.map(this::after))
                .limit(Math.max(0, left))
                .map(slot -> dueAt(task, slot.orElseThrow()))
                .toList();
    }

    /** The latest slot time that is due at {@code now}. */
    public Instant dueThrough(Instant now) {
        Instant through = now.minusSeconds(jitter(task));
        Instant endAt = task.policies().endAt();
        return endAt != null && endAt.isBefore(through) ? endAt : through;
    }

    /** When a slot fires. The delay is the same for every slot of a task, and spread evenly over tasks. */
    public static Instant dueAt(Task task, Instant slot) {
        return slot.plusSeconds(jitter(task));
    }

    public @Nullable Instant withinEnd(@Nullable Instant slot) {
        Instant endAt = task.policies().endAt();
        return slot != null && endAt != null && slot.isAfter(endAt) ? null : slot;
    }

    /** In seconds. */
    private static long jitter(Task task) {
        Duration range = task.policies().jitter();
        if (range.isZero()) {
            return 0;
        }
        long hash = ByteBuffer.wrap(Secrets.sha256(task.id())).getLong();
        return Math.floorMod(hash, range.toSeconds() + 1);
    }
}
