package dev.tickhouse.sqltask;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.schema.Grants;
import dev.tickhouse.db.schema.Views;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskQuery;
import dev.tickhouse.task.store.QueryCompiler;
import dev.tickhouse.task.store.TaskStore;
import dev.tickhouse.usersql.Guard;
import dev.tickhouse.usersql.SqlSettings;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one view for each active SQL task. Each view has its own lock, which is not one of the task locks. */
public final class QueryViews implements QueryCompiler {
    private static final Logger LOG = LoggerFactory.getLogger(QueryViews.class);
    private final Database database;
    private final Config config;
    private final TaskStore tasks;
    private final ViewDefinition definitions;

    /** Held while a view is made, dropped or refreshed. An entry lives only as long as someone has its lock. */
    private final LoadingCache<String, ReentrantLock> locks =
            Caffeine.newBuilder().weakValues().build(_ -> new ReentrantLock());

    public QueryViews(Database database, Config config, Guard guard, TaskStore tasks) {
        this.database = database;
        this.config = config;
        this.tasks = tasks;
        this.definitions = new ViewDefinition(database, guard, config);
    }

    /** A query reads every org's rows. */
    static boolean permitted(Caller owner) {
        return owner.role() == Role.OPERATOR;
    }

    static void requirePermitted(Caller owner) {
        if (!permitted(owner)) {
            throw new Refusal(
                    Refusal.Kind.FORBIDDEN,
                    "query",
                    "only an operator's task may have one, since it can read every org's rows");
        }
    }

    /** A task's query, checked once, to be run over any number of past windows. */
    public QueryReplay replay(Caller caller, TaskQuery query, QueryPermits permits) {
        requirePermitted(caller);
        return new QueryReplay(database, config, permits, definitions.select(query));
    }

    @Override
    public void check(Task task, Caller owner) {
        requirePermitted(owner);
        if (task.external()) {
            throw Refusal.invalid(
                    "query", "cannot be used with executor external; an outside agent can call /api/v1/sql");
        }
        String into = definitions.into(task);
        List<String> columns = Guard.blamingTheQuery(() -> columnsIn(definitions.describe(task)));
        if (!into.isEmpty()) {
            // First, since a table that the user has no grant on is not listed either.
            String rights = SqlSettings.grantToAppend(into);
            if (!Grants.held(database, rights)) {
                throw Refusal.invalid(
                        "into",
                        "ClickHouse does not let Tickhouse append to %s; as an administrator, run GRANT %s TO tickhouse_service"
                                .formatted(into, rights));
            }
            List<String> target = database.query(
                    "SELECT name FROM system.columns WHERE concat(database, '.', table) = {table:String}",
                    Map.of("table", into),
                    RowReader::string);
            if (target.isEmpty()) {
                throw Refusal.invalid(
                        "into",
                        "there is no table " + into
                                + "; create it first, on the embedded engine with 'tickhouse engine sql'");
            }
            columns.stream()
                    .filter(column -> !target.contains(column))
                    .findFirst()
                    .ifPresent(column -> {
                        throw Refusal.invalid(
                                "into",
                                "%s has no column %s; name the query's columns with AS, from %s"
                                        .formatted(into, Refusal.quote(column), target));
                    });
        }
    }

    @Override
    public void requireRoom(int added) {
        int most = config.get(SqlSettings.MAX_TASKS);
        if (added > 0 && tasks.withQueries().size() + added > most) {
            throw new Refusal(
                    Refusal.Kind.CONFLICT,
                    "query",
                    "the limit is " + most + " SQL tasks; delete one, or raise sql.max_tasks");
        }
    }

    @Override
    public Optional<String> createView(String taskId) {
        try {
            ifUnused(taskId, () -> {
                tasks.get(taskId).filter(Task::wantsView).ifPresent(this::ensure);
                dropIfUnwanted(taskId);
            });
            return Optional.empty();
        } catch (Refusal | DatabaseException e) {
            return Optional.of("its view cannot be made: " + e.getMessage());
        }
    }

    @Override
    public void dropView(String taskId) {
        try {
            ifUnused(taskId, () -> database.execute("DROP VIEW IF EXISTS " + ViewDefinition.viewOf(taskId) + " SYNC"));
        } catch (DatabaseException e) {
            LOG.warn(
                    "Cannot drop the view {}, will try again later: {}", ViewDefinition.viewOf(taskId), e.getMessage());
        }
    }

    @Override
    public String definition(Task task) {
        return definitions.ddl(task);
    }

    /**
     * Creates missing views, drops those of no active task, and returns their names. {@code onFailure} gets each task
     * whose view cannot be created, with the cause.
     */
    public List<String> repair(BiConsumer<String, String> onFailure) {
        Set<String> present = new HashSet<>(database.query(
                "SELECT substring(name, 7) FROM system.tables WHERE database = currentDatabase() AND match(name, '^query_[0-9A-Z]{26}$')",
                Map.of(),
                RowReader::string));
        Set<String> ids = new TreeSet<>(tasks.withQueries());
        ids.addAll(present);
        List<String> repaired = new ArrayList<>();
        for (String id : ids) {
            if (!tasks.owned().holds(id) || wantsView(id) == present.contains(id) || lock(id).isLocked()) {
                continue;
            }
            // For a view that is not wanted, this drops it.
            createView(id)
                    .ifPresentOrElse(
                            error -> onFailure.accept(id, error), () -> repaired.add(ViewDefinition.viewOf(id)));
        }
        List<String> gone = database.query(
                "SELECT DISTINCT task_id FROM query_windows WHERE task_id NOT IN {tasks:Array(String)}",
                Map.of("tasks", ids),
                RowReader::string);
        database.executeByKeys(
                "DELETE FROM query_windows WHERE task_id IN {keys:Array(String)}",
                gone.stream()
                        .filter(id ->
                                tasks.get(id).filter(task -> !task.deleted()).isEmpty())
                        .toList(),
                Map.of());
        return repaired;
    }

    ReentrantLock lock(String taskId) {
        return locks.get(taskId);
    }

    /** The guard checks the query each time, so a table that is no longer published stops being read. */
    void ensure(Task task) {
        Views.ensure(database, ViewDefinition.viewOf(task.id()), definitions.ddl(task));
    }

    /** Call it after using the view, since a pause or a delete does not drop a view that is in use. */
    void dropIfUnwanted(String taskId) {
        if (!wantsView(taskId)) {
            dropView(taskId);
        }
    }

    private boolean wantsView(String taskId) {
        return tasks.get(taskId).filter(Task::wantsView).isPresent();
    }

    /** Does nothing while another thread has the view. Each run brings the view up to date before it uses it. */
    private void ifUnused(String taskId, Runnable action) {
        ReentrantLock lock = lock(taskId);
        if (lock.tryLock()) {
            try {
                action.run();
            } finally {
                lock.unlock();
            }
        }
    }

    private List<String> columnsIn(String describe) {
        return new String(database.fetch(describe, Map.of(), "JSONEachRow", Map.of(), 1 << 20), UTF_8)
                .lines()
                .map(line -> Json.parse(line).path("name").asText())
                .toList();
    }
}
