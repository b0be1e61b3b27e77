package dev.tickhouse.run.executor;

import static dev.tickhouse.task.SampleTasks.at;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.access.Users;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.schema.ScratchDatabase;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.RemindRoute;
import dev.tickhouse.route.Route;
import dev.tickhouse.route.RouteCall;
import dev.tickhouse.route.RouteResult;
import dev.tickhouse.route.Routes;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunStatus;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.SampleTasks;
import dev.tickhouse.task.Task;
import dev.tickhouse.testing.DefaultLimits;
import dev.tickhouse.testing.Instance;
import dev.tickhouse.testing.Waiting;
import dev.tickhouse.trigger.Fire;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The test's thread stands in for the executor's, and says when each batch counts as stored. The pool has one place. */
class DispatcherTest {
    private static Database database;

    private final Map<String, Task> tasks = new HashMap<>();
    private final ExecutorQueue queue = new ExecutorQueue();
    private final BlockingQueue<String> called = new LinkedBlockingQueue<>();
    private final BlockingQueue<String> results = new LinkedBlockingQueue<>();
    private final Dispatcher dispatcher = dispatcher();

    @BeforeAll
    static void open() {
        database = ScratchDatabase.create();
    }

    @AfterAll
    static void close() {
        database.close();
    }

    @AfterEach
    void stop() {
        dispatcher.interruptAll();
    }

    @Test
    void workStartsOnlyOnceItsRunningRowIsStored() throws InterruptedException {
        Fire fire = admit(task("work", "{}"), 1);

        assertThat(batch()).containsExactly("running 1");
        assertThat(active(fire).attempt).isNull();

        dispatcher.batchStored();
        assertThat(called.take()).isEqualTo(fire.id());
        results.add("done");
        assertThat(nextBatch()).containsExactly("succeeded 1");
    }

    @Test
    void anInstantRouteStartsAndEndsInOneBatch() {
        admit(task("remind", "{}"), 1);

        assertThat(dispatcher.endBatch()).singleElement().satisfies(change -> {
            assertThat(change.started()).isTrue();
            assertThat(change.run().status()).isEqualTo(RunStatus.SUCCEEDED);
            assertThat(change.run().report().output()).isEqualTo("Hello");
        });
    }

    @Test
    void aFireThatHasItsRunGetsNoSecondOne() {
        Task task = task("work", "{'overlap': 'allow'}");
        Fire active = admit(task, 1);
        Fire ended = SampleTasks.slot(task, at(0));
        assertThat(batch()).hasSize(1);

        dispatcher.admitter().admit(List.of(active, ended), Set.of(ended.id()));
        assertThat(batch()).isEmpty();
    }

    @Test
    void aDeleteThatComesWhileTheBatchIsStoredKeepsTheWorkFromStarting() {
        Task task = task("work", "{}");
        admit(task, 1);
        assertThat(batch()).containsExactly("running 1");

        tasks.put(task.id(), SampleTasks.deleted(task));
        dispatcher.batchStored();
        assertThat(batch()).containsExactly("cancelled 1");
        assertThat(called).isEmpty();
    }

    @Test
    void aCancelWinsOverALateResultAndFreesThePlaceInThePool() throws InterruptedException {
        Fire first = admit(task("work", "{}"), 1);
        Fire second = admit(task("work", "{}"), 1);
        assertThat(batch()).containsExactly("queued 0", "running 1");
        dispatcher.batchStored();
        assertThat(called.take()).isEqualTo(first.id());

        assertThat(dispatcher.cancel(active(first).run)).map(Run::status).contains(RunStatus.CANCELLED);
        // The interrupted attempt reports its failure.
        queue.runPending(Duration.ofSeconds(90));
        assertThat(batch()).containsExactly("cancelled 1", "running 1");
        dispatcher.batchStored();
        assertThat(called.take()).isEqualTo(second.id());
    }

    @Test
    void aFailedAttemptIsQueuedAgainUnderTheSameIdUntilItsRetriesAreSpent() {
        Fire fire = admit(task("work", "{'retries': 1, 'retry_backoff': '1s'}"), 1);
        results.addAll(List.of("fail", "fail"));

        assertThat(batch()).containsExactly("running 1");
        assertThat(nextBatch()).containsExactly("queued 1");
        assertThat(nextBatch()).containsExactly("running 2");
        assertThat(nextBatch()).containsExactly("failed 2");
        assertThat(called).containsExactly(fire.id(), fire.id());
    }

    @Test
    void aRunThatWaitsBehindItsTaskStartsWhenThatOneEnds() {
        Task task = task("work", "{'overlap': 'queue'}");
        admit(task, 1);
        admit(task, 2);
        results.add("done");

        assertThat(batch()).containsExactly("queued 0", "running 1");
        assertThat(nextBatch()).containsExactly("succeeded 1", "running 1");
    }

    @Test
    void aRunThatWasUnderWayAtACrashEndsAsInterrupted() {
        Task task = task("work", "{}");
        dispatcher
                .admitter()
                .recover(List.of(
                        Run.queued(task, SampleTasks.slot(task, at(3_600))).started(task, at(3_600))));

        assertThat(dispatcher.endBatch())
                .map(change -> change.run().outcome().reason())
                .containsExactly(Reason.INTERRUPTED);
    }

    private Dispatcher dispatcher() {
        // Makes this thread the executor's.
        queue.runPending(Duration.ZERO);
        Routes routes = new Routes();
        routes.add(new RemindRoute("remind"));
        routes.add(new Route() {
            @Override
            public String id() {
                return "work";
            }

            @Override
            public String description() {
                return "Waits for the test to give its result.";
            }

            @Override
            public JsonNode schema() {
                return Json.object();
            }

            @Override
            public RouteResult call(RouteCall call) throws IOException, InterruptedException {
                called.add(call.run().facts().runId());
                if (results.take().equals("fail")) {
                    throw new IOException("it went wrong");
                }
                return RouteResult.text("done");
            }
        });
        Users users = new Users(database, Instance.TOKEN, at(0));
        RunDependencies deps = new RunDependencies(
                routes, users, DefaultLimits.owners(), null, new EventLog(database), InstantSource.fixed(at(3_600)));
        return new Dispatcher(deps, queue, ids -> ids.stream().map(tasks::get).toList(), 1);
    }

    private Task task(String routeId, String policies) {
        Task task = SampleTasks.calling(Users.OPERATOR, routeId, "Hello", policies);
        tasks.put(task.id(), task);
        return task;
    }

    @CanIgnoreReturnValue
    private Fire admit(Task task, int hour) {
        Fire fire = SampleTasks.slot(task, at(hour * 3_600L));
        dispatcher.admitter().admit(List.of(fire), Set.of());
        return fire;
    }

    private ActiveRun active(Fire fire) {
        return dispatcher.find(Run.queued(tasks.get(fire.taskId()), fire)).orElseThrow();
    }

    /** The status and the attempt of each changed run. */
    private List<String> batch() {
        return dispatcher.endBatch().stream()
                .map(change ->
                        Text.wire(change.run().status()) + " " + change.run().attempt())
                .toList();
    }

    private List<String> nextBatch() {
        dispatcher.batchStored();
        return Waiting.await()
                .until(
                        () -> {
                            queue.runPending(Duration.ZERO);
                            return batch();
                        },
                        changes -> !changes.isEmpty());
    }
}
