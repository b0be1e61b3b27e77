package dev.tickhouse.http.api;

import dev.tickhouse.access.Role;
import dev.tickhouse.access.UserService;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.support.Json;
import io.helidon.http.Method;
import java.util.List;

/** The endpoint that removes a user. */
public record UserRemovalApi(UserService users) implements Api {
    @Override
    public List<Endpoint> endpoints() {
        return List.of(new Endpoint(Method.DELETE, "/api/v1/users/{user}", Role.ADMIN, "Remove a user", this::remove));
    }

    private Reply remove(Call call) {
        users.remove(call.caller(), call.path("user"));
        return Reply.ok(Json.object().put("name", call.path("user")).put("deleted", true));
    }
}
