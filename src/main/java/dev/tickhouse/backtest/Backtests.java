package dev.tickhouse.backtest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.ScopeRules;
import dev.tickhouse.sqltask.QueryPermits;
import dev.tickhouse.sqltask.QueryViews;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.service.TaskQueries;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Answers how often a task would have woken over a past range. It stores nothing, and calls no route or model. Thread-safe. */
public final class Backtests {
    /** For a task with no query, whose slots cost next to nothing. */
    static final int MAX_SLOTS = 100_000;

    /** Each has at most one query waiting, so few queries of backtests are ever ahead of a run's. */
    private static final int AT_ONCE = 2;

    private static final Duration QUEUE_TIMEOUT = Duration.ofSeconds(30);

    private final TaskQueries tasks;
    private final QueryViews views;
    private final QueryPermits permits;
    private final StreamBacktest streams;
    private final InstantSource clock;
    private final Semaphore places = new Semaphore(AT_ONCE, true);

    public Backtests(
            TaskQueries tasks, QueryViews views, QueryPermits permits, StreamBacktest streams, InstantSource clock) {
        this.tasks = tasks;
        this.views = views;
        this.permits = permits;
        this.streams = streams;
        this.clock = clock;
    }

    public ObjectNode run(Caller caller, JsonNode request) {
        BacktestPlan plan = BacktestPlan.read(caller, request, tasks, clock.instant());
        BacktestReport report = new BacktestReport(plan);
        // The answer has rows, so a token needs the scope with which it could read them elsewhere.
        if (plan.query().present()) {
            ScopeRules.require(caller, "BACKTEST", "query");
            QueryBacktest backtest = new QueryBacktest(views.replay(caller, plan.query(), permits), clock);
            List<Instant> slots = plan.slots(QueryBacktest.MAX_SLOTS);
            inTurn(() -> backtest.run(plan, slots, report));
        } else if (plan.on().present()) {
            ScopeRules.require(caller, "BACKTEST", "stream");
            inTurn(streams.prepare(caller, plan, report));
        } else {
            List<Instant> slots = plan.slots(MAX_SLOTS);
            report.slots(slots.size());
            slots.forEach(slot -> report.wake(slot, 0, List.of()));
        }
        return report.toJson();
    }

    private void inTurn(Runnable backtest) {
        try {
            if (!places.tryAcquire(QUEUE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) {
                throw new Refusal(Refusal.Kind.UNAVAILABLE, "other backtests are still running; try again");
            }
        } catch (InterruptedException e) {
            throw Threads.cancelled();
        }
        try {
            backtest.run();
        } finally {
            places.release();
        }
    }
}
