package dev.tickhouse.event;

import dev.tickhouse.access.Caller;

/**
 * Which events a listener gets. What is meant for a person goes to its owner alone, unless {@code everything} asks for
 * all within reach. Status events go to all who can see the task.
 */
public record Audience(Caller caller, boolean everything) {
    boolean includes(Event event) {
        if (!caller.reaches(event.owner(), event.org())) {
            return false;
        }
        if (!caller.agent().isEmpty()
                && !event.fields().path("task_name").asText().startsWith(caller.namespace())) {
            return false;
        }
        return everything
                || event.owner().isEmpty()
                || event.owner().equals(caller.name())
                || event.tags().equals(Event.STATUS);
    }
}
