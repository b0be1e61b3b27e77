package dev.tickhouse.run.store;

import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.StoredRun;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.Page;
import dev.tickhouse.task.store.RunHistory;
import dev.tickhouse.trigger.Fire;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Reads and writes {@code run_log}. Only the executor writes runs. */
public record RunStore(Database database) implements RunHistory {
    private static final String UNFINISHED = "status IN ('queued', 'running')";

    private static final Duration RECENT = Duration.ofHours(3);

    /** The earliest time that a DateTime64 holds. */
    private static final Instant EARLIEST = Instant.parse("1900-01-01T00:00:00Z");

    /** Narrows FINAL, which would otherwise merge the whole table, to the runs with some row that passes. */
    private static final String HAVING_A_ROW = """
            (toDate(scheduled_for), task_id, scheduled_for, id) IN (
                SELECT toDate(scheduled_for), task_id, scheduled_for, id FROM run_log WHERE %1$s) AND %1$s""";

    /** A slot is {@code covered} if one of its runs has succeeded or may yet. */
    public record SlotHistory(long runs, boolean covered) {}

    public Optional<Run> get(String id) {
        if (!Ulid.isValid(id) || Ulid.time(id).isAfter(Fields.LAST_INSTANT)) {
            return Optional.empty();
        }
        return runs(
                        "WHERE scheduled_for = {slot:DateTime64(3, 'UTC')} AND id = {id:String}",
                        Map.of("slot", Ulid.time(id), "id", id))
                .stream()
                .findFirst();
    }

    /** Newest first. {@code before} is the id of the last run on the page before; an empty string does not filter. */
    public Page<Run> page(String taskId, String status, String before, int limit) {
        String sql = """
                WHERE task_id = {task:String} AND ({status:String} = '' OR status = {status:String})
                  AND ({before:String} = '' OR id < {before:String}) AND scheduled_for >= {from:DateTime64(3, 'UTC')}
                ORDER BY id DESC LIMIT %d""".formatted(limit + 1);
        Function<Instant, List<Run>> since =
                from -> untraced(sql, Map.of("task", taskId, "status", status, "before", before, "from", from));
        // An id begins with its slot. So a task that fires often has a whole page in its last hours, and its history
        // need not be read.
        Instant top = before.isEmpty() ? Instant.now() : Ulid.time(before);
        List<Run> recent = top.isAfter(Instant.now().plus(RECENT)) ? List.of() : since.apply(top.minus(RECENT));
        return Page.of(recent.size() > limit ? recent : since.apply(EARLIEST), limit, Run::id);
    }

    @Override
    public Optional<Instant> lastEnd(String taskId) {
        return database.queryFirst("""
                SELECT assumeNotNull(finished_at) FROM run_log
                WHERE task_id = {task:String} AND attempt > 0 AND finished_at IS NOT NULL
                ORDER BY finished_at DESC LIMIT 1""", Map.of("task", taskId), RowReader::instant);
    }

    @Override
    public Map<String, Instant> lastSlots(Collection<String> taskIds) {
        String sql = """
                SELECT task_id, max(last_slot) FROM run_log
                WHERE task_id IN {keys:Array(String)} AND trigger = 'scheduled' AND last_slot <= now64(3)
                GROUP BY task_id""";
        return database.queryByKeys(sql, taskIds, Map.of(), row -> Map.entry(row.string(), row.instant())).stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    @Override
    public Set<String> busy(Collection<String> taskIds) {
        String condition = HAVING_A_ROW.formatted("task_id IN {keys:Array(String)} AND " + UNFINISHED);
        return new HashSet<>(database.queryByKeys(
                "SELECT DISTINCT task_id FROM run_log FINAL WHERE " + condition, taskIds, Map.of(), RowReader::string));
    }

    @Override
    public void erase(Collection<String> taskIds) {
        // A delete rewrites parts even when it matches nothing.
        List<String> present = database.queryByKeys(
                "SELECT DISTINCT task_id FROM run_log WHERE task_id IN {keys:Array(String)}",
                taskIds,
                Map.of(),
                RowReader::string);
        database.executeByKeys("DELETE FROM run_log WHERE task_id IN {keys:Array(String)}", present, Map.of());
    }

    /** Writing the same rows again changes nothing. */
    public void write(List<StoredRun> rows) {
        database.insert(RunRows.TABLE, rows);
    }

    public List<Run> unfinished(Partitions partitions) {
        return runs(
                "WHERE " + HAVING_A_ROW.formatted(UNFINISHED + " AND " + partitions.ofTaskSql("task_id"))
                        + " ORDER BY attempt = 0, id",
                Map.of());
    }

    /** Up to {@code limit} finished runs that were written after {@code version}, in the order of writing. */
    public List<StoredRun> finishedAfter(Partitions partitions, long version, int limit) {
        // A run's last row has its highest version, so the condition needs no FINAL to be right.
        String sql = RunRows.SELECT_UNTRACED.replace(" FINAL ", " ")
                + "WHERE version > {version:UInt64} AND %s AND NOT %s ORDER BY version LIMIT 1 BY version LIMIT %d"
                        .formatted(partitions.ofTaskSql("task_id"), UNFINISHED, limit);
        return database.query(sql, Map.of("version", version), RunRows::read);
    }

    public long lastVersion() {
        return database.query("SELECT max(version) FROM run_log", Map.of(), RowReader::int64)
                .getFirst();
    }

    /** The ids of those of the fires that have a run. */
    public Set<String> known(List<Fire> fires) {
        LongSummaryStatistics slots = fires.stream()
                .mapToLong(fire -> fire.scheduledFor().toEpochMilli())
                .summaryStatistics();
        if (slots.getCount() == 0) {
            return Set.of();
        }
        String sql = """
                SELECT id FROM run_log
                WHERE scheduled_for BETWEEN {first:DateTime64(3, 'UTC')} AND {last:DateTime64(3, 'UTC')}
                  AND id IN {keys:Array(String)}""";
        return new HashSet<>(database.queryByKeys(
                sql,
                fires.stream().map(Fire::id).toList(),
                Map.of("first", Instant.ofEpochMilli(slots.getMin()), "last", Instant.ofEpochMilli(slots.getMax())),
                RowReader::string));
    }

    /** The runs so far of each of the task's slots in a range. A slot with none is left out. */
    public Map<Instant, SlotHistory> history(String taskId, Instant from, Instant through) {
        String sql = """
        SELECT scheduled_for, count(), toBool(max(status IN ('queued', 'running', 'succeeded')))
        FROM run_log FINAL
        WHERE task_id = {task:String} AND trigger != 'manual'
          AND scheduled_for BETWEEN {from:DateTime64(3, 'UTC')} AND {through:DateTime64(3, 'UTC')}
        GROUP BY scheduled_for""";
        return database
                .query(
                        sql,
                        Map.of("task", taskId, "from", from, "through", through),
                        row -> Map.entry(row.instant(), new SlotHistory(row.int64(), row.bool())))
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    /** Those of the runs that exist, without their traces. The ids must be valid. */
    public List<Run> getAll(Collection<String> ids) {
        return ids.isEmpty()
                ? List.of()
                : untraced("WHERE %s AND id IN {ids:Array(String)}".formatted(inSlotsOf(ids)), Map.of("ids", ids));
    }

    /** As {@link #getAll}, and much faster, for runs whose tasks are known. */
    List<Run> getAll(Map<String, String> taskIdsByRun) {
        return untraced(
                "WHERE %s AND task_id IN {tasks:Array(String)} AND id IN {ids:Array(String)}"
                        .formatted(inSlotsOf(taskIdsByRun.keySet())),
                Map.of("tasks", Set.copyOf(taskIdsByRun.values()), "ids", taskIdsByRun.keySet()));
    }

    /** An id begins with its slot. */
    private static String inSlotsOf(Collection<String> ids) {
        return ids.stream()
                .map(id -> Ulid.time(id).toEpochMilli())
                .distinct()
                .map(String::valueOf)
                .collect(Collectors.joining(
                        ", ", "scheduled_for IN (SELECT fromUnixTimestamp64Milli(toInt64(arrayJoin([", "])), 'UTC'))"));
    }

    private List<Run> untraced(String clauses, Map<String, ?> parameters) {
        return database.query(
                RunRows.SELECT_UNTRACED + clauses,
                parameters,
                row -> RunRows.read(row).run());
    }

    private List<Run> runs(String clauses, Map<String, ?> parameters) {
        return database.query(
                RunRows.SELECT + clauses, parameters, row -> RunRows.read(row).run());
    }
}
