package dev.tickhouse.run.store;

import dev.tickhouse.db.codec.Columns;
import dev.tickhouse.db.codec.Columns.Field;
import dev.tickhouse.db.codec.Columns.Row;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.Report;
import dev.tickhouse.run.Outcome;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunStatus;
import dev.tickhouse.run.StoredRun;
import dev.tickhouse.support.Text;
import dev.tickhouse.trigger.FireColumns;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A run as a row of {@code run_log}. */
final class RunRows {
    private static final Columns<Run> COLUMNS = Columns.extending(FireColumns.COLUMNS, Run::fire);
    private static final Field<String> TASK_NAME =
            COLUMNS.string("task_name", r -> r.origin().taskName());
    private static final Field<String> OWNER =
            COLUMNS.string("owner", r -> r.origin().owner());
    private static final Field<String> ORG =
            COLUMNS.string("org", r -> r.origin().org());
    private static final Field<Integer> REVISION = COLUMNS.int32("revision", Run::revision);
    private static final Field<RunStatus> STATUS = COLUMNS.constant("status", RunStatus.class, Run::status);
    private static final Field<String> REASON =
            COLUMNS.string("reason", r -> wire(r.outcome().reason()));
    private static final Field<String> ERROR =
            COLUMNS.string("error", r -> r.outcome().error());
    private static final Field<String> OUTPUT =
            COLUMNS.string("output", r -> r.report().output());
    private static final Field<Boolean> SILENT =
            COLUMNS.bool("silent", r -> r.report().silent());
    private static final Field<String> STEP_RESULTS =
            COLUMNS.string("step_results", r -> r.report().stepResults());
    private static final Field<String> THREAD_ID =
            COLUMNS.string("thread_id", r -> r.report().threadId());
    private static final Field<Long> TOKEN_COUNT =
            COLUMNS.int64("token_count", r -> r.report().tokenCount());
    private static final Field<Map<String, Long>> TOTALS =
            COLUMNS.counts("totals", r -> r.report().totals());
    private static final Field<Integer> ATTEMPT = COLUMNS.int32("attempt", Run::attempt);
    private static final Field<@Nullable Instant> RETRY_AT = COLUMNS.nullableInstant("retry_at", Run::retryAt);
    private static final Field<@Nullable Instant> STARTED_AT = COLUMNS.nullableInstant("started_at", Run::startedAt);
    private static final Field<@Nullable Instant> FINISHED_AT = COLUMNS.nullableInstant("finished_at", Run::finishedAt);

    private static final Field<String> TRACE = COLUMNS.string("trace", Run::trace);

    private static final Columns<StoredRun> STORED = Columns.extending(COLUMNS, StoredRun::run);
    private static final Field<Long> VERSION = STORED.int64("version", StoredRun::version);

    static final String SELECT = "SELECT " + STORED.names() + " FROM run_log FINAL ";

    /** For lists, which show no traces. */
    static final String SELECT_UNTRACED = SELECT.replace(", trace,", ", '',");

    /** An insert has one row of a run, so ClickHouse need not look for others to replace. */
    static final Table<StoredRun> TABLE = STORED.table("run_log").withSettings(Map.of("optimize_on_insert", "0"));

    private RunRows() {}

    static StoredRun read(RowReader reader) {
        Row row = STORED.read(reader);
        Reason reason = row.get(REASON).isEmpty() ? null : Text.fromWire(Reason.class, row.get(REASON));
        Report report = new Report(
                row.get(OUTPUT),
                row.get(SILENT),
                row.get(STEP_RESULTS),
                row.get(THREAD_ID),
                row.get(TOKEN_COUNT),
                row.get(TOTALS));
        Run run = new Run(
                FireColumns.read(row, reason == Reason.MISSED || reason == Reason.OVER_LIMIT),
                new Run.RunOrigin(row.get(TASK_NAME), row.get(OWNER), row.get(ORG)),
                row.get(REVISION),
                row.get(STATUS),
                new Outcome(reason, row.get(ERROR), report),
                row.get(ATTEMPT),
                row.get(RETRY_AT),
                row.get(STARTED_AT),
                row.get(FINISHED_AT),
                row.get(TRACE));
        return new StoredRun(run, row.get(VERSION));
    }

    private static String wire(@Nullable Reason reason) {
        return reason == null ? "" : reason.wire();
    }
}
