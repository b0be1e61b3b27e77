package dev.tickhouse.task.store;

import dev.tickhouse.db.codec.Columns;
import dev.tickhouse.db.codec.Columns.Field;
import dev.tickhouse.db.codec.Columns.Row;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.Policies;
import dev.tickhouse.task.PolicyJson;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskOptions;
import dev.tickhouse.task.TaskQuery;
import dev.tickhouse.task.TaskSpec;
import dev.tickhouse.task.TaskState;
import dev.tickhouse.task.TaskStatus;
import dev.tickhouse.task.TaskStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A task as a row of {@code task_definitions}. */
final class TaskRows {
    private static final Columns<TaskSpec> SPEC = new Columns<>();
    private static final Field<String> DISPLAY_NAME = SPEC.string("display_name", TaskSpec::displayName);
    private static final Field<String> DESCRIPTION = SPEC.string("description", TaskSpec::description);
    private static final Field<String> SCHEDULE = SPEC.string("schedule", TaskSpec::schedule);
    private static final Field<String> TIMEZONE = SPEC.string("timezone", TaskSpec::timezone);
    private static final Field<String> ROUTE_ID = SPEC.string("route_id", TaskSpec::routeId);
    private static final Field<String> PROMPT = SPEC.string("prompt", TaskSpec::prompt);
    private static final Field<String> CONFIG = SPEC.string("config", TaskSpec::config);

    static final Columns<Task> COLUMNS = Columns.extending(SPEC, Task::spec);
    private static final Field<String> ID = COLUMNS.string("id", Task::id);
    private static final Field<String> OWNER = COLUMNS.string("owner", Task::owner);
    private static final Field<String> ORG = COLUMNS.string("org", Task::org);
    private static final Field<String> NAME = COLUMNS.string("name", Task::name);
    private static final Field<String> POLICIES = COLUMNS.string("policies", t -> PolicyJson.encode(t.policies()));
    private static final Field<String> OPTIONS =
            COLUMNS.string("options", t -> t.spec().options().encode());
    private static final Field<String> QUERY =
            COLUMNS.string("query", t -> t.spec().query().sql());
    private static final Field<Boolean> ONLY_ON_CHANGE =
            COLUMNS.bool("only_on_change", t -> t.spec().query().onlyOnChange());
    private static final Field<String> INTO_TABLE =
            COLUMNS.string("into_table", t -> t.spec().query().into());
    private static final Field<String> ALERT_FOR = COLUMNS.string(
            "alert_for",
            t -> Optional.ofNullable(t.spec().query().alertFor())
                    .map(Durations::format)
                    .orElse(""));
    private static final Field<String> STREAM = COLUMNS.string("stream", t -> t.spec().on().stream());
    private static final Field<String> STREAM_WHERE =
            COLUMNS.string("stream_where", t -> t.spec().on().where());
    private static final Field<Integer> DEBOUNCE =
            COLUMNS.int32("debounce", t -> (int) t.spec().on().debounce().toSeconds());
    private static final Field<String> STATE =
            COLUMNS.string("state", t -> Text.wire(t.status().state()));
    private static final Field<Integer> SCHEDULE_REVISION =
            COLUMNS.int32("schedule_revision", t -> t.status().scheduleRevision());
    private static final Field<@Nullable Instant> ANCHOR =
            COLUMNS.nullableInstant("anchor", t -> t.status().anchor());
    private static final Field<@Nullable Instant> FIRST_SLOT =
            COLUMNS.nullableInstant("first_slot", t -> t.status().firstSlot());
    private static final Field<String> SCHEDULE_ERROR =
            COLUMNS.string("schedule_error", t -> t.status().scheduleError());
    private static final Field<Integer> FAILURES =
            COLUMNS.int32("failures", t -> t.tally().failures());
    private static final Field<Integer> RUN_COUNT =
            COLUMNS.int32("run_count", t -> t.tally().runCount());
    private static final Field<Long> SETTLED_VERSION =
            COLUMNS.int64("settled_version", t -> t.tally().settledVersion());
    private static final Field<Integer> REVISION = COLUMNS.int32("revision", Task::revision);
    private static final Field<Long> VERSION = COLUMNS.int64("version", Task::version);
    private static final Field<Instant> CREATED_AT = COLUMNS.instant("created_at", Task::createdAt);
    private static final Field<Instant> UPDATED_AT = COLUMNS.instant("updated_at", Task::updatedAt);

    static final Table<Task> TABLE =
            COLUMNS.table("task_definitions").and("deleted", (row, task) -> row.bool(task.deleted()));

    private TaskRows() {}

    /** A row that another program has damaged gives a broken task, so that it holds up no other and can be edited. */
    static Task read(RowReader reader) {
        Row row = COLUMNS.read(reader);
        List<String> faults = new ArrayList<>(0);
        Task task = new Task(
                row.get(ID),
                row.get(OWNER),
                row.get(ORG),
                new TaskSpec(
                        row.get(NAME),
                        row.get(DISPLAY_NAME),
                        row.get(DESCRIPTION),
                        row.get(SCHEDULE),
                        row.get(TIMEZONE),
                        row.get(ROUTE_ID),
                        row.get(PROMPT),
                        row.get(CONFIG),
                        decode(POLICIES, row, PolicyJson::decode, Policies.DEFAULT, faults),
                        decode(OPTIONS, row, TaskOptions::decode, TaskOptions.DEFAULT, faults),
                        TaskQuery.of(
                                row.get(QUERY),
                                row.get(ONLY_ON_CHANGE),
                                row.get(INTO_TABLE),
                                row.get(ALERT_FOR).isEmpty()
                                        ? null
                                        : decode(ALERT_FOR, row, Durations::parse, Duration.ZERO, faults)),
                        row.get(STREAM).isEmpty()
                                ? TaskStream.NONE
                                : new TaskStream(
                                        row.get(STREAM), row.get(STREAM_WHERE), Duration.ofSeconds(row.get(DEBOUNCE)))),
                new TaskStatus(
                        decode(STATE, row, text -> Text.fromWire(TaskState.class, text), TaskState.BROKEN, faults),
                        row.get(SCHEDULE_REVISION),
                        row.get(ANCHOR),
                        row.get(FIRST_SLOT),
                        row.get(SCHEDULE_ERROR)),
                new Task.Tally(row.get(FAILURES), row.get(RUN_COUNT), row.get(SETTLED_VERSION)),
                row.get(REVISION),
                row.get(VERSION),
                row.get(CREATED_AT),
                row.get(UPDATED_AT));
        String error = "the stored %s cannot be read, and the defaults stand in";
        return faults.isEmpty() || task.deleted()
                ? task
                : task.with(task.status()
                        .stopped(TaskState.BROKEN)
                        .withError(error.formatted(String.join(" and ", faults))));
    }

    private static <T> T decode(
            Field<String> column, Row row, Function<String, T> decoder, T fallback, List<String> faults) {
        try {
            return decoder.apply(row.get(column));
        } catch (RuntimeException unreadable) {
            faults.add(column.name());
            return fallback;
        }
    }
}
