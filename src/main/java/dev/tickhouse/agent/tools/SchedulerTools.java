package dev.tickhouse.agent.tools;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.agent.message.ToolDefinition;
import dev.tickhouse.db.Retry;
import dev.tickhouse.route.RouteCall;
import dev.tickhouse.route.RunContext;
import dev.tickhouse.run.service.RunService;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.service.TaskQueries;
import dev.tickhouse.task.service.TaskService;
import dev.tickhouse.tool.Tool;
import dev.tickhouse.tool.Tools;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The scheduler's tools for a run. Unless its task allows more, a run can only read tasks and stop its own. This is an
 * allow-list, so a tool that is added later cannot let tasks create tasks. Thread-safe.
 */
public final class SchedulerTools implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SchedulerTools.class);
    private static final String PAUSE = "pause_task";
    private static final String DELETE = "delete_task";
    private static final Set<String> READING = Set.of("list_tasks", "get_task_runs");
    private static final Duration LOOK_EVERY = Duration.ofMillis(500);

    /** It duplicates the other tools, and would bypass the checks on a run's own task. */
    private static final String ALL_IN_ONE = "cron";

    /** The services that are built on the executor, which in turn needs the routes first. */
    public record Services(Tools tools, TaskService tasks, TaskQueries queries, RunService runs) {}

    private record DefinitionKey(String tool, boolean ownTaskOnly) {}

    private final Future<Services> services;
    private final Map<DefinitionKey, ToolDefinition> definitions = new ConcurrentHashMap<>();
    private final Map<String, Thread> deletions = new ConcurrentHashMap<>();

    public SchedulerTools(Future<Services> services) {
        this.services = services;
    }

    public List<String> names(Caller owner, boolean allowCreate) {
        return permitted(owner, allowCreate).map(Tool::name).toList();
    }

    /** Those that the caller had when the run began. Each call is made with the rights that {@code owner} gives then. */
    public List<AgentTool> forRun(RouteCall call, Supplier<Caller> owner, boolean allowCreate) {
        RunContext.Facts run = call.run().facts();
        return permitted(call.caller(), allowCreate)
                .map(tool -> {
                    boolean stops = tool.name().equals(PAUSE) || tool.name().equals(DELETE);
                    AgentTool plain = new AgentTool(
                            definition(tool, stops && !allowCreate),
                            AgentTool.calling(services().tools(), tool, owner));
                    return stops ? guarded(plain, run, owner, allowCreate) : plain;
                })
                .toList();
    }

    /** The executor has stopped by now, so the runs that deletions wait for have ended or will not. */
    @Override
    public void close() {
        for (Thread deletion : deletions.values()) {
            Threads.join(deletion, LOOK_EVERY.multipliedBy(4));
            Threads.stop(deletion);
        }
    }

    private Stream<Tool> permitted(Caller owner, boolean allowCreate) {
        boolean system = owner.name().isEmpty();
        return services().tools().availableTo(owner).stream().filter(tool -> switch (tool.name()) {
            case ALL_IN_ONE -> false;
            case PAUSE, DELETE -> !system;
            default -> READING.contains(tool.name()) || (allowCreate && !system);
        });
    }

    /** It does not name the task, so that the tools are the same for all tasks and providers can cache them. */
    private ToolDefinition definition(Tool tool, boolean ownTaskOnly) {
        return definitions.computeIfAbsent(
                new DefinitionKey(tool.name(), ownTaskOnly),
                _ -> new ToolDefinition(
                        tool.name(),
                        tool.description() + (ownTaskOnly ? " Only for this run's own task." : ""),
                        tool.schema()));
    }

    private AgentTool guarded(AgentTool tool, RunContext.Facts run, Supplier<Caller> owner, boolean othersToo) {
        return new AgentTool(tool.definition(), arguments -> {
            // The task is these tools' one argument, whatever the model calls it.
            String named =
                    arguments.valueStream().map(JsonNode::asText).findFirst().orElse(run.taskId());
            if (!services().queries().require(owner.get(), named).id().equals(run.taskId())) {
                if (!othersToo) {
                    throw new Refusal(
                            Refusal.Kind.FORBIDDEN,
                            "this run may only pause or delete its own task, " + run.taskName());
                }
                return tool.action().call(arguments);
            }
            Caller caller = owner.get();
            var _ = services().tasks().pause(caller, run.taskId());
            if (tool.name().equals(PAUSE)) {
                return "Paused " + run.taskName() + ". This run goes on.";
            }
            deletions.computeIfAbsent(
                    run.runId(), _ -> Threads.start("delete-" + run.taskId(), () -> deleteAfter(run, caller)));
            return run.taskName() + " will not run again, and is deleted once you have given your answer.";
        });
    }

    /** Waits for the run to end first: a delete cancels the task's runs, and this one's answer is not delivered yet. */
    private void deleteAfter(RunContext.Facts run, Caller owner) {
        Retry retry = new Retry("delete " + run.taskName());
        try {
            do {
                Threads.pause(LOOK_EVERY);
            } while (!retry.get(() -> services().runs().require(Caller.SYSTEM, run.runId()))
                    .status()
                    .isFinal());
            retry.run(() -> services().tasks().delete(owner, run.taskId()));
        } catch (Refusal gone) {
            LOG.debug("{} was not deleted by its run: {}", run.taskName(), gone.getMessage());
        } finally {
            deletions.remove(run.runId());
        }
    }

    private Services services() {
        return Threads.await(services);
    }
}
