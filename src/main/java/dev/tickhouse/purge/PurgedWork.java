package dev.tickhouse.purge;

import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.run.executor.RunExecutors;
import dev.tickhouse.stream.StreamService;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.Lifecycle;
import dev.tickhouse.task.reconcile.ClockView;
import dev.tickhouse.task.store.TaskParts;
import dev.tickhouse.task.store.TaskWriter;
import dev.tickhouse.trigger.TriggerService;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Gatherers;

/** Ends the work of those who are purged, so that it writes no more. It runs on the server that holds their partition. */
public record PurgedWork(
        Database database,
        TaskParts parts,
        ClockView clockView,
        TriggerService triggers,
        RunExecutors executors,
        StreamService streams) {
    private static final int TASKS_PER_WRITE = 2_000;
    private static final Duration EXECUTOR_TIMEOUT = Duration.ofSeconds(10);

    /** Deletes the users' tasks and streams, and returns the ids of all their tasks, those deleted before too. */
    List<String> deleteAllOf(List<String> users) {
        List<String> ids = database.queryByKeys(
                "SELECT DISTINCT id FROM task_definitions WHERE owner IN {keys:Array(String)}",
                users,
                Map.of(),
                RowReader::string);
        ids.stream()
                .gather(Gatherers.windowFixed(TASKS_PER_WRITE))
                .forEach(group -> parts.tasks().locked(group, () -> {
                    Instant now = parts.clock().instant().truncatedTo(ChronoUnit.MILLIS);
                    return parts.writer()
                            .write(parts.tasks().getAll(group).values().stream()
                                    .filter(task -> !task.deleted())
                                    .map(task -> new TaskWriter.TaskChange(task, Lifecycle.delete(task, now)))
                                    .toList());
                }));
        users.forEach(streams::closeAllOf);
        return ids;
    }

    /** Waits for the fires under way, and for the executors to store the end of the deleted tasks' runs. */
    void awaitWrites(List<Purge> purges) {
        clockView.awaitTick();
        triggers.awaitIdle();
        purges.stream()
                .map(purge -> Partitions.ofOwner(purge.owner()))
                .distinct()
                .forEach(partition -> Threads.await(executors
                        .of(partition)
                        .ask(_ -> true)
                        .completeOnTimeout(false, EXECUTOR_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)));
    }

    /** Drops what has been erased from the caches. */
    void forget(List<String> taskIds) {
        parts.tasks().forget(taskIds);
        streams.reload();
    }
}
