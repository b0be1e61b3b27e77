package dev.tickhouse.route;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;

/** Something a task can do. Implementations are called from many threads at once. */
public interface Route {
    String id();

    /** One sentence, for people choosing a route and for models choosing a tool. */
    String description();

    /** The JSON Schema (2020-12) of the config. A task's {@code prompt} arrives as the property of that name. */
    JsonNode schema();

    /** The least role that the task's owner must have, when the task is saved and at each run. */
    default Role role() {
        return Role.MEMBER;
    }

    /**
     * Judges what the schema cannot, when a task is saved.
     *
     * @throws Refusal that names the field within the config
     */
    default void check(Caller owner, ObjectNode config) {}

    /**
     * Does the work. On a timeout or a cancel the thread is interrupted, and whatever is returned later is dropped.
     *
     * @throws RouteFailure to end the run with a particular reason; any other exception is the reason {@code error}
     */
    RouteResult call(RouteCall call) throws Exception;

    /**
     * Whether {@link #call} returns at once and has no effect but its result. Such a call takes no place in the pool,
     * and is simply made again if a crash comes before its result is stored.
     */
    default boolean instant() {
        return false;
    }
}
