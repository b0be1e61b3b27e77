package dev.tickhouse.task.json;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.route.Route;
import dev.tickhouse.route.Routes;
import dev.tickhouse.schedule.Once;
import dev.tickhouse.schedule.ParsedSchedule;
import dev.tickhouse.schedule.Schedules;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.Destinations;
import dev.tickhouse.task.Policies;
import dev.tickhouse.task.PolicyJson;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskNames;
import dev.tickhouse.task.TaskOptions;
import dev.tickhouse.task.TaskQuery;
import dev.tickhouse.task.TaskSpec;
import dev.tickhouse.task.TaskStream;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a task from JSON, for a create or a patch, and refuses what could not be stored or run. */
public record TaskInput(Routes routes, Destinations destinations) {
    public static final String EXAMPLE =
            "{\"name\": \"Weather Report\", \"schedule\": \"every day at 8am\", \"prompt\": \"Send the forecast\"}";

    private static final int MAX_DESCRIPTION = 4 * 1024;
    private static final int MAX_DISPLAY_NAME = 1024;
    private static final int MAX_CONFIG = 256 * 1024;

    public static final List<String> FIELDS = Stream.concat(
                    Stream.of(
                            "name",
                            "display_name",
                            "description",
                            "schedule",
                            "timezone",
                            "prompt",
                            "route_id",
                            "config",
                            "enabled",
                            "owner",
                            TaskStream.FIELD),
                    Stream.of(PolicyJson.FIELDS, TaskOptions.FIELDS, TaskQuery.FIELDS)
                            .flatMap(List::stream))
            .toList();

    public TaskSpec create(Fields fields, Caller owner, Instant now) {
        fields.only(FIELDS);
        fields.requiredText("name", "Weather Report");
        TaskSpec blank = new TaskSpec(
                owner.namespace(),
                "",
                "",
                "",
                owner.zone().getId(),
                "",
                "",
                "",
                Policies.DEFAULT,
                TaskOptions.DEFAULT,
                TaskQuery.NONE,
                TaskStream.NONE);
        return apply(blank, fields, owner, now);
    }

    public TaskSpec createSystem(Route route, Fields fields, Instant now) {
        fields.only(FIELDS.stream()
                .filter(name -> !Set.of("name", "owner", "route_id", "query", TaskStream.FIELD)
                        .contains(name))
                .toList());
        fields.requiredText("schedule", "@every 1h");
        String name = TaskNames.system(route.id());
        String title = route.schema().path("title").asText(name);
        TaskSpec blank = new TaskSpec(
                name,
                title,
                route.description(),
                "",
                Caller.SYSTEM.zone().getId(),
                route.id(),
                "",
                "",
                Policies.DEFAULT,
                TaskOptions.DEFAULT,
                TaskQuery.NONE,
                TaskStream.NONE);
        TaskSpec spec = apply(blank, fields, Caller.SYSTEM, now);
        checkWork(spec, Caller.SYSTEM);
        return spec;
    }

    /** Refuses to enable a task that fails its route's preflight. One whose route has gone is flagged instead. */
    public void preflight(TaskSpec spec, Caller owner) {
        if (spec.options().executor() == TaskOptions.ExecutorKind.EXTERNAL || spec.onlyReadsRows()) {
            return;
        }
        routes.find(spec.routeId())
                .flatMap(route -> Routes.blockedBy(route, owner, spec.arguments()))
                .ifPresent(reason -> {
                    throw new Refusal(
                            Refusal.Kind.CONFLICT,
                            "the task cannot be enabled: " + Text.abbreviate(reason, 1_000)
                                    + " (it can be saved with \"enabled\": false)");
                });
    }

    /** A task's own JSON is a patch that changes nothing, so the fields that only the server writes are let through. */
    public TaskSpec patch(Task task, Fields fields, Caller owner, Instant now) {
        fields.only(FIELDS, TaskJson.DERIVED);
        Map.of("id", task.id(), "owner", task.owner(), "org", task.org()).forEach((name, value) -> {
            String given = fields.text(name, value);
            if (given != null && !given.equals(value)) {
                throw Refusal.invalid(name, "cannot be changed; create a new task instead");
            }
        });
        String state = fields.text("state", "active");
        if (state != null
                && !fields.has("enabled")
                && !state.equals(task.status().label())) {
            throw Refusal.invalid("state", "is not set directly; send {\"enabled\": false} or {\"enabled\": true}");
        }
        if (task.system()) {
            requireSameIdentity(task, fields);
        }
        // A delay that is sent again with a corrected zone still ends at the same instant.
        ZoneId zone = ScheduleInput.zone(fields, owner.zone());
        boolean sameDelay = Optional.ofNullable(fields.text("schedule", "every day at 8am"))
                .filter(_ -> fields.has("timezone")
                        && !zone.getId().equals(task.spec().timezone()))
                .flatMap(text -> ScheduleInput.asFirstRead(text, zone, task))
                .filter(parsed -> parsed.zone().equals(zone)
                        && parsed.schedule() instanceof Once once
                        && !once.local()
                        && once.at().isAfter(now))
                .isPresent();
        return apply(
                task.spec(),
                sameDelay ? fields.with("schedule", TextNode.valueOf(task.spec().schedule())) : fields,
                owner,
                now);
    }

    /** The stored name that the fields ask for, if it is not the one the task has. */
    public static Optional<String> newName(TaskSpec base, Fields fields) {
        if (!fields.has("name")) {
            return Optional.empty();
        }
        String typed = fields.requiredText("name", "Weather Report");
        boolean same = typed.equals(base.name()) && !base.displayName().isEmpty();
        return same ? Optional.empty() : Optional.of(TaskNames.require(typed, TaskNames.agentOf(base.name())));
    }

    private void requireSameIdentity(Task system, Fields fields) {
        String routeId = system.spec().routeId();
        if (newName(system.spec(), fields).isPresent()) {
            throw Refusal.invalid("name", "is fixed for a system task; change display_name instead");
        }
        if (fields.has("route_id")
                && !routes.require(fields.requiredText("route_id", routeId))
                        .id()
                        .equals(routeId)) {
            throw Refusal.invalid("route_id", "is fixed for a system task; create a task of your own instead");
        }
    }

    private TaskSpec apply(TaskSpec base, Fields fields, Caller owner, Instant now) {
        Optional<String> newName = newName(base, fields);
        String displayName = fields.text("display_name", "Weather Report", MAX_DISPLAY_NAME);
        if (displayName == null || displayName.isBlank()) {
            displayName = newName.isPresent() ? fields.requiredText("name", "Weather Report") : base.displayName();
        }
        String timezone = fields.has("timezone")
                ? ScheduleInput.zone(fields, owner.zone()).getId()
                : base.timezone();
        TaskStream on = fields.has(TaskStream.FIELD) ? TaskStream.read(fields.node(TaskStream.FIELD)) : base.on();
        String schedule = fields.has("schedule")
                ? Objects.requireNonNullElse(fields.text("schedule", "every day at 8am"), "")
                : base.schedule();
        if (schedule.isBlank()) {
            if (!on.present()) {
                throw Fields.missing("schedule", "every day at 8am");
            }
            schedule = "";
        } else if (!schedule.equals(base.schedule()) || !timezone.equals(base.timezone())) {
            String given = timezone;
            ParsedSchedule parsed =
                    ScheduleInput.read(schedule, Fields.parsing("timezone", () -> Schedules.zone(given)), now);
            schedule = parsed.stored();
            timezone = parsed.zone().getId();
        }
        String routeId = text(fields, "route_id", Routes.AGENT, MAX_DISPLAY_NAME, base.routeId());
        TaskSpec spec = new TaskSpec(
                newName.orElse(base.name()),
                displayName,
                text(fields, "description", "Tomorrow's forecast", MAX_DESCRIPTION, base.description()),
                schedule,
                timezone,
                !routeId.isEmpty() && routeId.equals(base.routeId())
                        ? routeId
                        : routes.require(routeId.isEmpty() ? Routes.AGENT : routeId)
                                .id(),
                text(fields, "prompt", "Send the forecast", TaskSpec.MAX_PROMPT, base.prompt()),
                fields.has("config") ? config(base, fields.node("config")) : base.config(),
                PolicyJson.patch(base.policies(), fields),
                base.options().patch(fields),
                base.query().patch(fields),
                on);
        checkRowSource(spec);
        spec.options().check(base.options(), owner, destinations);

        // Unchanged work is not validated again, so that a task whose route has gone can still be paused or renamed.
        if (!spec.sameWork(base)) {
            checkWork(spec, owner);
        }
        return spec;
    }

    private static void checkRowSource(TaskSpec spec) {
        if (spec.on().present() && spec.query().present()) {
            throw Refusal.invalid(
                    TaskStream.FIELD, "cannot be used with query; a task takes its rows from one of them");
        }
        if (spec.query().alert()
                && Schedules.restore(spec.schedule(), Schedules.zone(spec.timezone())) instanceof Once) {
            throw Refusal.invalid("for", "needs a schedule that repeats, or the alert could never resolve");
        }
        if (!spec.on().debounce().isZero() && !spec.wakesOnRows()) {
            throw Refusal.invalid("on.debounce", "cannot be used with a schedule, which says when the rows are taken");
        }
    }

    private void checkWork(TaskSpec spec, Caller owner) {
        if (spec.onlyReadsRows()) {
            return;
        }
        Route route = routes.require(owner, spec.routeId());
        if (!spec.prompt().isEmpty() && spec.configJson().has("prompt")) {
            throw Refusal.invalid("prompt", "is given both here and in config; keep one");
        }
        if (spec.routeId().equals(Routes.AGENT)
                && spec.arguments().path("prompt").asText().isBlank()) {
            throw Fields.missing("prompt", "Send the forecast");
        }
        routes.validate(route, spec.arguments());
        try {
            route.check(owner, spec.arguments());
        } catch (Refusal refusal) {
            throw refusal.under("config");
        }
    }

    private static String config(TaskSpec base, @Nullable JsonNode config) {
        if (config != null && !config.isObject()) {
            throw Refusal.invalid("config", "must be a JSON object, for example {\"prompt\": \"Send the forecast\"}");
        }
        if (config == null || config.isEmpty()) {
            return "";
        }
        String json = config.equals(base.configJson()) ? base.config() : config.toString();
        return requireNonNull(Fields.of(Json.object().put("config", json), "{}").text("config", "{}", MAX_CONFIG));
    }

    private static String text(Fields fields, String name, String example, int maxBytes, String current) {
        return fields.has(name) ? Objects.requireNonNullElse(fields.text(name, example, maxBytes), "") : current;
    }
}
