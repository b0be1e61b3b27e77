package dev.tickhouse.task.store;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.access.Caller;
import dev.tickhouse.cluster.OwnedPartitions;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskNames;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Gatherers;
import org.jspecify.annotations.Nullable;

/**
 * Stores tasks in {@code task_definitions}, behind a bounded cache that is never older than an acknowledged write.
 *
 * <p>ClickHouse has no transactions, so a change is read, decided and written while {@link #locked}. Loads into the
 * cache take the same locks, so none can put back a row that a write has just replaced.
 */
public final class TaskStore {
    /** A query costs about as much as 8,000 of its rows, and its text may have 256 KiB. */
    private static final int IDS_PER_QUERY = 9_000;

    private final Database database;
    private final OwnedPartitions owned;
    private final BatchWriter<Task> writer;
    private final KeyLocks locks = new KeyLocks();
    private final TaskCache cache = new TaskCache(TaskCache.MAX_BYTES);

    public TaskStore(Database database, OwnedPartitions owned) {
        this.owned = owned;
        this.database = database;
        this.writer = new BatchWriter<>(database, TaskRows.TABLE);
    }

    /** The task, even if it was deleted lately. */
    public Optional<Task> get(String id) {
        return Optional.ofNullable(getEach(List.of(id)).getFirst());
    }

    /** Those of the tasks that exist, by id. */
    public Map<String, Task> getAll(Collection<String> ids) {
        Map<String, Task> found = HashMap.newHashMap(ids.size());
        for (Task task : getEach(List.copyOf(ids))) {
            if (task != null) {
                found.put(task.id(), task);
            }
        }
        return found;
    }

    /** Keeps these tasks in the cache before any others, until the next call. The ids are sorted. */
    public void pin(List<String> ids) {
        cache.pin(ids);
    }

    /** The task of each id in turn, or null where there is none. */
    public List<@Nullable Task> getEach(List<String> ids) {
        List<@Nullable Task> found = cache.getEach(ids);
        Set<String> missing = new HashSet<>();
        for (int i = 0; i < ids.size(); i++) {
            if (found.get(i) == null && Ulid.isValid(ids.get(i))) {
                missing.add(ids.get(i));
            }
        }
        if (!missing.isEmpty()) {
            Map<String, Task> loaded = locked(missing, () -> load(missing));
            for (int i = 0; i < ids.size(); i++) {
                found.set(i, loaded.getOrDefault(ids.get(i), found.get(i)));
            }
        }
        return found;
    }

    /** Runs {@code action} while no other change to the tasks or names in {@code keys} is in progress. */
    @CanIgnoreReturnValue
    public <T> T locked(Collection<String> keys, Supplier<T> action) {
        return locks.with(keys, action);
    }

    /** The partitions whose tasks this server may change and cache. */
    public OwnedPartitions owned() {
        return owned;
    }

    /** Evicts the tasks of partitions that this server no longer holds, once the changes in progress have ended. */
    public void evictUnowned() {
        locks.withAll(() -> cache.removeIf(id -> !owned.holds(id)));
    }

    void write(Collection<Task> tasks) {
        tasks.forEach(task -> owned.require(task.id()));
        try {
            writer.write(tasks);
        } catch (DatabaseException e) {
            // The rows may have been stored all the same.
            tasks.forEach(task -> cache.remove(task.id()));
            throw e;
        }
        tasks.forEach(cache::put);
    }

    /** The tasks of any owner that have one of the names, deleted ones too. */
    public List<Task> named(Collection<String> names) {
        String sql = """
                SELECT %s FROM task_definitions FINAL
                WHERE id IN (SELECT id FROM task_definitions WHERE name IN {keys:Array(String)})""";
        // A task that was renamed is found by its old name too, until its rows are merged.
        Set<String> wanted = Set.copyOf(names);
        return database.queryByKeys(sql.formatted(TaskRows.COLUMNS.names()), wanted, Map.of(), TaskRows::read).stream()
                .filter(task -> wanted.contains(task.name()))
                .distinct()
                .toList();
    }

    /** How many tasks pass the filter, on all pages. */
    public long count(Caller caller, TaskFilter filter) {
        return database.query(
                        "SELECT count() FROM tasks WHERE " + filter.sql(caller),
                        filter.parameters(caller),
                        RowReader::int64)
                .getFirst();
    }

    /** One page, with one task more than the limit if there is another page. */
    public List<Task> page(Caller caller, TaskFilter filter) {
        boolean reversed = filter.sort().startsWith("-");
        String key = TaskFilter.SORTS.getOrDefault(filter.sort().substring(reversed ? 1 : 0), "id");
        String from = key.contains("due_at")
                ? "tasks AS t LEFT JOIN (SELECT task_id, due_at FROM schedule FINAL) AS s ON s.task_id = t.id"
                : "tasks";
        if (!key.equals("id")
                && !filter.after().isEmpty()
                && getAll(List.of(filter.after())).values().stream().allMatch(Task::deleted)) {
            throw new Refusal(
                    Refusal.Kind.CONFLICT,
                    "cursor",
                    "the last task of the page before has been deleted; start again from the first page");
        }
        // A page goes on after the place that the last task of the one before has now.
        String after = filter.after().isEmpty()
                ? "1"
                : (key.equals("id")
                                ? "id %1$s {after:String}"
                                : "(%2$s, id) %1$s (SELECT (%2$s, id) FROM %3$s WHERE id = {after:String})")
                        .formatted(reversed ? "<" : ">", key, from);
        String sql = "SELECT id FROM %1$s WHERE %2$s AND %3$s ORDER BY %4$s %5$s, id %5$s LIMIT %6$d"
                .formatted(from, after, filter.sql(caller), key, reversed ? "DESC" : "ASC", filter.limit() + 1);
        List<String> ids = database.query(sql, filter.parameters(caller), RowReader::string);
        Map<String, Task> tasks = getAll(ids);
        return ids.stream().map(tasks::get).filter(Objects::nonNull).toList();
    }

    /** The ids of tasks that are flagged, or should be because their route is not among {@code routeIds}. */
    public List<String> flaggedOrUnroutable(Collection<String> routeIds) {
        return idsWhere(
                "state = 'active' AND (schedule_error != '' OR route_id NOT IN {routes:Array(String)})",
                Map.of("routes", routeIds));
    }

    public Collection<Task> system() {
        return getAll(database.query(
                        "SELECT id FROM tasks WHERE startsWith(name, {prefix:String})",
                        Map.of("prefix", TaskNames.SYSTEM_PREFIX),
                        RowReader::string))
                .values();
    }

    public List<String> withQueries() {
        return idsWhere("query != ''", Map.of());
    }

    /** The ids of the partitions' tasks that wait for rows. */
    public List<String> withStreams(Partitions partitions) {
        return idsWhere("stream != '' AND state != 'completed' AND " + partitions.ofTaskSql("id"), Map.of());
    }

    public long count(String owner) {
        return database.query(
                        "SELECT count() FROM task_definitions FINAL WHERE owner = {owner:String} AND NOT deleted",
                        Map.of("owner", owner),
                        RowReader::int64)
                .getFirst();
    }

    public List<String> deletedBefore(Instant time) {
        return database.query(
                "SELECT DISTINCT id FROM task_definitions WHERE deleted AND updated_at < {time:DateTime64(3, 'UTC')}",
                Map.of("time", time),
                RowReader::string);
    }

    /** Deletes every row of these deleted tasks, tombstones included. */
    public void forget(Collection<String> ids) {
        // A delete is not atomic. Were the tombstone to go first, a crash would bring the task back.
        database.executeByKeys(
                "DELETE FROM task_definitions WHERE id IN {keys:Array(String)} AND NOT deleted", ids, Map.of());
        database.executeByKeys("DELETE FROM task_definitions WHERE id IN {keys:Array(String)}", ids, Map.of());
        ids.forEach(cache::remove);
    }

    /** For a condition that few tasks pass and usually none, which a query without FINAL shows at half the cost. */
    private List<String> idsWhere(String condition, Map<String, ?> parameters) {
        String any = "SELECT id FROM task_definitions WHERE " + condition;
        return database.queryFirst(any + " LIMIT 1", parameters, RowReader::string)
                        .isEmpty()
                ? List.of()
                : database.query(
                        "SELECT id FROM task_definitions FINAL WHERE id IN (%s) AND %s".formatted(any, condition),
                        parameters,
                        RowReader::string);
    }

    /** The ids must be valid, since they become part of the SQL: a parameter would hold only a third as many. */
    private Map<String, Task> load(Set<String> ids) {
        String sql = "SELECT %s FROM task_definitions FINAL WHERE id IN (SELECT arrayJoin(splitByChar(',', '%s')))";
        Map<String, Task> tasks = LinkedHashMap.newLinkedHashMap(ids.size());
        // Sorted, so that each query touches a narrow range of the table.
        ids.stream()
                .sorted()
                .gather(Gatherers.windowFixed(IDS_PER_QUERY))
                .flatMap(some -> database
                        .query(
                                sql.formatted(TaskRows.COLUMNS.names(), String.join(",", some)),
                                Map.of(),
                                TaskRows::read)
                        .stream())
                .forEachOrdered(task -> tasks.put(task.id(), task));
        tasks.values().stream().filter(task -> owned.holds(task.id())).forEach(cache::put);
        return tasks;
    }
}
