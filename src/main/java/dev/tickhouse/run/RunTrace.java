package dev.tickhouse.run;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.route.Reason;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Keeps the spans of a run's attempts as lines of JSON, and gives them as a timeline. Pure. */
public final class RunTrace {
    /** In chars, for all attempts together. Past it, earlier attempts keep only their own line. */
    private static final int MAX_SIZE = 192 * 1024;

    private static final String ATTEMPT = "{\"kind\":\"attempt\"";

    private RunTrace() {}

    /** The trace of a run whose attempt has ended with {@code outcome}. */
    static String with(String earlier, Outcome outcome) {
        if (earlier.length() + outcome.spans().length() > MAX_SIZE) {
            return earlier.lines()
                            .filter(line -> line.startsWith(ATTEMPT))
                            .map(line -> line + "\n")
                            .collect(Collectors.joining())
                    + outcome.spans();
        }
        return earlier.isEmpty() ? outcome.spans() : earlier + outcome.spans();
    }

    /** A run's row describes its latest attempt, so only one that is tried again needs a line. */
    static String retried(Run run, Outcome failure, Instant now) {
        ObjectNode attempt =
                attempt(run, failure, failure.reason() == Reason.TIMEOUT ? RunStatus.TIMED_OUT : RunStatus.FAILED, now);
        return with(run.trace(), failure) + attempt.put("error", Json.orNull(Text.abbreviate(failure.error(), 500)))
                + "\n";
    }

    /** Each attempt, followed by its spans in the order of their starts. {@code current} are those of one under way. */
    public static List<ObjectNode> spans(Run run, String current) {
        List<ObjectNode> spans = (run.trace() + current)
                .lines()
                .map(line -> (ObjectNode) Json.parse(line))
                .collect(Collectors.toCollection(ArrayList::new));
        Predicate<ObjectNode> isAttempt = span -> span.path("kind").asText().equals("attempt");
        if (run.attempt() > 0
                && spans.stream()
                        .filter(isAttempt)
                        .noneMatch(span -> span.path("attempt").asInt() == run.attempt())) {
            spans.add(attempt(run, run.outcome(), run.status(), run.finishedAt()));
        }
        spans.sort(Comparator.comparingInt(
                        (ObjectNode span) -> span.path("attempt").asInt())
                .thenComparing(span -> !isAttempt.test(span)));
        return spans;
    }

    private static ObjectNode attempt(Run run, Outcome outcome, RunStatus status, @Nullable Instant end) {
        Reason reason = outcome.reason();
        return Json.object()
                .put("kind", "attempt")
                .put("name", "attempt " + run.attempt())
                .put("attempt", run.attempt())
                .put("status", Text.wire(status))
                .put("started_at", Json.instant(run.startedAt()))
                .put("finished_at", Json.instant(end))
                .put("reason", reason == null ? null : reason.wire())
                .put("error", Json.orNull(outcome.error()));
    }
}
