package dev.tickhouse.stream;

import dev.tickhouse.access.Caller;
import java.util.Map;

/**
 * A stream's rows as a subquery with the columns {@code position}, {@code received_at} and {@code data}, for peeks and
 * backtests. The rows of {@code runs} are stored only while a task waits for them, so here they come from the runs
 * themselves. It does not check that the reader may read the stream.
 */
public record StreamSource(String sql, Map<String, Object> parameters) {
    /** Which rows of {@code run_log} are in the stream {@code runs}. */
    public static final String RUN_HAS_ROW = "status IN ('succeeded', 'failed', 'timed_out', 'cancelled')";

    /** The {@code data} of a row of {@code run_log}. */
    public static final String RUN_DATA = """
            concat('{"task":', toJSONString(task_name), ',"task_id":"', task_id, '","run_id":"', id,
                   '","status":"', status, '","reason":', if(reason = '', 'null', toJSONString(toString(reason))),
                   ',"error":', if(error = '', 'null', toJSONString(error)), ',"output":', toJSONString(leftUTF8(output, 16000)),
                   ',"trigger":"', trigger, '","attempt":', toString(attempt), ',"token_count":', toString(token_count),
                   ',"duration_ms":', toString(ifNull(dateDiff('millisecond', started_at, finished_at), 0)),
                   ',"finished_at":"', replaceOne(toString(assumeNotNull(finished_at)), ' ', 'T'), 'Z"}')""";

    /** The rows after the position {@code after}, which is 0 for all of them. An agent sees only its own tasks' runs. */
    public static StreamSource of(Caller reader, StreamKey stream, long after) {
        String sql = stream.builtIn()
                ? """
                SELECT version AS position, assumeNotNull(finished_at) AS received_at, assumeNotNull(%s) AS data FROM run_log
                WHERE owner = {stream_owner:String} AND version > %d AND %s
                  AND startsWith(task_name, {stream_namespace:String})
                  AND task_id NOT IN (SELECT id FROM task_definitions WHERE deleted)""".formatted(RUN_DATA, after, RUN_HAS_ROW)
                : """
                SELECT %s AS position, received_at, data FROM stream_rows
                WHERE owner = {stream_owner:String} AND stream = {stream_name:String} AND %s""".formatted(Positions.SQL, Positions.after(after));
        return new StreamSource(
                sql,
                Map.of(
                        "stream_owner",
                        stream.owner(),
                        "stream_name",
                        stream.name(),
                        "stream_namespace",
                        reader.namespace()));
    }
}
