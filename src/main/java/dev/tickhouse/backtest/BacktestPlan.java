package dev.tickhouse.backtest;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.schedule.After;
import dev.tickhouse.schedule.Every;
import dev.tickhouse.schedule.ParsedSchedule;
import dev.tickhouse.schedule.Schedule;
import dev.tickhouse.schedule.Schedules;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Slots;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskNames;
import dev.tickhouse.task.TaskQuery;
import dev.tickhouse.task.TaskSpec;
import dev.tickhouse.task.TaskStream;
import dev.tickhouse.task.service.TaskQueries;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a backtest replays: a task, as if it had been created at {@code from}.
 *
 * @param schedule null for a task that only rows wake
 * @param anchor what an interval counts from
 * @param owner whose stream a plain name means
 * @param agent the agent that the task belongs to, or empty
 */
record BacktestPlan(
        Instant from,
        Instant to,
        @Nullable Schedule schedule,
        Instant anchor,
        TaskQuery query,
        TaskStream on,
        String owner,
        String agent,
        List<String> warnings) {
    static final String EXAMPLE = "{\"task\": \"cost_alert\", \"from\": \"2027-02-01T00:00:00Z\"}";

    private static final List<String> DRAFT_FIELDS =
            List.of("query", "for", "only_on_change", "schedule", "timezone", TaskStream.FIELD);
    private static final List<String> FIELDS = Stream.concat(Stream.of("task", "from", "to"), DRAFT_FIELDS.stream())
            .toList();

    static BacktestPlan read(Caller caller, JsonNode request, TaskQueries tasks, Instant now) {
        Fields fields = Fields.of(request, EXAMPLE).only(FIELDS);
        Instant start = fields.instant("from");
        if (start == null) {
            throw Fields.missing("from", "2027-02-01T00:00:00Z");
        }
        Instant from = start.truncatedTo(ChronoUnit.MILLIS);
        Instant to = Objects.requireNonNullElse(fields.instant("to"), now).truncatedTo(ChronoUnit.MILLIS);
        if (!to.isAfter(from)) {
            throw Refusal.invalid("from", "must be before the end of the range, " + to);
        }
        List<String> warnings = new ArrayList<>();
        if (to.isAfter(now.plusSeconds(60))) {
            warnings.add("the range ends in the future, whose rows have not arrived yet");
        }
        if (fields.node("task") == null) {
            return ofDraft(caller, fields, from, to, warnings);
        }
        for (String name : DRAFT_FIELDS) {
            if (fields.node(name) != null) {
                throw Refusal.invalid(name, "cannot be used with task, which is tested as it is stored");
            }
        }
        return ofTask(tasks.require(caller, fields.requiredText("task", "cost_alert")), from, to, warnings);
    }

    /** The slots after {@code from} and up to {@code to}. More than {@code most} are refused. */
    List<Instant> slots(int most) {
        List<Instant> slots = new ArrayList<>();
        Instant slot = schedule == null ? null : schedule.next(from, anchor);
        while (slot != null && !slot.isAfter(to)) {
            if (slots.size() == most) {
                throw tooLong("has more than %d slots".formatted(most), slots.getLast());
            }
            slots.add(slot);
            slot = requireNonNull(schedule).next(slot, anchor);
        }
        return slots;
    }

    /** The refusal of a range that is past a cap, with an end that would fit. */
    static Refusal tooLong(String cause, Instant end) {
        return Refusal.invalid("to", "the range " + cause + "; end it at " + end);
    }

    private static BacktestPlan ofTask(Task task, Instant from, Instant to, List<String> warnings) {
        TaskSpec spec = task.spec();
        Schedule schedule = null;
        Instant anchor = from.truncatedTo(ChronoUnit.SECONDS);
        if (!spec.wakesOnRows()) {
            Slots slots = Fields.parsing("task", task::slots);
            schedule = replayable(slots.schedule(), warnings);
            if (slots.schedule() instanceof Every every) {
                // An interval keeps the phase that the task has.
                Instant earlier = from.minus(every.interval());
                anchor = slots.between(earlier, from, 1).getFirst();
            }
        }
        return new BacktestPlan(
                from,
                to,
                schedule,
                anchor,
                spec.query(),
                spec.on(),
                task.owner(),
                TaskNames.agentOf(task.name()),
                warnings);
    }

    private static BacktestPlan ofDraft(Caller caller, Fields fields, Instant from, Instant to, List<String> warnings) {
        TaskQuery query = TaskQuery.NONE.patch(fields);
        TaskStream on = TaskStream.read(fields.node(TaskStream.FIELD));
        if (query.present() && on.present()) {
            throw Refusal.invalid(TaskStream.FIELD, "cannot be used with query; test one of them at a time");
        }
        String zoneName = fields.text("timezone", "Europe/Berlin");
        ZoneId zone = zoneName == null ? caller.zone() : Fields.parsing("timezone", () -> Schedules.zone(zoneName));
        Schedule schedule = null;
        if (fields.node("schedule") != null || !on.present()) {
            String text = fields.requiredText("schedule", "every 10 minutes");
            ParsedSchedule parsed = Fields.parsing("schedule", () -> Schedules.read(text, zone, from));
            warnings.addAll(parsed.warnings());
            schedule = replayable(parsed.schedule(), warnings);
            if (!on.debounce().isZero()) {
                throw Refusal.invalid(
                        "on.debounce", "cannot be used with a schedule; a digest takes its rows at each slot");
            }
        }
        Instant anchor = from.truncatedTo(ChronoUnit.SECONDS);
        return new BacktestPlan(from, to, schedule, anchor, query, on, caller.name(), caller.agent(), warnings);
    }

    private static Schedule replayable(Schedule schedule, List<String> warnings) {
        if (schedule instanceof After after) {
            warnings.add("an @after schedule is replayed as if its runs took no time");
            return new Every(after.interval());
        }
        return schedule;
    }
}
