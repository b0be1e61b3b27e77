package dev.tickhouse.run;

import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.db.Cursor;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.db.Retry;
import dev.tickhouse.event.Event;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.task.Options;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskParts;
import dev.tickhouse.task.TaskWriter;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stores each round of the executor: the runs, which is the commit, then their events, then their effect on their
 * tasks. It waits for the database however long that takes, and after a crash it redoes the later steps from the runs.
 */
public final class Journal {
    private static final Logger LOG = LoggerFactory.getLogger(Journal.class);
    private static final String CURSOR = "executor.cursor";
    private static final String SETTLED = "executor.settled_version";
    private static final int REPLAY_PAGE = 20_000;

    private final RunStore runs;
    private final EventLog events;
    private final TaskParts parts;
    private final Checkpoints checkpoints;
    private final Retry retry = new Retry("store runs");
    private final List<Consumer<List<Run>>> listeners = new CopyOnWriteArrayList<>();
    private long version;

    public Journal(RunStore runs, EventLog events, TaskParts parts, Checkpoints checkpoints) {
        this.runs = runs;
        this.events = events;
        this.parts = parts;
        this.checkpoints = checkpoints;
    }

    /** {@code listener} hears of the runs of each stored round, on the executor's thread. It must not block. */
    public void onStored(Consumer<List<Run>> listener) {
        listeners.add(listener);
    }

    /** Finishes what the last process began, and gives the message up to which every fire has its run. */
    Cursor recover(Set<String> busy) {
        long settled =
                retry.get(() -> checkpoints.get(SETTLED)).map(Long::parseLong).orElse(0L);
        // The time keeps versions rising even when the newest rows have been erased with their task.
        long now = ChronoUnit.MICROS.between(Instant.EPOCH, parts.clock().instant());
        version = Math.max(Math.max(settled, now), retry.get(runs::lastVersion));
        for (List<Recorded> page = finishedAfter(settled);
                !page.isEmpty();
                page = finishedAfter(page.getLast().version())) {
            List<Event> owed = new ArrayList<>();
            Function<Run, Options> options = optionsOf(page.stream().map(Recorded::run));
            for (Recorded row : page) {
                if (row.run().attempt() > 0) {
                    owed.add(RunEvents.started(row.run()));
                }
                RunEvents.addFor(row.run(), options.apply(row.run()), owed);
            }
            retry.run(() -> events.appendMissing(owed));
            settle(page, busy::contains);
        }
        return retry.get(() -> checkpoints.get(CURSOR)).map(Cursor::parse).orElse(Cursor.START);
    }

    /** Of a run's several states in one round, only the last needs a row. */
    void commit(List<Run> round, Predicate<String> busy) {
        if (round.isEmpty()) {
            return;
        }
        Map<String, Recorded> latest = LinkedHashMap.newLinkedHashMap(round.size());
        List<Event> news = new ArrayList<>();
        Function<Run, Options> options = optionsOf(round.stream());
        for (Run run : round) {
            latest.remove(run.id());
            latest.put(run.id(), new Recorded(run, ++version));
            RunEvents.addFor(run, options.apply(run), news);
        }
        retry.run(() -> runs.write(latest.values()));
        try {
            events.append(news);
        } catch (DatabaseException unknownOutcome) {
            retry.run(() -> events.appendMissing(news));
        }
        settle(
                latest.values().stream()
                        .filter(row -> row.run().status().isFinal())
                        .toList(),
                busy);

        List<Run> stored = latest.values().stream().map(Recorded::run).toList();
        stored.stream()
                .filter(run -> run.status().isFailure())
                .forEach(run -> LOG.warn(
                        "Run {} of {} failed: {}", run.id(), run.origin().taskName(), Settlement.cause(run)));
        listeners.forEach(listener -> listener.accept(stored));
    }

    /** Only shortens the next recovery, so a failure does not matter. */
    void checkpoint(Cursor handled) {
        try {
            checkpoints.put(Map.of(CURSOR, handled.toString(), SETTLED, String.valueOf(version)));
        } catch (DatabaseException e) {
            LOG.debug("The executor's checkpoint was not stored", e);
        }
    }

    Optional<String> obstacle() {
        return retry.obstacle();
    }

    /** Where the results of those runs go that have ended. */
    private Function<Run, Options> optionsOf(Stream<Run> all) {
        List<String> ids =
                all.filter(run -> run.status().isFinal()).map(Run::taskId).toList();
        Map<String, Task> tasks = retry.get(() -> parts.tasks().getAll(ids));
        return run -> {
            Task task = tasks.get(run.taskId());
            return task == null ? Options.DEFAULT : task.spec().options();
        };
    }

    private List<Recorded> finishedAfter(long settled) {
        return retry.get(() -> runs.finishedAfter(settled, REPLAY_PAGE));
    }

    private void settle(List<Recorded> finished, Predicate<String> busy) {
        retry.run(() -> {
            // Most runs change nothing in their task, and those need no lock.
            Set<String> affected = changes(finished, busy, new ArrayList<>()).keySet();
            if (affected.isEmpty()) {
                return;
            }
            List<Recorded> rows = finished.stream()
                    .filter(row -> affected.contains(row.run().taskId()))
                    .toList();
            parts.tasks().locked(affected, () -> {
                List<Event> notices = new ArrayList<>();
                List<TaskWriter.Change> changes =
                        List.copyOf(changes(rows, busy, notices).values());
                // Before the tasks, whose write is what marks the runs as settled.
                events.appendMissing(notices);
                return parts.writer().write(changes);
            });
        });
    }

    private Map<String, TaskWriter.Change> changes(
            List<Recorded> finished, Predicate<String> busy, List<Event> notices) {
        Map<String, Task> tasks = parts.tasks()
                .getAll(finished.stream().map(row -> row.run().taskId()).toList());
        Map<String, TaskWriter.Change> changes = new HashMap<>();
        Instant now = parts.clock().instant();
        for (Recorded row : finished) {
            Task stored = tasks.get(row.run().taskId());
            if (stored != null) {
                TaskWriter.Change earlier = changes.get(stored.id());
                Task task = earlier == null ? stored : earlier.after();
                Settlement.Result result = Settlement.settle(task, row, !busy.test(task.id()), now);
                if (result.task().version() != task.version()) {
                    changes.put(task.id(), new TaskWriter.Change(stored, result.task()));
                    notices.addAll(result.notices());
                }
            }
        }
        return changes;
    }
}
