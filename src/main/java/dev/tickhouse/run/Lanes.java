package dev.tickhouse.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The unfinished runs, in one lane for each task. Touched only on the executor's thread. */
final class Lanes {
    private static final class Lane {
        /** Running, or waiting only for the pool or for a retry. */
        final List<Live> active = new ArrayList<>(1);
        /** Waiting for the active ones to end. */
        final Deque<Live> waiting = new ArrayDeque<>(1);

        int uncounted;

        int size() {
            return active.size() + waiting.size();
        }
    }

    private final Map<String, Lane> lanes = new HashMap<>();
    private final Map<String, Live> byRunId = new HashMap<>();
    /** The task of each scheduled run that has ended since the last round was settled. */
    private final List<String> ended = new ArrayList<>();

    /** A run that {@code waits} stays behind the task's other runs. */
    Live enter(Run run, boolean waits) {
        Live live = new Live(run);
        Lane lane = lanes.computeIfAbsent(run.taskId(), _ -> new Lane());
        (waits ? lane.waiting : lane.active).add(live);
        lane.uncounted += run.scheduled() ? 1 : 0;
        byRunId.put(run.id(), live);
        return live;
    }

    /** Takes an ended run out, and gives the run that was waiting for that. */
    Optional<Live> leave(Live live) {
        String taskId = live.run.taskId();
        Lane lane = requireNonNull(lanes.get(taskId));
        byRunId.remove(live.run.id());
        if (!lane.active.remove(live)) {
            lane.waiting.remove(live);
        }
        if (live.run.scheduled()) {
            ended.add(taskId);
        }
        Optional<Live> next = lane.active.isEmpty() ? Optional.ofNullable(lane.waiting.poll()) : Optional.empty();
        next.ifPresent(lane.active::add);
        dropIfIdle(taskId, lane);
        return next;
    }

    /** Notes that every ended run is now in its task's tally. */
    void settled() {
        for (String taskId : ended) {
            Lane lane = requireNonNull(lanes.get(taskId));
            lane.uncounted--;
            dropIfIdle(taskId, lane);
        }
        ended.clear();
    }

    Optional<Live> find(String runId) {
        return byRunId.isEmpty() ? Optional.empty() : Optional.ofNullable(byRunId.get(runId));
    }

    List<Live> all() {
        return List.copyOf(byRunId.values());
    }

    /** Those that wait come first, so that ending them all lets none of them start. */
    List<Live> of(String taskId) {
        Lane lane = lanes.get(taskId);
        return lane == null
                ? List.of()
                : Stream.concat(lane.waiting.stream(), lane.active.stream()).toList();
    }

    int size() {
        return byRunId.size();
    }

    /** Whether the task has a run that is unfinished, or not yet in its tally. */
    boolean has(String taskId) {
        return lanes.containsKey(taskId);
    }

    int unfinished(String taskId) {
        Lane lane = lanes.get(taskId);
        return lane == null ? 0 : lane.size();
    }

    /** How many of the task's scheduled runs were let in and are not yet in its tally. */
    int uncounted(String taskId) {
        Lane lane = lanes.get(taskId);
        return lane == null ? 0 : lane.uncounted;
    }

    private void dropIfIdle(String taskId, Lane lane) {
        if (lane.size() == 0 && lane.uncounted == 0) {
            lanes.remove(taskId);
        }
    }
}
