package dev.tickhouse.streamtask;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.tickhouse.db.Database;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunStatus;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.stream.StreamSource;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskWarning;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Gatherers;

/**
 * Writes the built-in stream {@code runs}, for the owners who have a task that waits for it. Each row lists the tasks
 * whose runs led to it, which is how a loop is found. Thread-safe.
 */
final class RunStream {
    private static final Duration WARN_EVERY = Duration.ofDays(1);
    private static final String APPEND = """
            INSERT INTO stream_rows (owner, org, stream, received_at, data, run_id, causes)
            WITH {keys:Array(String)} AS ids, {tasks:Array(String)} AS task_ids
            SELECT owner, org, 'runs', assumeNotNull(finished_at), assumeNotNull(%s), id, arrayPushBack(earlier, task_id)
            FROM (SELECT * FROM run_log
                  WHERE scheduled_for >= {slot:DateTime64(3, 'UTC')} AND task_id IN task_ids AND id IN ids AND %s
                    AND id NOT IN (SELECT run_id FROM stream_rows
                                   WHERE owner IN {owners:Array(String)} AND stream = 'runs' AND received_at >= {end:DateTime64(3, 'UTC')})
                  LIMIT 1 BY id) AS r
            ANY LEFT JOIN (SELECT run_id AS id, causes AS earlier FROM stream_claims WHERE task_id IN task_ids AND run_id IN ids) AS c USING id
            ORDER BY version""".formatted(StreamSource.RUN_DATA, StreamSource.RUN_HAS_ROW);
    private static final int RUNS_PER_INSERT = 1_000;

    private final Database database;
    private final EventLog events;
    private final InstantSource clock;
    private final Set<String> owners = ConcurrentHashMap.newKeySet();
    private final Cache<String, Boolean> warned =
            Caffeine.newBuilder().expireAfterWrite(WARN_EVERY).build();

    RunStream(Database database, EventLog events, InstantSource clock) {
        this.database = database;
        this.events = events;
        this.clock = clock;
    }

    /** Call it for each stream task before it can expect a row. */
    void expect(Task task) {
        if (task.spec().on().stream().endsWith(StreamKey.RUNS)
                && task.spec().on().key(task.owner()).builtIn()) {
            owners.add(task.owner());
        }
    }

    /** Adds a row for each of these stored runs that has finished, unless it has one. */
    void append(List<Run> runs) {
        if (!owners.isEmpty()) {
            runs.stream()
                    .filter(run -> owners.contains(run.origin().owner())
                            && run.status().isFinal()
                            && run.status() != RunStatus.SKIPPED)
                    .gather(Gatherers.windowFixed(RUNS_PER_INSERT))
                    .forEach(this::insert);
        }
    }

    /** Tells the owner, once a day and after each edit. */
    void reportLoop(Task task) {
        String key = task.id() + "-" + task.revision();
        if (warned.getIfPresent(key) != null) {
            return;
        }
        String text = task.name() + " is in a loop: one of its own runs led to a run that matches its condition."
                + " It is not woken for such runs. To leave them out, narrow the condition, as with data.task = 'NAME'.";
        events.append(List.of(TaskWarning.of(task, "streams", "loop", text, clock.instant())));
        warned.put(key, true);
    }

    private void insert(List<Run> runs) {
        database.execute(
                APPEND,
                Map.of(
                        "keys", runs.stream().map(Run::id).toList(),
                        "tasks", runs.stream().map(Run::taskId).distinct().toList(),
                        "owners",
                                runs.stream()
                                        .map(run -> run.origin().owner())
                                        .distinct()
                                        .toList(),
                        "slot",
                                Collections.min(runs.stream()
                                        .map(run -> run.fire().scheduledFor())
                                        .toList()),
                        "end",
                                Collections.min(runs.stream()
                                        .map(run -> requireNonNull(run.finishedAt()))
                                        .toList())));
    }
}
