package dev.tickhouse.http.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Role;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.support.Dependency;
import dev.tickhouse.support.Finding;
import dev.tickhouse.support.Json;
import io.helidon.http.Method;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** The health endpoints: an overall status for anyone, and each check for callers with a token. */
public record HealthApi(Supplier<List<Finding>> checks, Function<Role, List<Dependency>> dependencies) implements Api {

    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                new Endpoint(Method.GET, "/health", null, "200 once tasks can fire, otherwise 503", this::health),
                new Endpoint(Method.GET, "/api/v1/status", Role.ANYONE, "The health of each part", this::status));
    }

    private Reply health(Call call) {
        return checks.get().stream()
                .filter(check -> !check.ok())
                .findFirst()
                .map(check -> Reply.problem(503, null, check.detail()))
                .orElseGet(() -> Reply.ok(Json.object().put("status", "ok")));
    }

    private Reply status(Call call) {
        Role role = call.caller().role();
        ObjectNode report = Finding.report(checks.get());
        List<Dependency> used = dependencies.apply(role);
        boolean degraded = used.stream().anyMatch(dependency -> dependency.degraded() != null);
        report.put("status", !report.path("ok").asBoolean() ? "failing" : degraded ? "degraded" : "ok")
                .putArray("dependencies")
                .addAll(used.stream()
                        .map(dependency -> dependency.toJson(role == Role.OPERATOR
                                && !call.caller().credential().scoped()))
                        .toList());
        return Reply.ok(report);
    }
}
