package dev.tickhouse.task;

import dev.tickhouse.support.Fields;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.trigger.Fire;
import dev.tickhouse.trigger.Trigger;
import java.time.Instant;

/** Tasks for tests that need no database. */
public final class SampleTasks {
    /** When every sample task was created. */
    public static final Instant T0 = Instant.parse("2030-01-07T00:00:00Z");

    private SampleTasks() {}

    /** {@code policies} are fields of a task in single-quoted JSON. */
    public static Task task(String schedule, String policies, Object... values) {
        return Lifecycle.create("ada", "", spec(schedule, policies, values), true, T0);
    }

    /** An hourly task of {@code owner} that calls {@code routeId}. */
    public static Task calling(String owner, String routeId, String prompt, String policies) {
        TaskSpec spec = new TaskSpec(
                "user_sample",
                "Sample",
                "",
                "1h",
                "UTC",
                routeId,
                prompt,
                "",
                spec("1h", policies).policies(),
                TaskOptions.DEFAULT,
                TaskQuery.NONE,
                TaskStream.NONE);
        return Lifecycle.create(owner, "", spec, true, T0);
    }

    public static Task deleted(Task task) {
        return Lifecycle.delete(task, T0);
    }

    public static Instant at(long secondsAfterCreation) {
        return T0.plusSeconds(secondsAfterCreation);
    }

    public static Fire slot(Task task, Instant slot) {
        return new Fire(
                Fire.idOf(task.id(), slot),
                task.id(),
                task.status().scheduleRevision(),
                Trigger.SCHEDULED,
                slot,
                slot,
                1,
                false,
                "",
                false);
    }

    static TaskSpec spec(String schedule, String policies, Object... values) {
        Policies read = PolicyJson.patch(Policies.DEFAULT, Fields.of(ApiClient.json(policies, values), "{}"));
        return new TaskSpec(
                "user_sample",
                "Sample",
                "",
                schedule,
                "UTC",
                "remind",
                "Hello",
                "",
                read,
                TaskOptions.DEFAULT,
                TaskQuery.NONE,
                TaskStream.NONE);
    }
}
