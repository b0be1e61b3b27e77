package dev.tickhouse.run.executor;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.route.RouteResult;
import dev.tickhouse.route.RunContext;
import dev.tickhouse.run.Outcome;
import dev.tickhouse.run.RowSource;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunEvents;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.LogContext;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.Task;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One try at a run: the call of its route, as its owner, and what came of it. */
final class Attempt {
    private static final Logger LOG = LoggerFactory.getLogger(Attempt.class);

    private final RunDependencies deps;
    private final Run run;
    private final Task task;
    private final RunContext context;
    private @Nullable Thread thread;
    private volatile boolean abandoned;

    Attempt(RunDependencies deps, Run run, Task task) {
        this.deps = deps;
        this.run = run;
        this.task = task;
        RunContext.Facts facts = new RunContext.Facts(
                run.id(),
                task.id(),
                task.name(),
                task.sessionId(),
                run.fire().scheduledFor(),
                zoneOf(task),
                run.attempt());
        this.context = new RunContext(facts, run.report().tokenCount(), fields -> {
            if (!abandoned) {
                deps.events()
                        .announce(List.of(
                                RunEvents.progress(run, fields, deps.clock().instant())));
            }
        });
    }

    /** Does the work, on a thread of its own or on the caller's, and hands its outcome to {@code done} there. */
    void start(boolean ownThread, Consumer<Outcome> done) {
        Runnable work =
                () -> done.accept(ScopedValue.where(LogContext.RUN_ID, run.id()).call(this::call));
        if (ownThread) {
            thread = Thread.ofVirtual().name("run-" + run.id()).start(work);
        } else {
            work.run();
        }
    }

    /** Interrupts the work, and gives the outcome with what it had reported so far. */
    Outcome abandon(Reason reason, String error) {
        // First, or the report could show the failure that the interrupt itself causes.
        Outcome outcome = failure(reason, error);
        interrupt();
        return outcome;
    }

    /** For how long the work has waited in queues, which does not count toward its timeout. */
    Duration timeoutPaused() {
        return context.timeoutPaused();
    }

    void interrupt() {
        abandoned = true;
        if (thread != null) {
            thread.interrupt();
        }
    }

    private Outcome call() {
        try {
            Caller caller = deps.ownerOf(task).via("run:" + run.id());
            RowSource.Rows rows = task.spec().readsRows() ? deps.rows().read(run, task, caller) : null;
            RowSource.Notice notice = rows == null ? null : rows.notice();
            if (notice != null) {
                return new Outcome(notice.reason(), "", context.report(notice.text(), false));
            }
            RouteResult result = callRoute(caller, rows);
            Outcome outcome = Outcome.reported(context.report(result.text(), result.silent()));
            return context.truncated() && outcome.reason() == null
                    ? new Outcome(Reason.TRUNCATED, "", outcome.report())
                    : outcome;
        } catch (RouteFailure e) {
            return failure(e.reason(), Objects.requireNonNullElse(e.getMessage(), ""));
        } catch (Throwable e) {
            // Errors too: a third party's route that cannot be linked must fail its run, not leave it running.
            LOG.debug("Run {} failed", run.id(), e);
            return failure(Reason.ERROR, Text.describe(e));
        }
    }

    private RouteResult callRoute(Caller caller, RowSource.@Nullable Rows rows) throws Exception {
        ObjectNode arguments = run.fire().arguments(task);
        if (!run.fire().input().isEmpty()) {
            context.setInput(Json.parse(run.fire().input()));
        }
        if (rows != null) {
            context.count("rows", rows.count());
            context.setQueryResult(rows.toJson());
            if (task.spec().onlyReadsRows()) {
                return rows.into().isEmpty()
                        ? RouteResult.text(rows.text())
                        : RouteResult.text(rows.text()).silenced();
            }
            rows.appendTo(arguments);
        }
        return deps.routes().invoke(context, caller, task.spec().routeId(), arguments);
    }

    /** This runs on the executor's thread, which one unreadable row must not end. */
    private static ZoneId zoneOf(Task task) {
        try {
            return ZoneId.of(task.spec().timezone());
        } catch (DateTimeException unknown) {
            return ZoneOffset.UTC;
        }
    }

    private Outcome failure(Reason reason, String error) {
        return new Outcome(reason, error, context.report("", false));
    }
}
