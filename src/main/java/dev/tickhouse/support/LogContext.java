package dev.tickhouse.support;

import java.util.Optional;

/** What a thread's log lines are about. */
public final class LogContext {
    /** Bound around work that is done for one run. */
    public static final ScopedValue<String> RUN_ID = ScopedValue.newInstance();

    private LogContext() {}

    public static Optional<String> runId() {
        return RUN_ID.isBound() ? Optional.of(RUN_ID.get()).filter(id -> !id.isEmpty()) : Optional.empty();
    }

    /** {@code work} with this thread's context, for another thread to run. */
    public static Runnable carried(Runnable work) {
        return runId().<Runnable>map(id -> () -> ScopedValue.where(RUN_ID, id).run(work))
                .orElse(work);
    }
}
