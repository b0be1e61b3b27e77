package dev.tickhouse.sqltask;

import dev.tickhouse.route.Reason;
import dev.tickhouse.task.TaskQuery;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a SQL task remembers of its query's results, and what it makes of the next one. Runs and backtests share it. Pure.
 *
 * @param digest that of the last result
 * @param rowsSince from when an alert's query has given rows each time; null while it gives none
 * @param firing whether the alert has fired for those rows
 */
public record QueryState(String digest, @Nullable Instant rowsSince, boolean firing) {
    public static final QueryState INITIAL = new QueryState("", null, false);

    /** {@code reason} says why the task's route is not called, and is null if it is. */
    public record QueryDecision(QueryState state, @Nullable Reason reason) {}

    /** Decides on a result of {@code count} rows, for the window that ends {@code at}. */
    public QueryDecision after(TaskQuery query, long count, String rowsDigest, Instant at) {
        String result = count + ":" + rowsDigest;
        QueryState noAlert = new QueryState(result, null, false);
        Duration wait = query.alertFor();
        if (count == 0) {
            return new QueryDecision(noAlert, wait != null && firing ? Reason.RESOLVED : Reason.NO_ROWS);
        }
        if (wait == null) {
            return new QueryDecision(noAlert, query.onlyOnChange() && result.equals(digest) ? Reason.UNCHANGED : null);
        }
        Instant since = Objects.requireNonNullElse(rowsSince, at);
        if (firing) {
            return new QueryDecision(new QueryState(result, since, true), Reason.STILL_FIRING);
        }
        boolean due = !at.isBefore(since.plus(wait));
        return new QueryDecision(new QueryState(result, since, due), due ? null : Reason.PENDING);
    }

    /** A pending alert begins its wait again. One that has fired stays so, because it still owes its resolved notice. */
    QueryState afterEdit() {
        return firing ? this : new QueryState(digest, null, false);
    }
}
