package dev.tickhouse.http.api;

import dev.tickhouse.access.Role;
import dev.tickhouse.dashboard.Activity;
import dev.tickhouse.dashboard.Folders;
import dev.tickhouse.dashboard.Overview;
import dev.tickhouse.dashboard.Upcoming;
import dev.tickhouse.db.Database;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.task.service.TaskQueries;
import dev.tickhouse.task.store.TaskStore;
import io.helidon.http.Method;
import java.time.InstantSource;
import java.util.List;

/** The endpoints for a dashboard's summaries. */
public record DashboardApi(Activity activity, Overview overview, Upcoming upcoming, Folders folders) implements Api {
    public DashboardApi(Database database, TaskStore tasks, TaskQueries queries, InstantSource clock) {
        this(
                new Activity(database, queries, clock),
                new Overview(database, clock),
                new Upcoming(database, tasks, clock),
                new Folders(database));
    }

    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                get(
                        "activity",
                        "The latest runs of some tasks",
                        call -> Reply.ok(activity.of(call.caller(), call.query("tasks")))),
                get(
                        "overview",
                        "Runs, fire lag and tokens over time",
                        call -> Reply.ok(overview.of(call.caller(), call.query("window")))),
                get("upcoming", "The slots of the next 24 hours", call -> Reply.ok(upcoming.of(call.caller()))),
                get("folders", "List the folders of threads", call -> Reply.ok(folders.of(call.caller()))));
    }

    private static Endpoint get(String path, String summary, Endpoint.Handler handler) {
        return new Endpoint(Method.GET, "/api/v1/" + path, Role.MEMBER, summary, handler);
    }
}
