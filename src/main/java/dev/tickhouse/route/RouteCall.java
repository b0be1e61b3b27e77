package dev.tickhouse.route;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;

/**
 * One call of a route.
 *
 * @param caller the task's owner, with the rights they have now
 * @param config has passed the route's schema
 */
public record RouteCall(RunContext run, Caller caller, ObjectNode config) {}
