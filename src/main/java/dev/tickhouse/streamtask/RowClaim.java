package dev.tickhouse.streamtask;

import dev.tickhouse.stream.StreamKey;
import java.time.Instant;
import java.util.List;

/**
 * A row of {@code stream_claims}: the rows that one run took. Storing it is what puts a row into exactly one run.
 *
 * @param positions in order, and at least one
 * @param causes the ids of the tasks whose runs led to these rows
 */
record RowClaim(String taskId, String runId, StreamKey stream, List<Long> positions, List<String> causes, Instant at) {}
