package dev.tickhouse.task;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.route.Routes;
import dev.tickhouse.support.Json;

/**
 * The fields of a task that its owner sets.
 *
 * @param config a JSON object, or empty
 */
public record TaskSpec(
        String name,
        String displayName,
        String description,
        String schedule,
        String timezone,
        String routeId,
        String prompt,
        String config,
        Policies policies,
        TaskOptions options,
        TaskQuery query,
        TaskStream on) {
    /** In bytes of UTF-8. */
    public static final int MAX_PROMPT = 64 * 1024;

    public ObjectNode configJson() {
        return config.isEmpty() ? Json.object() : (ObjectNode) Json.parse(config);
    }

    /** What the route is called with: the config, with the prompt as one of its properties. */
    public ObjectNode arguments() {
        return prompt.isEmpty() ? configJson() : configJson().put("prompt", prompt);
    }

    public boolean sameButForTitle(TaskSpec other) {
        return other.equals(new TaskSpec(
                name,
                other.displayName,
                description,
                schedule,
                timezone,
                routeId,
                prompt,
                config,
                policies,
                options,
                query,
                on));
    }

    public boolean sameWork(TaskSpec other) {
        return routeId.equals(other.routeId)
                && prompt.equals(other.prompt)
                && config.equals(other.config)
                && query.equals(other.query)
                && on.equals(other.on);
    }

    /** Whether its runs get rows, from a query or a stream. */
    public boolean readsRows() {
        return query.present() || on.present();
    }

    /** Whether rows alone wake it, because it has a stream and no schedule. */
    public boolean wakesOnRows() {
        return schedule.isEmpty() && on.present();
    }

    /** Whether reading its rows is all its work. */
    public boolean onlyReadsRows() {
        return readsRows() && routeId.equals(Routes.AGENT) && prompt.isEmpty() && config.isEmpty();
    }

    public boolean sameSchedule(TaskSpec other) {
        return schedule.equals(other.schedule) && timezone.equals(other.timezone);
    }

    /** What is kept of a deleted task. */
    TaskSpec withoutContent() {
        return new TaskSpec(
                name,
                "",
                "",
                schedule,
                timezone,
                routeId,
                "",
                "",
                Policies.DEFAULT,
                TaskOptions.DEFAULT,
                TaskQuery.NONE,
                TaskStream.NONE);
    }
}
