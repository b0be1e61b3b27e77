package dev.tickhouse.run;

import static dev.tickhouse.task.SampleTasks.T0;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tickhouse.route.Reason;
import dev.tickhouse.task.SampleTasks;
import dev.tickhouse.task.Task;
import dev.tickhouse.trigger.Fire;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RunStatusTest {
    private final Task task = SampleTasks.task("1m", "{}");
    private final Run queued = Run.queued(task, Fire.manual(task, T0));
    private final Run running = queued.started(task, T0);

    @ParameterizedTest
    @EnumSource(Reason.class)
    void anEndedRunStaysEnded(Reason reason) {
        Run ended = running.ended(Outcome.of(reason), T0);
        assertThat(ended.status().isFinal()).isTrue();
        assertThat(RunStatus.values()).noneMatch(ended.status()::mayBecome);
        assertThatThrownBy(() -> ended.started(task, T0)).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void aRunCannotSucceedOrFailWithoutStarting() {
        assertThat(Stream.of(RunStatus.values()).filter(RunStatus.QUEUED::mayBecome))
                .containsExactly(RunStatus.RUNNING, RunStatus.TIMED_OUT, RunStatus.CANCELLED, RunStatus.SKIPPED);
    }

    @Test
    void aPauseSkipsARunThatNeverStartedAndCancelsOneThatAwaitsARetry() {
        Outcome paused = Outcome.of(Reason.PAUSED);
        assertThat(queued.ended(paused, T0).status()).isEqualTo(RunStatus.SKIPPED);
        assertThat(running.retrying(Outcome.of(Reason.ERROR), T0, T0)
                        .ended(paused, T0)
                        .status())
                .isEqualTo(RunStatus.CANCELLED);
    }
}
