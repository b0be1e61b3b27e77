package dev.tickhouse.run.executor;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.route.RouteResult;
import dev.tickhouse.route.RunContext;
import dev.tickhouse.route.TraceSpan;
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
                run.fire().originalSlot(),
                zoneOf(task),
                run.attempt());
        this.context = new RunContext(facts, run.report().tokenCount(), fields -> {
            if (!abandoned) {
                deps.events()
                        .announce(List.of(
                                RunEvents.progress(run, fields, deps.clock().instant())
                                        .withMetadata(task.spec().options().metadata())));
            }
        });
    }

    /** Does the work, on a thread of its own or on the caller's, and hands its outcome to {@code done} there. */
    void start(boolean ownThread, Consumer<Outcome> done) {
        Runnable work = () -> done.accept(
                traced(ScopedValue.where(LogContext.RUN_ID, run.id()).call(this::call)));
        if (ownThread) {
            thread = Thread.ofVirtual().name("run-" + run.id()).start(work);
        } else {
            work.run();
        }
    }

    /** Interrupts the work, and gives the outcome with what it had reported so far. */
    Outcome abandon(Reason reason, String error) {
        // First, or the report could show the failure that the interrupt itself causes.
        Outcome outcome = traced(failure(reason, error));
        interrupt();
        return outcome;
    }

    /** For how long the work has waited in queues, which does not count toward its timeout. */
    Duration timeoutPaused() {
        return context.timeoutPaused();
    }

    String spansSoFar() {
        return context.traceLines("running");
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
            RowSource.Rows rows = task.spec().readsRows() ? readRows(caller) : null;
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

    private RowSource.Rows readRows(Caller caller) {
        TraceSpan span = context.span("rows", task.spec().on().present() ? task.spec().on().stream() : "query");
        try {
            RowSource.Rows rows = deps.rows().read(run, task, caller);
            span.count("count", rows.count()).detail("rows", rows.sample()).succeed();
            return rows;
        } catch (RouteFailure e) {
            if (e.reason().effect() == Reason.Effect.SKIP) {
                span.skip();
            } else {
                span.fail(Text.describe(e));
            }
            throw e;
        }
    }

    /** The call of a route that has failed without a span of its own is one, since its arguments may show why. */
    private Outcome traced(Outcome outcome) {
        Reason reason = outcome.reason();
        String lines = context.traceLines("interrupted");
        if (lines.isEmpty()
                && reason != null
                && (reason.effect() == Reason.Effect.RETRY || reason.effect() == Reason.Effect.FAIL)) {
            context.span("route", task.spec().routeId())
                    .detail("arguments", task.spec().config())
                    .fail(outcome.error());
            return outcome.traced(context.traceLines("interrupted"));
        }
        return outcome.traced(lines);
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
