package dev.tickhouse.statement;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.Users;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.statement.TaskStatement.CreateRequest;
import dev.tickhouse.statement.TaskStatement.ListRequest;
import dev.tickhouse.statement.TaskStatement.NamedRequest;
import dev.tickhouse.statement.TaskStatement.Verb;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskNames;
import dev.tickhouse.task.json.TaskJson;
import dev.tickhouse.task.service.TaskQueries;
import dev.tickhouse.task.service.TaskService;
import dev.tickhouse.usersql.ResultTable;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs task statements through the task service, with the caller's rights. It adds no rule of its own. */
public record TaskStatements(TaskService service, TaskQueries queries, Users users) {
    private static final List<String> CHANGE_COLUMNS =
            List.of("result", "name", "state", "schedule_text", "next_run_at", "id", "warning");

    /** A change gives one row, whose {@code result} says what was done. */
    public ResultTable run(Caller caller, TaskStatement statement) {
        try {
            return switch (statement.request()) {
                case CreateRequest create -> changed(create(caller, create));
                case ListRequest list -> new TaskListing(queries).list(caller, list);
                case NamedRequest named ->
                    named.verb() == Verb.SHOW_CREATE
                            ? new TaskListing(queries).definition(caller, named.reference())
                            : changed(change(caller, named));
            };
        } catch (Refusal refusal) {
            throw statement.locate(refusal);
        }
    }

    /** The partition whose holder must run a statement that changes a task. Any will do for one that will be refused. */
    public int partition(Caller caller, TaskStatement statement) {
        try {
            return switch (statement.request()) {
                case CreateRequest create -> Partitions.ofOwner(owner(caller, create));
                case ListRequest _ -> Partitions.ofOwner(caller.name());
                case NamedRequest named ->
                    queries.find(caller, named.reference())
                            .map(task -> Partitions.ofTask(task.id()))
                            .orElse(Partitions.ofOwner(caller.name()));
            };
        } catch (Refusal refusal) {
            throw statement.locate(refusal);
        }
    }

    private ObjectNode create(Caller caller, CreateRequest request) {
        String name = request.fields().path("name").asText();
        // Looked for first, since the definition may no longer be valid: a one-shot's time passes.
        Optional<ObjectNode> existing = existing(caller, request);
        if (existing.isPresent()) {
            return existing.get();
        }
        if (name.startsWith(TaskNames.SYSTEM_PREFIX)) {
            throw Refusal.invalid("name", "is that of a system task; declare those in the system.tasks setting");
        }
        // An agent's task stays its agent's when its user creates it again.
        String agent = caller.agent().isEmpty() ? TaskNames.agentOf(name) : caller.agent();
        try {
            return row("created", TaskJson.written(service.create(caller, request.fields(), agent), request.fields()));
        } catch (Refusal refusal) {
            if (refusal.kind() != Refusal.Kind.CONFLICT) {
                throw refusal;
            }
            return existing(caller, request).orElseThrow(() -> refusal);
        }
    }

    /** The task that makes a CREATE TASK IF NOT EXISTS do nothing. Another owner's of the same name does not. */
    private Optional<ObjectNode> existing(Caller caller, CreateRequest request) {
        if (!request.ifNotExists()) {
            return Optional.empty();
        }
        String name = request.fields().path("name").asText();
        Optional<Caller> reader = name.startsWith(TaskNames.SYSTEM_PREFIX)
                ? Optional.of(caller)
                : users.byName(owner(caller, request))
                        .map(user -> new Caller(
                                user.name(),
                                user.org(),
                                Role.MEMBER,
                                user.zone(),
                                caller.agent(),
                                caller.credential()));
        return reader.flatMap(owner -> queries.findLive(owner, name))
                .filter(task -> task.withinReachOf(caller))
                .map(task -> row("exists", TaskJson.of(queries.view(task))));
    }

    private ObjectNode change(Caller caller, NamedRequest request) {
        String reference = request.reference();
        if (request.ifExists() && queries.findLive(caller, reference).isEmpty()) {
            return Json.object().put("result", "absent").put("name", reference);
        }
        if (request.verb() == Verb.DROP) {
            Task task =
                    service.delete(caller, queries.require(caller, reference).id());
            return Json.object()
                    .put("result", "dropped")
                    .put("name", task.name())
                    .put("id", task.id());
        }
        return request.verb() == Verb.PAUSE
                ? row("paused", TaskJson.of(service.pause(caller, reference)))
                : row("resumed", TaskJson.of(service.resume(caller, reference)));
    }

    private static String owner(Caller caller, CreateRequest request) {
        JsonNode owner = request.fields().path("owner");
        return owner.isTextual() ? owner.asText() : caller.name();
    }

    private static ObjectNode row(String result, ObjectNode task) {
        String warning = Stream.concat(
                        Stream.of(task.path("schedule_error")),
                        task.path("warnings").valueStream())
                .filter(JsonNode::isTextual)
                .map(JsonNode::asText)
                .collect(Collectors.joining("; "));
        return task.put("result", result).put("warning", Json.orNull(warning));
    }

    private static ResultTable changed(ObjectNode row) {
        return new ResultTable(CHANGE_COLUMNS, List.of(row));
    }
}
