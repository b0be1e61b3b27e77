package dev.tickhouse.task;

import dev.tickhouse.access.Caller;
import dev.tickhouse.schedule.After;
import dev.tickhouse.schedule.Cron;
import dev.tickhouse.schedule.Every;
import java.time.Instant;

/**
 * A task as it is stored.
 *
 * @param owner empty for a system task
 * @param revision rises with every edit
 * @param version rises with every write, so that the latest row wins
 */
public record Task(
        String id,
        String owner,
        String org,
        TaskSpec spec,
        TaskStatus status,
        Tally tally,
        int revision,
        long version,
        Instant createdAt,
        Instant updatedAt) {
    /**
     * What finished runs have added up to.
     *
     * @param failures consecutive failed scheduled runs
     * @param runCount scheduled runs counted toward {@code max_runs}
     * @param settledVersion the last run row counted, so that none is counted again after a crash
     */
    public record Tally(int failures, int runCount, long settledVersion) {
        static final Tally NONE = new Tally(0, 0, 0);
    }

    public String name() {
        return spec.name();
    }

    /** Whether a route or a setting declares it. No user's task can have such a name. */
    public boolean system() {
        return name().startsWith(TaskNames.SYSTEM_PREFIX);
    }

    public Policies policies() {
        return spec.policies();
    }

    public String sessionId() {
        return sessionId(spec.name());
    }

    public static String sessionId(String taskName) {
        return "global_task_".concat(taskName);
    }

    /** Whether {@code max_runs} is reached, with {@code more} runs on top of those counted. */
    public boolean hasSpent(int more) {
        return policies().maxRuns() > 0 && tally.runCount() + more >= policies().maxRuns();
    }

    /** Whether its next slot counts from the end of its last run. */
    public boolean followsRuns() {
        try {
            return slots().schedule() instanceof After;
        } catch (IllegalArgumentException unreadable) {
            return false;
        }
    }

    /** Whether it has a readable schedule of fixed, repeating slots. */
    public boolean recurs() {
        try {
            return slots().schedule() instanceof Cron || slots().schedule() instanceof Every;
        } catch (IllegalArgumentException unreadable) {
            return false;
        }
    }

    public boolean external() {
        return spec.options().executor() == TaskOptions.ExecutorKind.EXTERNAL;
    }

    public boolean withinReachOf(Caller caller) {
        return caller.reaches(owner, org) && name().startsWith(caller.namespace());
    }

    public boolean wantsView() {
        return spec.query().present() && status.state() == TaskState.ACTIVE;
    }

    /** Changes with each edit, and never comes back, even for another task of the same name. */
    public String etag() {
        return "\"" + id + "-" + revision + "\"";
    }

    public boolean deleted() {
        return status.state() == TaskState.DELETED;
    }

    /** Throws {@link IllegalArgumentException} if the stored schedule cannot be read. */
    public Slots slots() {
        return new Slots(this);
    }

    public Task with(TaskStatus next) {
        return new Task(id, owner, org, spec, next, tally, revision, version + 1, createdAt, updatedAt);
    }

    public Task with(Tally next) {
        return new Task(id, owner, org, spec, status, next, revision, version + 1, createdAt, updatedAt);
    }

    Task edited(TaskSpec next, Instant now) {
        return new Task(id, owner, org, next, status, tally, revision + 1, version + 1, createdAt, now);
    }
}
