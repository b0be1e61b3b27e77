package dev.tickhouse.http.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.UserService;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.purge.Purge;
import dev.tickhouse.purge.PurgeService;
import dev.tickhouse.support.Json;
import io.helidon.http.Method;
import java.util.List;

/** The endpoints that remove or purge a user, and show how far a purge has come. */
public record UserRemovalApi(UserService users, PurgeService purges) implements Api {
    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                new Endpoint(Method.DELETE, "/api/v1/users/{user}", Role.ADMIN, "Remove a user", this::remove),
                new Endpoint(
                        Method.GET,
                        "/api/v1/purges/{purge}",
                        Role.MEMBER,
                        "Show how far a purge has come",
                        call -> Reply.ok(purges.require(call.caller(), call.path("purge"))
                                .toJson())));
    }

    private Reply remove(Call call) {
        ObjectNode answer = Json.object().put("name", call.path("user")).put("deleted", true);
        if (!call.flag("purge")) {
            users.remove(call.caller(), call.path("user"));
            return Reply.ok(answer);
        }
        Purge purge = purges.purgeUser(call.caller(), call.path("user"));
        return Reply.json(purge.state() == Purge.PurgeState.ERASING ? 202 : 200, answer.set("purge", purge.toJson()));
    }
}
