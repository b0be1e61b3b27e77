package dev.tickhouse.tool;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.schedule.Once;
import dev.tickhouse.schedule.Schedule;
import dev.tickhouse.schedule.ScheduleException;
import dev.tickhouse.schedule.Schedules;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.TimeText;
import dev.tickhouse.task.TaskStream;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Stream;

/** Turns the arguments of a tool into the fields of a task. A time without an offset is read in the task's zone. */
final class TaskFields {
    /** The arguments that are fields of a task under the same name. */
    private static final List<String> SAME = List.of(
            "prompt",
            "timezone",
            "max_runs",
            "reply_to",
            "query",
            "only_on_change",
            "for",
            "into",
            "executor",
            "notification_targets",
            "output_mode",
            "start_at",
            "jitter",
            "end_at");

    private TaskFields() {}

    /** {@code scheduleArgument} is what the tool calls the schedule, and {@code ownZone} holds unless the arguments give one. */
    static ObjectNode of(Fields arguments, String scheduleArgument, ZoneId ownZone, Instant now) {
        ObjectNode task = Json.object();
        SAME.stream().filter(arguments::has).forEach(name -> task.set(name, arguments.node(name)));
        ZoneId zone = zone(arguments, ownZone);
        String schedule = arguments.text(scheduleArgument, "every day at 8am");
        if (schedule != null) {
            task.put("schedule", arguments.has(Arguments.ONCE) ? Schedules.preferOnce(schedule, zone, now) : schedule);
        }
        String end = arguments.text("end_at", "2035-03-01");
        if (end != null && TimeText.withOffset(end).isEmpty()) {
            task.put("end_at", end(end.strip(), zone, now).toString());
        }
        return task;
    }

    /** {@code base} as the value of {@code on}, with the arguments that change it. */
    static JsonNode on(Fields arguments, TaskStream base) {
        ObjectNode on = base.toJson() instanceof ObjectNode given ? given : Json.object();
        Stream.of("stream", "where", "debounce")
                .filter(arguments::has)
                .forEach(name -> on.set(name, arguments.node(name)));
        return on;
    }

    static ZoneId zone(Fields arguments, ZoneId ownZone) {
        String name = arguments.text("timezone", "Europe/Oslo");
        return name == null ? ownZone : Fields.parsing("timezone", () -> Schedules.zone(name));
    }

    /** A day without a time lasts to its last second. */
    private static Instant end(String text, ZoneId zone, Instant now) {
        Schedule once;
        try {
            once = Schedules.parse("@once " + text + " at 23:59:59", zone, now);
        } catch (ScheduleException hasItsOwnTime) {
            once = Fields.parsing("end_at", () -> Schedules.parse("@once " + text, zone, now));
        }
        return ((Once) once).at();
    }
}
