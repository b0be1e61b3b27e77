package dev.tickhouse.run;

import static dev.tickhouse.task.SampleTasks.at;
import static dev.tickhouse.task.SampleTasks.slot;
import static dev.tickhouse.task.SampleTasks.task;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.event.Event;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.Report;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskState;
import dev.tickhouse.trigger.Fire;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SettlementTest {
    private Task task;
    private long version;

    @Test
    void failuresAreQuietTwiceWarnTwiceAndThenBreakTheTask() {
        task = task("1m", "{}");
        assertThat(fail(5)).containsExactly("", "", "task_warning", "task_warning", "task_broken");
        assertThat(task.status().state()).isEqualTo(TaskState.BROKEN);
    }

    @Test
    void aDailyOrWeeklyTaskWarnsAtItsFirstFailureUnlessItChoosesOtherwise() {
        for (String schedule : List.of("0 8 * * *", "0 8 * * 1-5", "@every 168h", "@after 24h")) {
            task = task(schedule, "{}");
            assertThat(fail(1)).as(schedule).containsExactly("task_warning");
        }
        for (String policies : List.of("{'warn_after': 0}", "{'warn_after': 2}")) {
            task = task("0 8 * * *", policies);
            assertThat(fail(1)).containsExactly("");
        }
        task = task("0 8,20 * * *", "{}");
        assertThat(fail(1)).containsExactly("");
    }

    @Test
    void bothThresholdsAreTheTasksOwn() {
        task = task("1m", "{'break_after': 1}");
        assertThat(fail(1)).containsExactly("task_broken");
        task = task("1m", "{'warn_after': 1, 'break_after': 2}");
        assertThat(fail(2)).containsExactly("task_warning", "task_broken");
        task = task("1m", "{'warn_after': 0, 'break_after': 0}");
        assertThat(fail(9)).containsOnly("");
    }

    @Test
    void onlyAScheduledSuccessResetsTheCountAndOnlyAScheduledFailureRaisesIt() {
        task = task("1m", "{}");
        end(slot(task, at(60)), Reason.TIMEOUT);
        for (Reason reason : Arrays.asList(null, Reason.ERROR)) {
            end(Fire.manual(task, at(61)), reason);
            end(Fire.backfill(task, at(-60), 0), reason);
        }
        end(slot(task, at(120)), Reason.OVERLAP);
        end(slot(task, at(180)), Reason.CANCELLED);
        assertThat(task.tally().failures()).isOne();
        end(slot(task, at(240)), null);
        assertThat(task.tally().failures()).isZero();
    }

    @Test
    void aRunThatIsSettledAgainAfterACrashCountsOnce() {
        task = task("1m", "{'max_runs': 5}");
        StoredRun failed = ended(slot(task, at(60)), Reason.ERROR);
        Task once = Settlement.settle(task, failed, true, at(70)).task();
        assertThat(once.tally()).isEqualTo(new Task.Tally(1, 1, failed.version()));
        assertThat(Settlement.settle(once, failed, true, at(80)).task()).isSameAs(once);
    }

    @Test
    void maxRunsCountsScheduledRunsThatStarted() {
        task = task("1m", "{'max_runs': 2}");
        end(slot(task, at(60)), Reason.ERROR);
        end(slot(task, at(120)), Reason.OVERLAP);
        end(Fire.manual(task, at(130)), null);
        assertThat(task.status().state()).isEqualTo(TaskState.ACTIVE);
        end(slot(task, at(180)), null);
        assertThat(task.status().state()).isEqualTo(TaskState.COMPLETED);
    }

    @ParameterizedTest
    @EnumSource(names = {"MISSED", "OVERLAP", "QUEUE_FULL", "REPLACED", "ERROR", "TIMEOUT"})
    void theOwnerOfAOneShotThatGaveNoResultIsTold(Reason reason) {
        task = task("@once " + at(60), "{}");
        assertThat(end(slot(task, at(60)), reason)).isEqualTo("task_warning");
        assertThat(task.status().state()).isEqualTo(TaskState.COMPLETED);
    }

    @Test
    void theOwnerIsToldEvenIfTheOneShotsStateChangedFirst() {
        Task fresh = task("@once " + at(60), "{}");
        task = fresh.with(fresh.status().exhausted());
        assertThat(end(slot(fresh, at(60)), Reason.MISSED)).isEqualTo("task_warning");
        task = fresh.with(fresh.status().stopped(TaskState.PAUSED));
        assertThat(end(slot(fresh, at(60)), Reason.PAUSED)).isEqualTo("task_warning");
    }

    @Test
    void aOneShotThatSucceededOrWasCancelledNeedsNoWarning() {
        for (Reason reason : Arrays.asList(null, Reason.CANCELLED)) {
            task = task("@once " + at(60), "{}");
            assertThat(end(slot(task, at(60)), reason)).isEmpty();
            assertThat(task.status().state()).isEqualTo(TaskState.COMPLETED);
        }
    }

    @Test
    void anAfterMovesOnFromTheEndOfAnyRunOnceItIsIdle() {
        task = task("@after 1m", "{}");
        end(Fire.manual(task, at(5)), Reason.ERROR);
        assertThat(task.status().firstSlot()).isEqualTo(at(75));
        assertThat(Settlement.settle(task, ended(slot(task, at(75)), Reason.OVERLAP), false, at(85))
                        .task())
                .isSameAs(task);
        end(slot(task, at(75)), Reason.MISSED);
        assertThat(task.status().firstSlot()).isEqualTo(at(145));
    }

    private List<String> fail(int times) {
        return IntStream.rangeClosed(1, times)
                .mapToObj(i -> end(slot(task, at(60L * i)), Reason.ERROR))
                .toList();
    }

    /** Settles a run into {@link #task}, and gives the types of its notices. */
    @CanIgnoreReturnValue
    private String end(Fire fire, Reason reason) {
        StoredRun row = ended(fire, reason);
        Settlement.Result result = Settlement.settle(task, row, true, row.run().finishedAt());
        task = result.task();
        return result.notices().stream().map(Event::type).collect(Collectors.joining(" "));
    }

    /** A run that ends ten seconds after its slot. */
    private StoredRun ended(Fire fire, Reason reason) {
        Run run = Run.queued(task, fire);
        if (reason == null || reason.effect() != Reason.Effect.SKIP) {
            run = run.started(task, fire.scheduledFor());
        }
        return new StoredRun(
                run.ended(
                        new Outcome(reason, "", Report.EMPTY),
                        fire.scheduledFor().plusSeconds(10)),
                ++version);
    }
}
