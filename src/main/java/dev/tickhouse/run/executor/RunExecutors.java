package dev.tickhouse.run.executor;

import dev.tickhouse.cluster.OwnedPartitions;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.store.RunStore;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.store.TaskParts;
import dev.tickhouse.trigger.FireLog;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;

/** This server's executors: one for all the partitions, or among several servers one for each partition that it holds. */
public final class RunExecutors implements AutoCloseable {

    /** What each executor is made from. {@code runStream} stores finished runs as rows, and may be given one again. */
    public record ExecutorDependencies(
            RunDependencies attempts,
            RunExecutor.ExecutorLimits limits,
            TaskParts tasks,
            RunStore runs,
            FireLog fires,
            Checkpoints checkpoints,
            Consumer<List<Run>> runStream) {}

    /** Replacing an executor has not helped if the new one fails within this time. */
    private static final Duration TRIAL = Duration.ofMinutes(1);

    private final ExecutorDependencies parts;
    private final Map<Partitions, RunExecutor> started = new ConcurrentHashMap<>();
    private final List<Consumer<List<Run>>> listeners = new CopyOnWriteArrayList<>();

    /** Keeps a partition from being given up while its executor is replaced. */
    private final ReentrantLock replacing = new ReentrantLock();

    /** When each executor was last replaced. Guarded by {@link #replacing}. */
    private final Map<Partitions, Long> replacedAtNanos = new HashMap<>();

    private final Set<Partitions> relapsed = ConcurrentHashMap.newKeySet();

    public RunExecutors(ExecutorDependencies parts) {
        this.parts = parts;
        parts.tasks()
                .writer()
                .onChange(changed -> started.values().forEach(executor -> executor.tasksChanged(changed)));
    }

    /** {@code listener} hears of the runs of each stored batch, on an executor's thread. It must not block. */
    public void onStored(Consumer<List<Run>> listener) {
        listeners.add(listener);
    }

    /** Returns once the runs that the partitions' last holder left are taken up again. */
    public void start(Partitions partitions) {
        started.put(partitions, create(partitions));
    }

    public void stop(Partitions partitions) {
        RunExecutor stopped;
        Threads.block(replacing::lockInterruptibly);
        try {
            stopped = started.remove(partitions);
            replacedAtNanos.remove(partitions);
            relapsed.remove(partitions);
        } finally {
            replacing.unlock();
        }
        Optional.ofNullable(stopped).ifPresent(RunExecutor::close);
    }

    /** Replaces each executor that a fault has ended by one that goes on from the database, as after a crash. */
    public void replaceFailed() {
        replacing.lock();
        try {
            started.forEach((partitions, executor) -> {
                long now = System.nanoTime();
                Long replaced = replacedAtNanos.get(partitions);
                if (replaced == null || now - replaced > TRIAL.toNanos()) {
                    relapsed.remove(partitions);
                } else if (executor.failed()) {
                    relapsed.add(partitions);
                }
                if (executor.failed()) {
                    replacedAtNanos.put(partitions, now);
                    executor.abort();
                    RunExecutor fresh = create(partitions);
                    if (!started.replace(partitions, executor, fresh)) {
                        fresh.abort();
                    }
                }
            });
        } finally {
            replacing.unlock();
        }
    }

    /** Whether an executor has failed again soon after it was replaced. */
    public boolean keepFailing() {
        return !relapsed.isEmpty();
    }

    /** Whether stopping the partitions' executor would interrupt nothing. */
    public boolean idle(Partitions partitions) {
        RunExecutor executor = started.get(partitions);
        return executor == null || executor.load().running() == 0;
    }

    public RunExecutor.ExecutorLoad load() {
        List<RunExecutor.ExecutorLoad> loads =
                started.values().stream().map(RunExecutor::load).toList();
        return new RunExecutor.ExecutorLoad(
                loads.stream().mapToInt(RunExecutor.ExecutorLoad::running).sum(),
                loads.stream().mapToInt(RunExecutor.ExecutorLoad::queued).sum());
    }

    /** Why runs are not going on, if some are not. */
    public Optional<String> blockedBy() {
        return started.values().stream()
                .flatMap(executor -> executor.blockedBy().stream())
                .findFirst();
    }

    /** Interrupts all work at once and stores nothing more: for a server that has lost its lease. */
    public void abort() {
        started.values().forEach(RunExecutor::interrupt);
        started.values().forEach(RunExecutor::abort);
        started.clear();
    }

    /** They drain side by side. */
    @Override
    public void close() {
        started.values().forEach(RunExecutor::beginDrain);
        started.values().forEach(RunExecutor::awaitDrain);
    }

    private RunExecutor create(Partitions partitions) {
        return new RunExecutor(parts, partitions, batch -> listeners.forEach(listener -> listener.accept(batch)));
    }

    public RunExecutor of(int partition) {
        return started.entrySet().stream()
                .filter(entry -> entry.getKey().has(partition))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElseThrow(OwnedPartitions::elsewhere);
    }
}
