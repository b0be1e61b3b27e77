package dev.tickhouse.run.executor;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.OwnerLimits;
import dev.tickhouse.access.Users;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.Route;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.route.Routes;
import dev.tickhouse.run.RowSource;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskNames;
import java.time.InstantSource;

/** What an attempt needs to do its work. */
public record RunDependencies(
        Routes routes, Users users, OwnerLimits limits, RowSource rows, EventLog events, InstantSource clock) {
    /** Whom the task runs as. Throws {@link RouteFailure} if they have been removed. */
    public Caller ownerOf(Task task) {
        return users.byName(task.owner())
                .orElseThrow(
                        () -> new RouteFailure(Reason.FORBIDDEN, "the owner " + task.owner() + " has been removed"))
                .actingAs(TaskNames.agentOf(task.name()));
    }

    /** Whether an attempt at the task ends at once, and so needs no place in the pool. */
    boolean instant(Task task) {
        return !task.external()
                && !task.spec().readsRows()
                && routes.find(task.spec().routeId()).map(Route::instant).orElse(true);
    }
}
