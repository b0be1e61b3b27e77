package dev.tickhouse.backtest;

import dev.tickhouse.task.TaskStream;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Works out which rows of a stream each run would have taken, and when. Pure. */
final class StreamWakes {
    /** A row that matched. */
    record MatchedRow(long position, Instant receivedAt, long bytes) {}

    record StreamWake(Instant at, List<MatchedRow> rows) {}

    private StreamWakes() {}

    /** For a task that rows wake: at the first whole second after they have settled, and at most once a second. */
    static List<StreamWake> onRows(TaskStream on, List<MatchedRow> rows) {
        List<StreamWake> wakes = new ArrayList<>();
        Instant at = Instant.EPOCH;
        for (int taken = 0, arrived = 0;
                taken < rows.size();
                taken += wakes.getLast().rows().size()) {
            Instant earliest = at.plusSeconds(1);
            arrived = Math.max(arrived, taken + 1) - 1;
            do {
                Instant settled = on.settledAt(
                        rows.get(taken).receivedAt(), rows.get(arrived++).receivedAt());
                at = Collections.max(List.of(
                        earliest, settled.truncatedTo(ChronoUnit.SECONDS).plusSeconds(1)));
            } while (arrived < rows.size() && rows.get(arrived).receivedAt().isBefore(at));
            wakes.add(new StreamWake(at, oneRun(rows.subList(taken, arrived))));
        }
        return wakes;
    }

    /** For a digest: at each slot at which rows are waiting. */
    static List<StreamWake> atSlots(List<Instant> slots, List<MatchedRow> rows) {
        List<StreamWake> wakes = new ArrayList<>();
        int taken = 0;
        int arrived = 0;
        for (Instant slot : slots) {
            while (arrived < rows.size() && !rows.get(arrived).receivedAt().isAfter(slot)) {
                arrived++;
            }
            if (taken < arrived) {
                wakes.add(new StreamWake(slot, oneRun(rows.subList(taken, arrived))));
                taken += wakes.getLast().rows().size();
            }
        }
        return wakes;
    }

    /** The first of the waiting rows that fit into a run, and at least one. */
    private static List<MatchedRow> oneRun(List<MatchedRow> waiting) {
        int count = 1;
        long bytes = waiting.getFirst().bytes();
        while (count < Math.min(waiting.size(), TaskStream.MAX_ROWS)
                && bytes + waiting.get(count).bytes() <= TaskStream.MAX_BYTES) {
            bytes += waiting.get(count++).bytes();
        }
        return waiting.subList(0, count);
    }
}
