package dev.tickhouse.http.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Role;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.delivery.outbox.DeliveryService;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.http.forward.FanOut;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunJson;
import dev.tickhouse.run.service.RunExplorer;
import dev.tickhouse.run.service.RunService;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import io.helidon.http.Method;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The endpoints with which a failure is found, understood and put right. */
public record RunExplorerApi(RunExplorer explorer, RunService runs, DeliveryService deliveries, FanOut fanOut)
        implements Api {
    private static final int MAX_RETRIES = 1_000;

    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                new Endpoint(
                        Method.GET,
                        "/api/v1/runs",
                        Role.MEMBER,
                        "List the runs of all tasks, newest first",
                        this::list),
                new Endpoint(
                        Method.GET, "/api/v1/failures", Role.MEMBER, "Group failed runs by their cause", this::causes),
                new Endpoint(Method.POST, "/api/v1/runs/retry", Role.MEMBER, "Run finished runs again", this::retry),
                new Endpoint(Method.GET, "/api/v1/runs/{run}/trace", Role.MEMBER, "Show what a run did", this::trace));
    }

    private Reply list(Call call) {
        return Reply.page(
                "runs",
                explorer.list(call.caller(), call::query, call.query("cursor"), call.limit()),
                found -> RunJson.of(found.run()).put("display_name", found.displayName()));
    }

    private Reply causes(Call call) {
        ObjectNode json = Json.object();
        ArrayNode causes = json.putArray("causes");
        explorer.causes(call.caller(), call::query)
                .forEach(cause -> causes.addObject()
                        .put("cause", cause.id())
                        .put("reason", Json.orNull(cause.reason()))
                        .put("error", Json.orNull(cause.error()))
                        .put("runs", cause.runs())
                        .put("tasks", cause.tasks())
                        .put("last_run_id", cause.runId())
                        .put("last_task_name", cause.taskName())
                        .put("last_at", cause.lastAt().toString()));
        return Reply.ok(json);
    }

    private Reply retry(Call call) throws IOException {
        List<String> ids = call.fields("{\"ids\": []}", "ids").ids("ids", MAX_RETRIES);
        Map<String, Run> ended =
                runs.retryable(call.caller(), ids).stream().collect(Collectors.toMap(Run::id, run -> run));
        Map<String, Integer> partitions =
                ended.values().stream().collect(Collectors.toMap(Run::id, run -> Partitions.ofTask(run.taskId())));
        List<JsonNode> started = fanOut.send(
                call,
                Json.object(),
                "runs",
                ids,
                partitions,
                some -> runs.retry(call.caller(), some.stream().map(ended::get).toList()).stream()
                        .<JsonNode>map(RunJson::of)
                        .toList());
        ObjectNode json = Json.object();
        json.putArray("runs")
                .addAll(started.stream()
                        .sorted(Comparator.comparingInt(
                                run -> ids.indexOf(run.path("retry_of").asText())))
                        .toList());
        return Reply.json(202, json);
    }

    private Reply trace(Call call) {
        Run run = runs.require(call.caller(), call.path("run"));
        ObjectNode json = Json.object().set("run", RunJson.of(run));
        ArrayNode spans = json.putArray("spans").addAll(runs.trace(run));
        for (Delivery delivery : deliveries.ofRun(call.caller(), run.id())) {
            Delivery.DeliveryStatus status = delivery.state().status();
            spans.addObject()
                    .put("kind", "delivery")
                    .put("name", Text.wire(delivery.target().type()))
                    .put("attempt", run.attempt())
                    .put(
                            "status",
                            status == Delivery.DeliveryStatus.PENDING
                                    ? "running"
                                    : status == Delivery.DeliveryStatus.SENT ? "succeeded" : "failed")
                    .put("started_at", delivery.createdAt().toString())
                    .put(
                            "finished_at",
                            Json.instant(
                                    status == Delivery.DeliveryStatus.PENDING
                                            ? null
                                            : delivery.state().updatedAt()))
                    .put("error", Json.orNull(delivery.state().error()))
                    .set("delivery", delivery.toJson());
        }
        return Reply.ok(json);
    }
}
