package dev.tickhouse.route;

import dev.tickhouse.support.Text;

/** Why a run did not succeed, or what its success lacks. */
public enum Reason {
    /** The slot passed while nothing could fire, and the task's {@code missed} policy does not run it. */
    MISSED(Effect.SKIP),
    OVERLAP(Effect.SKIP),
    QUEUE_FULL(Effect.SKIP),
    /** The owner was past {@code fires_per_minute} or {@code bytes_per_day}. */
    OVER_LIMIT(Effect.SKIP),
    MAX_RUNS(Effect.SKIP),
    /** The task was paused, or broke, before the run could start. */
    PAUSED(Effect.SKIP),
    /** The task's slots were changed before the run could start. */
    SUPERSEDED(Effect.SKIP),
    /** A token budget was spent before the run had used any. */
    BUDGET_SPENT(Effect.SKIP),

    /** The task's query gave no rows. */
    NO_ROWS(Effect.SKIP),
    /** The task's query gave the same rows as the last time. */
    UNCHANGED(Effect.SKIP),
    /** An alert's query gives rows, but has not yet done so for long enough. */
    PENDING(Effect.SKIP),
    /** An alert has fired, and its query still gives rows. */
    STILL_FIRING(Effect.SKIP),
    CANCELLED(Effect.CANCEL),
    REPLACED(Effect.CANCEL),
    DELETED(Effect.CANCEL),

    ERROR(Effect.RETRY),
    TIMEOUT(Effect.RETRY),
    /** The server stopped or crashed during the run. */
    INTERRUPTED(Effect.RETRY),
    /** An external agent claimed the run and did not renew its lease. */
    LEASE_EXPIRED(Effect.RETRY),
    /** The work counted {@code errors} in its totals. */
    REPORTED_ERRORS(Effect.RETRY),
    RATE_LIMITED(Effect.RETRY),
    /** The model cannot be reached, failed, or gave no usable answer. */
    MODEL_ERROR(Effect.RETRY),
    MALFORMED_TOOL_CALL(Effect.RETRY),
    /** The model's server refused the request itself, as for a wrong key. */
    MODEL_REFUSED(Effect.FAIL),
    MAX_TURNS(Effect.FAIL),
    /** A token budget ran out during the run. */
    BUDGET_EXCEEDED(Effect.FAIL),

    INVALID_ROUTE_ID(Effect.FAIL),
    INVALID_CONFIG(Effect.FAIL),
    /** The owner is gone, or no longer has the right. */
    FORBIDDEN(Effect.FAIL),

    /** The model stopped at its length limit, so the output is only the start of an answer. */
    TRUNCATED(Effect.SUCCEED),
    /** The rows of an alert that had fired are gone. The output says so, and the task's route was not called. */
    RESOLVED(Effect.SUCCEED);

    /** What a reason does to a run. */
    public enum Effect {
        SKIP,
        CANCEL,
        /** Fails it once its retries are spent. */
        RETRY,
        /** Fails it at once, because trying again cannot help. */
        FAIL,
        SUCCEED
    }

    private final Effect effect;

    Reason(Effect effect) {
        this.effect = effect;
    }

    public Effect effect() {
        return effect;
    }

    /** The name in JSON and SQL. For compatibility, one is in capitals. */
    public String wire() {
        return this == INVALID_ROUTE_ID ? name() : Text.wire(this);
    }
}
