package dev.tickhouse.http.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Role;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.delivery.outbox.DeliveryService;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Idempotency;
import dev.tickhouse.http.Reply;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunJson;
import dev.tickhouse.run.service.RunService;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import io.helidon.http.Method;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The endpoints that start, backfill, list, show and cancel runs. */
public record RunApi(RunService runs, DeliveryService deliveries, Idempotency idempotency) implements Api {
    @Override
    public List<Endpoint> endpoints() {
        String task = "/api/v1/tasks/{task}";
        return List.of(
                new Endpoint(Method.POST, task + "/run", Role.MEMBER, "Run a task now", this::runNow),
                new Endpoint(
                        Method.POST, task + "/backfill", Role.MEMBER, "Run the slots of a past range", this::backfill),
                new Endpoint(Method.GET, task + "/runs", Role.MEMBER, "List a task's runs, newest first", this::list),
                new Endpoint(Method.GET, "/api/v1/runs/{run}", Role.MEMBER, "Show a run", this::show),
                new Endpoint(Method.POST, "/api/v1/runs/{run}/cancel", Role.MEMBER, "Cancel a run", this::cancel));
    }

    private Reply runNow(Call call) throws IOException {
        JsonNode input =
                call.knownFields("{\"input\": {\"city\": \"Oslo\"}}", "input").node("input");
        return idempotency.once(
                call,
                attempt -> {
                    Run run = runs.runNow(call.caller(), call.path("task"), input, attempt.startedAt(), attempt.key());
                    return new Idempotency.KeyedAnswer(202, RunJson.of(run), List.of(run.taskId()));
                },
                answer -> Reply.json(answer.status(), answer.body()));
    }

    private Reply backfill(Call call) throws IOException {
        Fields fields =
                call.fields("{\"from\": \"2026-02-01T00:00:00Z\", \"to\": \"2026-02-02T00:00:00Z\"}", "from", "to");
        RunService.Backfill backfill =
                runs.backfill(call.caller(), call.path("task"), instant(fields, "from"), instant(fields, "to"));
        ObjectNode json = Json.object().put("queued", backfill.runs().size()).put("passed_over", backfill.passedOver());
        json.putArray("runs").addAll(backfill.runs().stream().map(RunJson::of).toList());
        return Reply.json(202, json);
    }

    private Reply list(Call call) {
        return Reply.page(
                "runs",
                runs.list(call.caller(), call.path("task"), call.query("status"), call.query("cursor"), call.limit()),
                RunJson::of);
    }

    private Reply show(Call call) {
        Run run = runs.require(call.caller(), call.path("run"));
        ObjectNode json = RunJson.of(run);
        json.putArray("deliveries")
                .addAll(deliveries.ofRun(call.caller(), run.id()).stream()
                        .map(Delivery::toJson)
                        .toList());
        return Reply.ok(json);
    }

    private Reply cancel(Call call) {
        return Reply.ok(RunJson.of(runs.cancel(call.caller(), call.path("run"))));
    }

    private static Instant instant(Fields fields, String name) {
        return Optional.ofNullable(fields.instant(name))
                .orElseThrow(() -> Fields.missing(name, "2026-02-01T00:00:00Z"));
    }
}
