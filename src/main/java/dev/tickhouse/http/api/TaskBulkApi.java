package dev.tickhouse.http.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.http.forward.FanOut;
import dev.tickhouse.run.service.RunService;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.service.TaskService;
import io.helidon.http.Method;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The endpoint that does one thing to many tasks. Each has a result of its own, and none keeps another from being done. */
public record TaskBulkApi(TaskService service, RunService runs, FanOut fanOut) implements Api {
    private static final int MAX_IDS = 1_000;

    private enum BulkAction {
        PAUSE,
        RESUME,
        RUN,
        DELETE
    }

    @Override
    public List<Endpoint> endpoints() {
        return List.of(new Endpoint(
                Method.POST, "/api/v1/tasks/bulk", Role.MEMBER, "Pause, resume, run or delete many tasks", this::bulk));
    }

    private Reply bulk(Call call) throws IOException {
        Fields fields = call.fields("{\"action\": \"pause\", \"ids\": []}", "action", "ids");
        fields.requiredText("action", "pause");
        BulkAction action = fields.choice("action", BulkAction.PAUSE);
        List<String> ids = fields.ids("ids", MAX_IDS);
        Caller caller = call.caller();
        Map<String, Integer> partitions = ids.stream()
                .collect(Collectors.toMap(
                        id -> id, id -> Ulid.isValid(id) ? Partitions.ofTask(id) : Partitions.ofOwner(caller.name())));
        List<JsonNode> results = fanOut.send(
                call,
                Json.object().put("action", Text.wire(action)),
                "results",
                ids,
                partitions,
                some -> Threads.each("bulk", some, id -> apply(caller, action, id)));
        ObjectNode json = Json.object();
        json.putArray("results")
                .addAll(results.stream()
                        .sorted(Comparator.comparingInt(
                                result -> ids.indexOf(result.path("id").asText())))
                        .toList());
        return Reply.ok(json);
    }

    private JsonNode apply(Caller caller, BulkAction action, String id) {
        ObjectNode result = Json.object().put("id", id).put("ok", true).put("status", 200);
        try {
            return switch (action) {
                case PAUSE ->
                    result.put(
                            "state", service.pause(caller, id).task().status().label());
                case RESUME ->
                    result.put(
                            "state", service.resume(caller, id).task().status().label());
                case RUN -> result.put("run_id", runs.runNow(caller, id).id());
                case DELETE -> {
                    service.delete(caller, id);
                    yield result.put("state", "deleted");
                }
            };
        } catch (Refusal refusal) {
            return result.put("ok", false)
                    .put("status", refusal.kind().status())
                    .put("error", refusal.getMessage());
        } catch (DatabaseException e) {
            return result.put("ok", false)
                    .put("status", 503)
                    .put("error", e.getMessage() + "; look whether it was done");
        }
    }
}
