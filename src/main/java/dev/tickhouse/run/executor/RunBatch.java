package dev.tickhouse.run.executor;

import dev.tickhouse.run.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The runs that have changed since the last commit, in the order of their latest changes. Used on the executor's thread. */
final class RunBatch {
    /** Of outputs, in chars. An insert is built in memory. */
    private static final int FULL = 16 << 20;

    /** The latest state of a run. {@code started} says that an attempt began in this batch. */
    record RunChange(Run run, boolean started) {}

    /** Null where a later change of the same run has taken a change's place. */
    private List<@Nullable RunChange> changes = new ArrayList<>();

    private long outputs;

    /** Gives {@code active} its next state. */
    void change(ActiveRun active, Run next) {
        boolean started = next.attempt() > active.run.attempt();
        RunChange earlier = active.batchIndex < changes.size() ? changes.get(active.batchIndex) : null;
        if (earlier != null && earlier.run().id().equals(next.id())) {
            started |= earlier.started();
            changes.set(active.batchIndex, null);
        }
        active.run = next;
        active.batchIndex = changes.size();
        changes.add(new RunChange(next, started));
        outputs += next.report().output().length() + next.trace().length();
    }

    boolean isEmpty() {
        return changes.isEmpty();
    }

    /** Whether more runs should wait for the next batch. */
    boolean isFull() {
        return outputs >= FULL;
    }

    /** Gives the changes, and begins the next batch. */
    List<RunChange> take() {
        List<RunChange> taken = changes.stream().filter(Objects::nonNull).toList();
        changes = new ArrayList<>();
        outputs = 0;
        return taken;
    }
}
