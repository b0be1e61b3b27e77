package dev.tickhouse.sqltask;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.run.Run;
import dev.tickhouse.support.Json;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;

/**
 * The last window that a task's query read. It counts as consumed only if its run does not fail, so the rows of a failed
 * run come again with the next, and so does an alert's firing or resolving.
 *
 * @param runId empty before the first window
 * @param before the state that the window's result met
 * @param after the state that it left
 * @param revision the task's revision when the window was read
 */
record QueryWindow(String runId, Instant from, Instant to, QueryState before, QueryState after, int revision) {
    private static final String APPENDED = "appended ";

    /** Before the first window. */
    static QueryWindow start(Instant time) {
        return new QueryWindow("", time, time, QueryState.INITIAL, QueryState.INITIAL, 0);
    }

    /** A window that is read again, apart from the task's others. */
    static QueryWindow between(Run run, Instant from, Instant to) {
        QueryWindow start = start(from);
        return new QueryWindow(run.id(), from, to, start.before, start.before, start.revision);
    }

    /** The state after an append, which is final even if its run fails. */
    static QueryWindow appended(Run run, Instant through, long count) {
        QueryState state = new QueryState(APPENDED + count, null, false);
        return new QueryWindow(run.id(), through, through, QueryState.INITIAL, state, run.revision());
    }

    /** How many rows an earlier attempt of {@code run} appended, so that a retry does not append them again. */
    OptionalLong appendedBy(Run run) {
        return runId.equals(run.id()) && after.digest().startsWith(APPENDED)
                ? OptionalLong.of(Long.parseLong(after.digest().substring(APPENDED.length())))
                : OptionalLong.empty();
    }

    /** Whether its run is the one that fires or resolves an alert. */
    boolean changesAlert() {
        return before.firing() != after.firing();
    }

    /** The window of {@code run}, whose result is not known yet. */
    QueryWindow next(Run run, boolean consumed) {
        Instant start = consumed ? to : from;
        Instant end = Collections.max(List.of(start, run.fire().scheduledFor()));
        QueryState state = consumed ? after : before;
        QueryState met = run.revision() == revision ? state : state.afterEdit();
        return new QueryWindow(run.id(), start, end, met, met, run.revision());
    }

    QueryWindow read(QueryState result) {
        return new QueryWindow(runId, from, to, before, result, revision);
    }

    String encode() {
        return Json.array()
                .add(runId)
                .add(from.toString())
                .add(to.toString())
                .add(before.digest())
                .add(after.digest())
                .add(alertOf(before))
                .add(alertOf(after))
                .add(revision)
                .toString();
    }

    /** An earlier release wrote only the first five parts. */
    static QueryWindow decode(String text) {
        JsonNode parts = Json.parse(text);
        return new QueryWindow(
                parts.path(0).asText(),
                Instant.parse(parts.path(1).asText()),
                Instant.parse(parts.path(2).asText()),
                state(parts.path(3), parts.path(5)),
                state(parts.path(4), parts.path(6)),
                parts.path(7).asInt());
    }

    private static JsonNode alertOf(QueryState state) {
        return Json.object().put("since", Json.instant(state.rowsSince())).put("firing", state.firing());
    }

    private static QueryState state(JsonNode digest, JsonNode alert) {
        Instant since =
                alert.hasNonNull("since") ? Instant.parse(alert.path("since").asText()) : null;
        return new QueryState(digest.asText(), since, alert.path("firing").asBoolean());
    }
}
