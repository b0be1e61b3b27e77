package dev.tickhouse.run;

import dev.tickhouse.route.Reason;
import dev.tickhouse.route.Report;
import dev.tickhouse.support.Text;
import org.jspecify.annotations.Nullable;

/** How an attempt ended, or why a run ends without one. No reason means success. */
public record Outcome(@Nullable Reason reason, String error, Report report) {
    private static final int MAX_ERROR = 4_000;

    public Outcome {
        error = Text.abbreviate(error, MAX_ERROR);
    }

    static Outcome success(Report report) {
        return new Outcome(null, "", report);
    }

    static Outcome of(Reason reason) {
        return new Outcome(reason, "", Report.EMPTY);
    }

    boolean worthRetrying() {
        return reason != null && reason.effect() == Reason.Effect.RETRY;
    }
}
