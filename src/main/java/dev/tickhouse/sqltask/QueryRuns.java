package dev.tickhouse.sqltask;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.run.RowSource;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunStatus;
import dev.tickhouse.run.store.RunStore;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.Task;
import dev.tickhouse.trigger.Trigger;
import dev.tickhouse.usersql.SqlSettings;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;

/** Runs a SQL task's query under its view's lock: opens the window, refreshes the view, takes the UDF's rows. */
public final class QueryRuns implements RowSource {
    /** Ends a window that a crash left open, since ClickHouse refreshes every view when it starts. */
    private static final Duration OPEN_AT_MOST = Duration.ofSeconds(30);

    private record WindowRow(String taskId, QueryWindow window, Instant openUntil, QueryWindow cursor) {}

    private static final Table<WindowRow> WINDOWS = new Table<>(
            "query_windows",
            "task_id, run_id, last_run, scheduled_for, open_until, mark",
            (row, open) -> row.string(open.taskId())
                    .string(open.window().runId())
                    .instant(open.window().from())
                    .instant(open.window().to())
                    .instant(open.openUntil())
                    .string(open.cursor().encode()));

    private final Database database;
    private final QueryViews views;
    private final RunStore runs;
    private final BatchWriter<WindowRow> windows;
    private final QueryPermits permits;
    private final Map<String, CompletableFuture<JsonNode>> awaited = new ConcurrentHashMap<>();

    public QueryRuns(Database database, Config config, QueryViews views, RunStore runs) {
        this.database = database;
        this.views = views;
        this.runs = runs;
        this.windows = new BatchWriter<>(database, WINDOWS);
        this.permits = new QueryPermits(config.get(SqlSettings.CONCURRENCY));
    }

    /** The places that runs and backtests share. */
    public QueryPermits permits() {
        return permits;
    }

    /** Takes what a view has sent through the UDF. What no run is waiting for is dropped. */
    public void accept(String payload) {
        JsonNode result = Json.parse(payload);
        Optional.ofNullable(awaited.get(result.path("run_id").asText())).ifPresent(waiter -> waiter.complete(result));
    }

    @Override
    public Rows read(Run run, Task task, Caller owner) {
        if (!QueryViews.permitted(owner)) {
            throw new RouteFailure(Reason.FORBIDDEN, "only an operator's task may have a query");
        }
        ReentrantLock lock = views.lock(task.id());
        try {
            lock.lockInterruptibly();
            try {
                return permits.holding(() -> readWithPermit(run, task));
            } finally {
                lock.unlock();
            }
        } catch (InterruptedException e) {
            throw Threads.cancelled();
        } catch (Refusal e) {
            throw new RouteFailure(Reason.INVALID_CONFIG, e.getMessage());
        }
    }

    private Rows readWithPermit(Run run, Task task) {
        try {
            views.ensure(task);
            return evaluate(run, task);
        } finally {

            views.dropIfUnwanted(task.id());
        }
    }

    private Rows evaluate(Run run, Task task) {
        QueryWindow last = database.queryFirst(
                        "SELECT mark FROM query_windows FINAL WHERE task_id = {task:String}",
                        Map.of("task", task.id()),
                        RowReader::string)
                .map(QueryWindow::decode)
                .orElse(QueryWindow.start(task.createdAt()));
        Optional<QueryWindow> repeated = repeatedWindow(run, task);
        boolean backfill = repeated.isPresent() || run.fire().trigger() == Trigger.BACKFILL;
        if (run.fire().trigger() == Trigger.BACKFILL && task.spec().query().alert()) {
            throw new RouteFailure(Reason.SUPERSEDED, "an alert has no past to run; backtest it instead");
        }
        Instant slot = run.fire().scheduledFor();
        QueryWindow window = repeated.orElseGet(() -> backfill
                ? QueryWindow.start(task.slots().before(slot)).next(run, true)
                : last.next(run, consumed(last, run)));
        String into = task.spec().query().into();
        OptionalLong appendedBefore = last.appendedBy(run);
        if (!into.isEmpty() && appendedBefore.isPresent()) {
            return nonEmpty(new Rows(appendedBefore.getAsLong(), Json.array(), into));
        }
        QueryWindow cursor = last;
        CompletableFuture<JsonNode> sent = new CompletableFuture<>();
        awaited.put(run.id(), sent);
        try {
            windows.write(
                    List.of(new WindowRow(task.id(), window, databaseTime().plus(OPEN_AT_MOST), last)));
            refresh(task);
            if (!into.isEmpty()) {
                long count = appended(task);
                cursor = QueryWindow.appended(run, (backfill ? last : window).to(), count);
                return nonEmpty(new Rows(count, Json.array(), into));
            }
            if (!sent.isDone()) {
                throw new RouteFailure(
                        Reason.ERROR,
                        "the view " + ViewDefinition.viewOf(task.id()) + " sent no result; is it stopped?");
            }
            JsonNode result = sent.join();
            Rows rows = new Rows(result.path("row_count").asLong(), result.withArrayProperty("rows"), "");
            if (repeated.isPresent()) {
                return nonEmpty(rows);
            }
            QueryState.QueryDecision decision = window.before()
                    .after(
                            task.spec().query(),
                            rows.count(),
                            result.path("digest").asText(),
                            window.to());
            cursor = backfill ? last : window.read(decision.state());
            Reason reason = decision.reason();
            if (reason == Reason.RESOLVED) {
                return Rows.notice(resolvedText(task, window), reason);
            }
            if (reason != null) {
                throw new RouteFailure(reason, "");
            }
            return rows;
        } finally {
            awaited.remove(run.id());
            windows.write(List.of(new WindowRow(task.id(), window, Instant.EPOCH, cursor)));
        }
    }

    /** The window of the run that this one repeats. A run that never got its rows has none, and nor has an append. */
    private Optional<QueryWindow> repeatedWindow(Run run, Task task) {
        return run.fire().retryOf().isEmpty() || !task.spec().query().into().isEmpty()
                ? Optional.empty()
                : database.queryFirst(
                        "SELECT last_run, scheduled_for FROM query_results WHERE task_id = {task:String} AND run_id IN {runs:Array(String)} ORDER BY run_id LIMIT 1",
                        Map.of(
                                "task",
                                task.id(),
                                "runs",
                                List.of(run.fire().retryOf(), run.fire().original())),
                        row -> QueryWindow.between(run, row.instant(), row.instant()));
    }

    /**
     * Whether the last window was processed. A run that is past retention counts as having done so, and so does one that
     * is unfinished. But an alert waits for the run that fires or resolves it, since only its end shows who has been told.
     */
    private boolean consumed(QueryWindow last, Run run) {
        if (last.runId().equals(run.id())) {
            return false;
        }
        Run earlier = runs.get(last.runId()).orElse(null);
        if (earlier == null) {
            return true;
        }
        if (last.changesAlert() && !earlier.status().isFinal()) {
            throw new RouteFailure(Reason.OVERLAP, "");
        }
        return !earlier.status().isFailure()
                && earlier.status() != RunStatus.CANCELLED
                && earlier.outcome().reason() != Reason.BUDGET_SPENT;
    }

    private static String resolvedText(Task task, QueryWindow window) {
        return "Resolved: %s. Its query gave rows from %s, and none at %s."
                .formatted(
                        task.spec().displayName(),
                        requireNonNull(window.before().rowsSince()).truncatedTo(ChronoUnit.SECONDS),
                        window.to().truncatedTo(ChronoUnit.SECONDS));
    }

    private void refresh(Task task) {
        String view = ViewDefinition.viewOf(task.id());
        try {
            database.execute("SYSTEM START VIEW " + view);
            database.execute("SYSTEM REFRESH VIEW " + view);
            database.execute("SYSTEM WAIT VIEW " + view);
        } catch (CancellationException e) {
            // The interrupt would end this statement too.
            Thread.interrupted();
            database.execute("SYSTEM CANCEL VIEW " + view);
            throw e;
        }
    }

    private long appended(Task task) {
        return database.query(
                        "SELECT toInt64(ifNull(written_rows, 0)) FROM system.view_refreshes WHERE database = currentDatabase() AND view = {view:String}",
                        Map.of("view", ViewDefinition.viewOf(task.id())),
                        RowReader::int64)
                .getFirst();
    }

    private Instant databaseTime() {
        return database.query("SELECT now64(3)", Map.of(), RowReader::instant).getFirst();
    }

    private static Rows nonEmpty(Rows rows) {
        if (rows.count() == 0) {
            throw new RouteFailure(Reason.NO_ROWS, "");
        }
        return rows;
    }
}
