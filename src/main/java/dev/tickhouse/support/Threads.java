package dev.tickhouse.support;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.slf4j.LoggerFactory;

/** Starts, restarts and stops background threads. An interrupt means "stop", and surfaces as {@link CancellationException}. */
public final class Threads {
    public static final Duration RESTART_PAUSE = Duration.ofSeconds(1);

    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(3);

    private Threads() {}

    /** A call that waits, and that an interrupt ends. */
    @FunctionalInterface
    public interface BlockingCall {
        void run() throws InterruptedException;
    }

    public static void pause(Duration duration) {
        block(() -> Thread.sleep(duration));
    }

    public static void block(BlockingCall call) {
        try {
            call.run();
        } catch (InterruptedException e) {
            throw cancelled();
        }
    }

    /** The future's value, or the unchecked exception it failed with. */
    @CanIgnoreReturnValue
    public static <T> T await(Future<T> future) {
        try {
            return future.get();
        } catch (InterruptedException e) {
            throw cancelled();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e.getCause());
        }
    }

    /** Starts a virtual thread that ends quietly when interrupted. */
    public static Thread start(String name, Runnable body) {
        return Thread.ofVirtual().name(name).start(() -> {
            try {
                body.run();
            } catch (CancellationException stopped) {
                // Cancellation is the normal end of these threads.
            }
        });
    }

    /** Maps the items on up to 32 threads. A failure is thrown once all have ended. */
    public static <T, R> List<R> each(String name, List<T> items, Function<T, R> action) {
        List<Future<R>> results;
        try (ExecutorService pool =
                Executors.newFixedThreadPool(32, Thread.ofVirtual().name(name).factory())) {
            results = items.stream()
                    .map(item -> pool.submit(() -> action.apply(item)))
                    .toList();
        }
        return results.stream().map(Threads::await).toList();
    }

    /** Starts a virtual thread that repeats {@code step} until it is interrupted. Nothing that the step throws ends it. */
    public static Thread loop(String name, Runnable step) {
        return start(name, () -> {
            while (!Thread.currentThread().isInterrupted()) {
                if (!attempt("The loop '" + name + "' failed, and starts again", step)) {
                    pause(RESTART_PAUSE);
                }
            }
        });
    }

    /** Runs a step of background work, and returns whether it completed. A failure is logged; only a stop is passed on. */
    @CanIgnoreReturnValue
    public static boolean attempt(String failureMessage, Runnable step) {
        try {
            step.run();
            return true;
        } catch (RuntimeException | Error e) {
            if (Thread.currentThread().isInterrupted()) {
                throw cancelled();
            }
            LoggerFactory.getLogger(Threads.class).error("{}", failureMessage, e);
            return false;
        }
    }

    /** Interrupts a thread and gives it a moment to end. */
    public static void stop(Thread thread) {
        thread.interrupt();
        join(thread, STOP_TIMEOUT);
    }

    public static void join(Thread thread, Duration timeout) {
        try {
            thread.join(timeout);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** For a caught {@link InterruptedException}: restores the flag and returns the exception to throw. */
    public static CancellationException cancelled() {
        Thread.currentThread().interrupt();
        return new CancellationException("interrupted");
    }
}
