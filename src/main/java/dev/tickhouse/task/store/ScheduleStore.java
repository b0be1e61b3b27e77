package dev.tickhouse.task.store;

import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.task.NextSlot;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Reads and writes {@code schedule}, the table that the clock reads. Thread-safe. */
public final class ScheduleStore {
    /** A slot that is less than this far ahead is never treated as the result of a wrong clock. */
    public static final Duration DISTANT = Duration.ofDays(1);

    private static final String COLUMNS = "task_id, schedule_revision, next_slot, due_at";
    private static final Table<NextSlot> TABLE = new Table<>(
            "schedule",
            COLUMNS,
            (row, next) -> row.string(next.taskId())
                    .int32(next.scheduleRevision())
                    .nullableInstant(next.slot())
                    .nullableInstant(next.dueAt()));

    /**
     * The tasks on which definitions and schedule disagree. Both tables are sorted by id, so the merge join needs little
     * memory. A task that has just lost its slot is left alone, because its last run may still be on its way.
     */
    private static final String DRIFT = """
            SELECT if(d.id = '', left(s.task_id, 80), d.id)
            FROM (SELECT id, state, schedule_revision, first_slot, schedule_error, schedule = '' AS waits_for_rows,
                         if(waits_for_rows, parseDateTimeBestEffortOrNull(JSONExtractString(policies, 'end_at')), NULL) AS end_at
                  FROM task_definitions FINAL) AS d
            FULL JOIN (SELECT task_id, schedule_revision, next_slot, due_at, 1 AS present FROM schedule FINAL) AS s
                ON d.id = s.task_id
            WHERE multiIf(
                d.id = '', 1,
                d.state = 'paused' AND d.first_slot IS NOT NULL,
                    s.schedule_revision != d.schedule_revision OR ifNull(s.due_at != d.first_slot, 1),
                d.state != 'active', s.due_at IS NOT NULL AND (d.state != 'completed' OR s.due_at > now64(3))
                    OR s.schedule_revision > d.schedule_revision,
                NOT s.present OR s.schedule_revision != d.schedule_revision, 1,
                d.waits_for_rows, s.next_slot IS NULL OR ifNull(d.end_at < now(), 0),
                s.due_at IS NULL, s.next_slot IS NOT NULL OR d.schedule_error = '' AND d.first_slot < now64(3) - INTERVAL 10 SECOND,
                s.next_slot IS NULL OR s.due_at NOT BETWEEN s.next_slot AND s.next_slot + INTERVAL 1 DAY)
            SETTINGS join_algorithm = 'full_sorting_merge'""";

    private final Database database;
    private final BatchWriter<NextSlot> writer;

    public ScheduleStore(Database database) {
        this.database = database;
        this.writer = new BatchWriter<>(database, TABLE);
    }

    public void write(Collection<NextSlot> rows) {
        writer.write(rows);
    }

    public Map<String, NextSlot> read(Collection<String> taskIds) {
        return database
                .queryByKeys(
                        "SELECT " + COLUMNS + " FROM schedule FINAL WHERE task_id IN {keys:Array(String)}",
                        taskIds,
                        Map.of(),
                        row -> new NextSlot(row.string(), row.int32(), row.nullableInstant(), row.nullableInstant()))
                .stream()
                .collect(Collectors.toMap(NextSlot::taskId, row -> row, (first, second) -> first));
    }

    /** The ids of the partitions' tasks that will be due within {@code reach}, in order: the soonest {@code limit}.
     * A task that an edit has moved may still be among them. */
    public List<String> dueSoon(Partitions partitions, Duration reach, int limit) {
        String sql = """
                SELECT DISTINCT task_id FROM (
                    SELECT task_id FROM schedule
                    WHERE due_at BETWEEN now64(3) AND now64(3) + %d AND %s ORDER BY due_at LIMIT %d)
                ORDER BY task_id SETTINGS use_query_condition_cache = 0""";
        return database.query(
                sql.formatted(reach.toSeconds(), partitions.ofTaskSql("task_id"), limit), Map.of(), RowReader::string);
    }

    /** The ids that may have drifted. A change in progress looks the same, so check each again under its lock. */
    public List<String> suspects() {
        return database.query(DRIFT, Map.of(), RowReader::string);
    }

    /** Tasks that have moved on to a distant slot: the farthest {@code limit} of each schedule. */
    public List<String> distant(int limit) {
        String sql = """
        SELECT d.id
        FROM (SELECT id, schedule, timezone, first_slot FROM task_definitions FINAL WHERE state = 'active') AS d
        JOIN (SELECT task_id, next_slot FROM schedule FINAL WHERE next_slot > now() + %d) AS s ON d.id = s.task_id
        WHERE s.next_slot > d.first_slot
        ORDER BY s.next_slot DESC LIMIT %d BY d.schedule, d.timezone
        SETTINGS join_algorithm = 'full_sorting_merge'""";
        return database.query(sql.formatted(DISTANT.toSeconds(), limit), Map.of(), RowReader::string);
    }

    public record ZonedSlot(String schedule, String timezone, Instant slot) {}

    /**
     * The distinct pending slots that may depend on the rules of a zone. Those of phrases with "night" are among them,
     * because an earlier release kept the small hours on the day that they name.
     */
    public List<ZonedSlot> zonedSlots(Partitions partitions) {
        String sql = """
            SELECT DISTINCT d.schedule, d.timezone, assumeNotNull(s.next_slot)
            FROM (SELECT id, schedule, toString(timezone) AS timezone FROM task_definitions FINAL
                  WHERE state = 'active' AND (timezone != 'UTC' OR schedule ILIKE '%%night%%')
                    AND NOT match(schedule, '^$|^@(every|after) |^@once .*Z$') AND %s) AS d
            JOIN (SELECT task_id, next_slot FROM schedule FINAL WHERE next_slot IS NOT NULL) AS s ON d.id = s.task_id
            SETTINGS join_algorithm = 'full_sorting_merge'""";
        return database.query(
                sql.formatted(partitions.ofTaskSql("id")),
                Map.of(),
                row -> new ZonedSlot(row.string(), row.string(), row.instant()));
    }

    /** The ids of the partitions' active tasks that have one of these schedules. */
    public List<String> activeWith(Collection<String> schedules, Partitions partitions) {
        return database.queryByKeys(
                "SELECT id FROM task_definitions FINAL WHERE state = 'active' AND schedule IN {keys:Array(String)} AND "
                        + partitions.ofTaskSql("id"),
                schedules,
                Map.of(),
                RowReader::string);
    }

    /** Deletes rows, for when no insert could supersede them. */
    public void erase(Collection<String> taskIds) {
        // A malformed id may be too long to send, or not be text, so such rows are matched by pattern.
        database.executeByKeys(
                "DELETE FROM schedule WHERE task_id IN {keys:Array(String)} OR NOT match(task_id, '^[0-9A-Z]{26}$')",
                taskIds,
                Map.of());
    }
}
