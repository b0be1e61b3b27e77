package dev.tickhouse.http;

import dev.tickhouse.access.Role;
import dev.tickhouse.db.Database;
import dev.tickhouse.insight.Activity;
import dev.tickhouse.insight.Folders;
import dev.tickhouse.insight.Notifications;
import dev.tickhouse.insight.Overview;
import dev.tickhouse.insight.Upcoming;
import dev.tickhouse.task.TaskQueries;
import dev.tickhouse.task.TaskStore;
import io.helidon.http.Method;
import java.time.InstantSource;
import java.util.List;

/** The summaries that a dashboard needs. */
public record InsightApi(
        Activity activity, Overview overview, Upcoming upcoming, Notifications notifications, Folders folders)
        implements Api {
    public InsightApi(Database database, TaskStore tasks, TaskQueries queries, InstantSource clock) {
        this(
                new Activity(database, queries, clock),
                new Overview(database, clock),
                new Upcoming(database, tasks, clock),
                new Notifications(database, clock),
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
                get("notifications", "List the caller's notifications, newest first", this::listNotifications),
                get("folders", "List the folders of threads", call -> Reply.ok(folders.of(call.caller()))));
    }

    private Reply listNotifications(Call call) {
        return Reply.page(
                "notifications", notifications.list(call.caller(), call.query("cursor"), call.limit()), json -> json);
    }

    private static Endpoint get(String path, String summary, Endpoint.Handler handler) {
        return new Endpoint(Method.GET, "/api/v1/" + path, Role.MEMBER, summary, handler);
    }
}
