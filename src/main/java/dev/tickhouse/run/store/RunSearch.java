package dev.tickhouse.run.store;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.tickhouse.access.Caller;
import dev.tickhouse.db.Database;
import dev.tickhouse.run.Run;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.Page;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.SequencedMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * Finds runs across tasks, newest first. {@code run_log} is sorted by day and then by task, so it reads the days
 * backwards, more of them each time, until a page is full. It first finds ids, without FINAL, and then reads only those
 * runs. Thread-safe.
 */
public final class RunSearch {
    private static final long FIRST_STEP_ROWS = 200_000;
    private static final Duration STEP = Duration.ofMillis(40);

    /** No index helps a search for text. One that has taken this long gives what it has, and a cursor to go on from. */
    private static final Duration LONGEST_TEXT_SEARCH = Duration.ofMillis(90);

    private static final int MAX_CAUSES = 50;
    private static final String IN_RANGE =
            "scheduled_for >= {from:DateTime64(3, 'UTC')} AND scheduled_for < {to:DateTime64(3, 'UTC')}";

    /** Failures with one reason and much the same error. {@code error} and {@code runId} are those of the latest. */
    public record FailureCause(
            String id,
            String reason,
            String error,
            long runs,
            long tasks,
            String runId,
            String taskName,
            Instant lastAt) {}

    private final RunStore runs;
    private final Database database;
    private final Function<Collection<String>, Set<String>> liveTasks;

    /** How many rows each day has, by its start. It only sizes the steps, so it may be old. */
    private final LoadingCache<Boolean, NavigableMap<Instant, Long>> days =
            Caffeine.newBuilder().refreshAfterWrite(Duration.ofMinutes(1)).build(_ -> countDays());

    /** {@code liveTasks} gives those of some task ids whose tasks are not deleted. */
    public RunSearch(RunStore runs, Function<Collection<String>, Set<String>> liveTasks) {
        this.runs = runs;
        this.database = runs.database();
        this.liveTasks = liveTasks;
    }

    /** {@code cursor} is the {@code nextCursor} of the page before, or empty. */
    public Page<Run> page(Caller caller, RunFilter filter, String cursor, int limit) {
        long began = System.nanoTime();
        Instant from = Objects.requireNonNullElse(filter.from(), Instant.EPOCH);
        String before = Collections.min(List.of(
                firstIdAt(Objects.requireNonNullElse(filter.to(), Fields.LAST_INSTANT)),
                cursor.isEmpty() ? "Z" : cursor));
        List<Run> found = new ArrayList<>();
        Set<String> deleted = new HashSet<>();
        for (long stepRows = FIRST_STEP_ROWS; found.size() <= limit && before.compareTo(firstIdAt(from)) > 0; ) {
            if (!filter.text().isEmpty()
                    && stepRows > FIRST_STEP_ROWS
                    && System.nanoTime() - began > LONGEST_TEXT_SEARCH.toNanos()) {
                return new Page<>(found, before);
            }
            long stepBegan = System.nanoTime();
            Instant since = Collections.max(List.of(from, startOfStep(Ulid.time(before), stepRows)));
            int wanted = 2 * (limit + 1 - found.size());
            List<Map.Entry<String, String>> rows = rows(caller, filter, since, before, deleted, wanted);
            stepRows = stepRows * Math.clamp(STEP.toNanos() / Math.max(1, System.nanoTime() - stepBegan), 1, 8) + 1;
            SequencedMap<String, String> ids = new LinkedHashMap<>();
            rows.stream().distinct().limit(wanted / 2).forEach(row -> ids.put(row.getKey(), row.getValue()));
            before = rows.size() == wanted || ids.size() == wanted / 2
                    ? ids.lastEntry().getKey()
                    : firstIdAt(since);
            Set<String> live = liveTasks.apply(ids.values());
            ids.values().stream().filter(task -> !live.contains(task)).forEach(deleted::add);
            ids.values().retainAll(live);
            if (!ids.isEmpty()) {
                runs.getAll(ids).stream()
                        .filter(filter::stillPasses)
                        .sorted(Comparator.comparing(Run::id).reversed())
                        .forEach(found::add);
            }
        }
        return Page.of(found, limit, Run::id);
    }

    /** The most frequent first. The filter's statuses must be final ones, whose rows no later one replaces. */
    public List<FailureCause> causes(Caller caller, RunFilter filter, Instant from, Instant to) {
        String sql = """
                SELECT %s AS cause, toString(any(reason)), argMax(error, id), uniqExact(id), uniqExact(task_id), max(id),
                       argMax(task_name, id), max(scheduled_for)
                FROM run_log WHERE %s AND %s AND task_id NOT IN (SELECT id FROM task_definitions WHERE deleted)
                GROUP BY cause ORDER BY 4 DESC, cause LIMIT %d""".formatted(RunFilter.CAUSE, IN_RANGE, filter.sql(caller), MAX_CAUSES);
        Map<String, Object> parameters = filter.parameters(caller);
        parameters.putAll(Map.of("from", from, "to", to));
        return database.query(
                sql,
                parameters,
                row -> new FailureCause(
                        row.string(),
                        row.string(),
                        row.string(),
                        row.int64(),
                        row.int64(),
                        row.string(),
                        row.string(),
                        row.instant()));
    }

    /** The run and the task of each row that passes, newest first. A run has a row for each state until they are merged. */
    private List<Map.Entry<String, String>> rows(
            Caller caller, RunFilter filter, Instant since, String before, Set<String> deleted, int limit) {
        // As PREWHERE, so that the times and ids of rows that do not pass are not read.
        String passes = filter.sql(caller);
        String sql = """
                SELECT id, task_id FROM run_log %s WHERE %s AND id < {before:String}%s
                ORDER BY scheduled_for DESC, id DESC LIMIT %d""".formatted(
                        passes.equals("1") ? "" : "PREWHERE " + passes,
                        IN_RANGE,
                        deleted.isEmpty() ? "" : " AND task_id NOT IN {deleted:Array(String)}",
                        limit);
        Map<String, Object> parameters = filter.parameters(caller);
        parameters.putAll(
                Map.of("from", since, "to", Ulid.time(before).plusMillis(1), "before", before, "deleted", deleted));
        return database.query(sql, parameters, row -> Map.entry(row.string(), row.string()));
    }

    /** The midnight from which the days up to {@code end} have about {@code rows} rows; at least one day back. */
    private Instant startOfStep(Instant end, long rows) {
        long left = rows;
        for (Map.Entry<Instant, Long> day :
                days.get(true).headMap(end, false).descendingMap().entrySet()) {
            left -= day.getValue();
            if (left <= 0) {
                return day.getKey();
            }
        }
        return Instant.EPOCH;
    }

    private NavigableMap<Instant, Long> countDays() {
        NavigableMap<Instant, Long> counts = new TreeMap<>();
        database.query(
                        "SELECT toDateTime64(toDate(scheduled_for), 3, 'UTC') AS day, count() FROM run_log GROUP BY day",
                        Map.of(),
                        row -> Map.entry(row.instant(), row.int64()))
                .forEach(day -> counts.put(day.getKey(), day.getValue()));
        return counts;
    }

    /** An id begins with its slot. */
    private static String firstIdAt(Instant slot) {
        return Ulid.at(slot, "0".repeat(26));
    }
}
