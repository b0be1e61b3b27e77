package dev.tickhouse.run;

import dev.tickhouse.route.Reason;
import dev.tickhouse.route.Report;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.Policies;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How an attempt ended, or why a run ends without one. No reason means success.
 *
 * @param spans what the attempt did, one JSON object a line
 */
public record Outcome(@Nullable Reason reason, String error, Report report, String spans) {
    private static final int MAX_ERROR = 4_000;

    /** Extra attempts for a run whose worker vanished. Bounded, since a run may crash every worker that takes it. */
    private static final int SPARE_ATTEMPTS = 5;

    public Outcome {
        error = Text.abbreviate(error, MAX_ERROR);
    }

    public Outcome(@Nullable Reason reason, String error, Report report) {
        this(reason, error, report, "");
    }

    public Outcome traced(String lines) {
        return lines.equals(spans) ? this : new Outcome(reason, error, report, lines);
    }

    static Outcome success(Report report) {
        return new Outcome(null, "", report);
    }

    public static Outcome of(Reason reason) {
        return new Outcome(reason, "", Report.EMPTY);
    }

    /** For work that ended by itself: a success, unless it counted errors. */
    public static Outcome reported(Report report) {
        long errors = report.totals().getOrDefault("errors", 0L);
        return errors > 0
                ? new Outcome(Reason.REPORTED_ERRORS, "the run reported errors: " + errors, report)
                : success(report);
    }

    /** With the tokens that earlier attempts spent added. */
    public Outcome after(Report earlier) {
        long tokens = report.tokenCount() + earlier.tokenCount();
        return new Outcome(
                reason,
                error,
                new Report(
                        report.output(),
                        report.silent(),
                        report.stepResults(),
                        report.threadId(),
                        tokens,
                        report.totals()));
    }

    /** How long after this outcome of attempt number {@code attempt} the next may start, if there is to be one. */
    public Optional<Duration> retryAfter(int attempt, Policies policies, boolean holdsRows) {
        // No other run gets the rows that this one has taken from a stream.
        if (reason == Reason.LEASE_EXPIRED || (reason == Reason.INTERRUPTED && holdsRows)) {
            return attempt <= policies.retries() + SPARE_ATTEMPTS ? Optional.of(Duration.ZERO) : Optional.empty();
        }
        boolean retried = reason != null && reason.effect() == Reason.Effect.RETRY && attempt <= policies.retries();
        return retried ? Optional.of(policies.backoffAfter(attempt)) : Optional.empty();
    }
}
