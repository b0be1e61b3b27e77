package dev.tickhouse.streamtask;

import dev.tickhouse.access.Caller;
import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.run.Run;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.streamtask.Watch.WatchState;
import dev.tickhouse.task.TaskNames;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads and writes what is stored about stream tasks: their conditions, cursors and claims. Thread-safe. */
final class WatchStore {
    private static final Table<WatchState> CONDITIONS = new Table<>(
            "stream_conditions",
            "stream, task_owner, task_id, namespace, shape, numbers, texts",
            (row, state) -> row.string(state.watch().stream.toString())
                    .string(state.task().owner())
                    .string(state.task().id())
                    .string(Caller.namespace(TaskNames.agentOf(state.task().name())))
                    .int64(state.condition().shape())
                    .float64s(state.condition().numbers())
                    .strings(state.condition().texts()));
    private static final Table<TaskCursor> CURSORS = new Table<>(
            "stream_cursors",
            "task_id, stream, position",
            (row, cursor) -> row.string(cursor.taskId())
                    .string(cursor.stream().toString())
                    .int64(cursor.position()));
    private static final Table<RowClaim> CLAIMS = new Table<>(
            "stream_claims",
            "task_id, run_id, stream, positions, last, causes, claimed_at",
            (row, claim) -> row.string(claim.taskId())
                    .string(claim.runId())
                    .string(claim.stream().toString())
                    .int64s(claim.positions())
                    .int64(claim.positions().getLast())
                    .strings(claim.causes())
                    .instant(claim.at()));

    private final Database database;
    private final BatchWriter<TaskCursor> cursors;
    private final BatchWriter<RowClaim> claims;

    WatchStore(Database database) {
        this.database = database;
        this.cursors = new BatchWriter<>(database, CURSORS);
        this.claims = new BatchWriter<>(database, CLAIMS);
    }

    void writeConditions(List<WatchState> watches) {
        database.insert(CONDITIONS, watches);
    }

    void writeCursors(List<TaskCursor> moved) {
        cursors.write(moved);
    }

    /** Writing the same claim again changes nothing. */
    void write(RowClaim claim) {
        claims.write(List.of(claim));
    }

    /** Where each task goes on in each stream that it has waited for: at its cursor, or after its last claim. */
    List<TaskCursor> cursors(Collection<String> taskIds) {
        String sql = """
                WITH {keys:Array(String)} AS ids
                SELECT task_id, stream, max(position) FROM (
                    SELECT task_id, stream, position FROM stream_cursors WHERE task_id IN ids
                    UNION ALL SELECT task_id, stream, last FROM stream_claims WHERE task_id IN ids)
                GROUP BY task_id, stream""";
        return database.queryByKeys(
                sql,
                taskIds,
                Map.of(),
                row -> new TaskCursor(row.string(), StreamKey.parse(row.string(), ""), row.int64()));
    }

    /** The run's own claim, or that of the run which it repeats. */
    Optional<RowClaim> claimOf(Run run) {
        return database.queryFirst(
                "SELECT stream, positions, causes, claimed_at FROM stream_claims WHERE task_id = {task:String} AND run_id IN {runs:Array(String)} ORDER BY run_id LIMIT 1",
                Map.of(
                        "task",
                        run.taskId(),
                        "runs",
                        List.of(run.id(), run.fire().retryOf(), run.fire().original())),
                row -> new RowClaim(
                        run.taskId(),
                        run.id(),
                        StreamKey.parse(row.string(), ""),
                        row.int64s(),
                        row.strings(),
                        row.instant()));
    }

    /** Removes all that is stored about deleted tasks. Their cursors go last, since they are how the rest is found. */
    void sweep() {
        String any = "SELECT DISTINCT task_id FROM stream_cursors";
        if (database.queryFirst(any + " LIMIT 1", Map.of(), RowReader::string).isEmpty()) {
            return;
        }
        List<String> gone = database.query(
                any + " WHERE task_id IN (SELECT id FROM task_definitions WHERE deleted)", Map.of(), RowReader::string);
        for (Table<?> table : List.of(CONDITIONS, CLAIMS, CURSORS)) {
            database.executeByKeys(
                    "DELETE FROM " + table.name() + " WHERE task_id IN {keys:Array(String)}", gone, Map.of());
        }
    }
}
