package dev.tickhouse.streamtask;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.condition.RowCondition;
import dev.tickhouse.db.stream.StreamEntry;
import dev.tickhouse.stream.Positions;
import dev.tickhouse.task.Lifecycle;
import dev.tickhouse.task.Policies;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskOptions;
import dev.tickhouse.task.TaskQuery;
import dev.tickhouse.task.TaskSpec;
import dev.tickhouse.task.TaskStream;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Takes the matcher's steps in the orders that only a race gives on a server. */
class WatchesTest {
    private final Watches watches = new Watches();

    @Test
    void aRowThatIsScannedWithAnOutdatedConditionIsScannedAgain() {
        Watch watch = watch("data.n = 1", 0);
        watches.add(watch, 0);
        Task task = watch.task();

        watches.markStale(List.of(task.id()));
        noteRow(watch, 5);
        scanWithoutMatches();
        assertThat(watches.takeStale()).containsExactly(task.id());
        watches.update(watch, task, RowCondition.parse("data.n = 2"));
        watches.refreshed();

        assertThat(watch.scanned()).isZero();
        assertThat(watches.awaitBacklog().through()).isEqualTo(5);
    }

    @Test
    void aNewWatchLeavesNoOtherBetweenTheTwoScans() {
        Watch first = watch("", 0);
        watches.add(first, 0);
        watches.add(watch("", 7), 7);

        assertThat(watches.awaitBacklog().watches())
                .extracting(Watch.WatchState::watch)
                .containsExactly(first);
    }

    private void noteRow(Watch watch, long position) {
        watches.noteRows(List.of(
                new StreamEntry<>(Positions.cursor(position), new StreamRowStore.RowSummary(watch.stream, 10))));
    }

    private void scanWithoutMatches() {
        Watches.NewRows rows = watches.takeNewRows();
        assertThat(rows.parts()).hasSize(1);
        watches.addMatches(rows.parts().getFirst(), Map.of(), rows.through());
        watches.finish(rows);
    }

    private static Watch watch(String where, long cursor) {
        TaskSpec spec = new TaskSpec(
                "user_a",
                "a",
                "",
                "1h",
                "UTC",
                "remind",
                "Hello",
                "",
                Policies.DEFAULT,
                TaskOptions.DEFAULT,
                TaskQuery.NONE,
                new TaskStream("s", where, Duration.ZERO));
        return new Watch(Lifecycle.create("ada", "", spec, true, Instant.now()), RowCondition.parse(where), cursor);
    }
}
