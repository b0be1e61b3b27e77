package dev.tickhouse.http.forward;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.access.Role;
import dev.tickhouse.agent.thread.ThreadStore;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.store.RunStore;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.service.TaskQueries;
import io.helidon.http.Method;
import java.io.IOException;
import java.util.Optional;

/**
 * Lets any of several servers answer any request. A read is answered here, from the database. A change goes to the holder
 * of the partition that it is about, which has the locks and the runs.
 */
public record RequestForwarder(
        Peers peers, TaskQueries tasks, RunStore runs, ThreadStore threads, Runnable reloadShared) {

    public Endpoint place(Endpoint endpoint) {
        boolean changesNothing =
                endpoint.method().equals(Method.GET) || endpoint.role() == null || endpoint.role() == Role.ANALYST;
        // Those of streams, of SQL and about many tasks find the owners, and forward, themselves.
        boolean anyServer = endpoint.path()
                .matches("/chat|/sign-out|.*/(preview|backtest)|/api/v1/(streams.*|sql|tasks/bulk|runs/retry)");
        if (changesNothing || anyServer) {
            return endpoint;
        }
        boolean shared =
                endpoint.path().startsWith("/api/v1/users") || endpoint.path().equals("/api/v1/memory");
        return new Endpoint(endpoint.method(), endpoint.path(), endpoint.role(), endpoint.summary(), call -> {
            if (endpoint.path().equals("/mcp")) {
                // The holder does not get the headers that this goes by.
                call.refuseUnlistedOrigin();
            }
            Optional<Reply> passed = peers.pass(call, shared ? Partitions.FIRST : partition(endpoint.path(), call));
            if (shared) {
                // So that the caller reads here what it has just written there, or writes here on top of the latest.
                reloadShared.run();
            }
            return passed.isPresent() ? passed.get() : endpoint.handler().handle(call);
        });
    }

    /** For an invalid request any partition will do, since the handler refuses it. */
    private int partition(String path, Call call) throws IOException {
        Optional<String> taskId = Optional.empty();
        String owner = call.caller().name();
        if (path.contains("{task}")) {
            taskId = tasks.find(call.caller(), call.path("task")).map(Task::id);
        } else if (path.contains("{run}")) {
            taskId = runs.get(call.path("run")).map(Run::taskId);
        } else if (path.contains("{thread}")) {
            owner = threads.require(call.caller(), call.path("thread")).origin().owner();
        } else if (path.startsWith("/api/v1/tasks")) {
            JsonNode body = call.json();
            owner = (body.has("tasks") ? body.path("tasks").path(0) : body)
                    .path("owner")
                    .asText(owner);
        }
        return taskId.map(Partitions::ofTask).orElse(Partitions.ofOwner(owner));
    }
}
