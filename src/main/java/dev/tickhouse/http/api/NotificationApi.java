package dev.tickhouse.http.api;

import dev.tickhouse.access.Role;
import dev.tickhouse.dashboard.Notifications;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import io.helidon.http.Method;
import java.util.List;

/** The endpoints for a user's notifications and what they have read. */
public record NotificationApi(Notifications notifications) implements Api {
    private static final String PATH = "/api/v1/notifications";

    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                new Endpoint(
                        Method.GET,
                        PATH,
                        Role.MEMBER,
                        "List the caller's notifications, newest first",
                        call -> Reply.ok(notifications.list(
                                call.caller(), call.flag("unread"), call.query("cursor"), call.limit()))),
                new Endpoint(
                        Method.GET,
                        PATH + "/unread",
                        Role.MEMBER,
                        "Count the caller's unread notifications",
                        call -> Reply.ok(notifications.unread(call.caller()))),
                new Endpoint(
                        Method.POST,
                        PATH + "/read",
                        Role.MEMBER,
                        "Mark some notifications as read, or all",
                        call -> Reply.ok(notifications.markRead(
                                call.caller(), call.fields(Notifications.MARK_EXAMPLE, "ids", "all")))));
    }
}
