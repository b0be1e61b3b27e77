package dev.tickhouse.task.service;

import dev.tickhouse.access.LimitKind;
import dev.tickhouse.access.OwnerLimits;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.User;
import dev.tickhouse.access.Users;
import dev.tickhouse.config.Config;
import dev.tickhouse.config.Setting;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.store.TaskCache;
import dev.tickhouse.task.store.TaskStore;
import dev.tickhouse.task.store.TaskWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Limits an owner's number of tasks, and how often one may fire. The default limits do not apply to operators. */
public record Quotas(Config config, Users users, TaskStore tasks, OwnerLimits limits, Runnable requireDiskRoom) {
    public static final Setting<Integer> MAX_TASKS = Setting.integer("limits.max_tasks", 10_000, 0, Integer.MAX_VALUE);
    public static final Setting<Duration> MIN_INTERVAL =
            Setting.duration("limits.min_interval", Duration.ofSeconds(1), Duration.ofSeconds(1));

    /** The keys to lock while {@link #requireRoom} is asked and the tasks are stored. */
    Stream<String> keys(List<Task> drafts) {
        return drafts.stream()
                .map(Task::owner)
                .distinct()
                .filter(owner -> maxTasks(owner).isPresent())
                .map(owner -> "quota:" + owner);
    }

    void requireRoom(List<Task> drafts) {
        drafts.stream()
                .collect(Collectors.groupingBy(Task::owner, Collectors.counting()))
                .forEach((owner, added) -> maxTasks(owner).ifPresent(most -> {
                    long held = tasks.count(owner);
                    if (held + added > most) {
                        throw new Refusal(
                                Refusal.Kind.CONFLICT,
                                "%s has %d tasks, and the limit is %d; delete some, or ask an operator to raise max_tasks"
                                        .formatted(owner, held, most));
                    }
                }));
    }

    /** Refuses writes that the disk or their owners' {@code bytes_per_day} have no room for. A pause needs none. */
    void requireSpace(List<TaskWriter.TaskChange> changes) {
        Map<String, Long> bytes = changes.stream()
                .filter(change -> change.before() == null
                        || !change.before().spec().equals(change.after().spec()))
                .map(TaskWriter.TaskChange::after)
                .collect(Collectors.groupingBy(Task::owner, Collectors.summingLong(TaskCache::weigh)));
        if (!bytes.isEmpty()) {
            requireDiskRoom.run();
        }
        for (String owner : bytes.keySet()) {
            if (!limits.hasRoom(owner, LimitKind.BYTES_PER_DAY)) {
                throw limits.refusal(owner, LimitKind.BYTES_PER_DAY);
            }
        }
        bytes.forEach((owner, added) -> limits.charge(owner, LimitKind.BYTES_PER_DAY, added));
    }

    /** The least time between two fires of one task of the owner. */
    public Duration minInterval(String owner) {
        return limit(owner, User.UserLimits::minInterval, MIN_INTERVAL).orElse(Duration.ZERO);
    }

    void requireMinInterval(Task task) {
        Duration shortest = minInterval(task.owner());
        if (shortest.toSeconds() > 1 && task.slots().schedule().shortestGap().compareTo(shortest) < 0) {
            throw Refusal.invalid(
                    "schedule",
                    "fires more often than %s may, which is once in %2$s; try \"@every %2$s\""
                            .formatted(task.owner(), Durations.format(shortest)));
        }
    }

    private Optional<Integer> maxTasks(String owner) {
        return limit(owner, User.UserLimits::maxTasks, MAX_TASKS);
    }

    private <T> Optional<T> limit(String owner, Function<User.UserLimits, @Nullable T> own, Setting<T> general) {
        return users.find(owner)
                .flatMap(user -> Optional.ofNullable(own.apply(user.limits()))
                        .or(() -> user.role() == Role.OPERATOR ? Optional.empty() : Optional.of(config.get(general))));
    }
}
