package dev.tickhouse.http.api;

import dev.tickhouse.access.Role;
import dev.tickhouse.dashboard.Spend;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import io.helidon.http.Method;
import java.util.List;

/** The endpoint for what has been spent on models. */
public record SpendApi(Spend spend) implements Api {
    @Override
    public List<Endpoint> endpoints() {
        return List.of(new Endpoint(
                Method.GET,
                "/api/v1/spend",
                Role.MEMBER,
                "Sum model tokens by owner, task, model or day",
                call -> Reply.ok(spend.of(call.caller(), call.query("by"), call.query("window")))));
    }
}
