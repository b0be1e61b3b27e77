package dev.tickhouse.trigger;

import static dev.tickhouse.task.SampleTasks.at;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tickhouse.cluster.OwnedPartitions;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.schema.ScratchDatabase;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.task.NextSlot;
import dev.tickhouse.task.SampleTasks;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.reconcile.ClockIndex;
import dev.tickhouse.task.reconcile.ClockView;
import dev.tickhouse.task.store.ScheduleStore;
import dev.tickhouse.task.store.TaskStore;
import dev.tickhouse.task.store.TaskWriter;
import dev.tickhouse.testing.DefaultLimits;
import dev.tickhouse.testing.Waiting;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Plays the clock's part by hand, on the real tables. */
class TriggerServiceTest {
    private static final int HOUR = 3_600;
    private static Database database;

    private final OwnedPartitions owned = new OwnedPartitions(Partitions.ALL);
    private final TaskStore tasks = new TaskStore(database, owned);
    private final ScheduleStore schedule = new ScheduleStore(database);
    private final TriggerService triggers = start();
    private final Task task = stored("{}");

    @BeforeAll
    static void open() {
        database = ScratchDatabase.create();
    }

    @AfterAll
    static void close() {
        database.close();
    }

    @Test
    void aDueSlotBecomesOneMessageAndTheResponseNamesTheNextSlot() {
        TriggerResponse response =
                triggers.accept(List.of(due(task, HOUR, HOUR))).getFirst();

        assertThat(response.fires()).containsExactly(SampleTasks.slot(task, at(HOUR)));
        assertThat(response.next().slot()).isEqualTo(at(2 * HOUR));
        assertThat(messages(task)).containsExactly(Fire.idOf(task.id(), at(HOUR)));
    }

    @Test
    void aSlotThatIsSentAgainWritesNothingAlsoAfterARestartOrFromManyThreads() {
        List<TriggerRequest> block = List.of(due(task, HOUR, HOUR));
        List<Future<List<TriggerResponse>>> responses;
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            responses = Stream.generate(() -> threads.submit(() -> triggers.accept(block)))
                    .limit(8)
                    .toList();
        }

        assertThat(responses).map(Future::resultNow).containsOnly(start().accept(block));
        assertThat(messages(task)).hasSize(1);
    }

    @Test
    void aRowThatMakesNoSenseGetsAnEmptyResponseAndHarmsNoOther() {
        Task early = stored("{}");
        List<TriggerResponse> responses = triggers.accept(List.of(
                new TriggerRequest("no such task", 1, at(HOUR), at(HOUR)),
                due(early, HOUR, HOUR - 1),
                due(task, HOUR, HOUR),
                due(task, HOUR, HOUR)));

        assertThat(responses).map(response -> response.fires().size()).containsExactly(0, 0, 1, 0);
        assertThat(messages(early)).isEmpty();
        assertThat(messages(task)).hasSize(1);
    }

    @Test
    void aRowOfAnEarlierScheduleFiresNothingAndRestoresTheTasksRow() {
        schedule.erase(List.of(task.id()));
        TriggerRequest stale = new TriggerRequest(task.id(), task.status().scheduleRevision() - 1, at(HOUR), at(HOUR));

        assertThat(triggers.accept(List.of(stale))).containsExactly(TriggerResponse.NOTHING);
        assertThat(messages(task)).isEmpty();
        assertThat(schedule.read(List.of(task.id()))).containsValue(NextSlot.first(task));
    }

    @Test
    void slotsMissedInAnOutageAreOneRecordThatALaterRepeatKeeps() {
        Task skipping = stored("{'missed': 'skip'}");
        List<Fire> first = triggers.accept(List.of(due(skipping, HOUR, 5 * HOUR + 1_800)))
                .getFirst()
                .fires();
        assertThat(first).singleElement().returns(true, Fire::missed).returns(5L, Fire::slotCount);

        TriggerResponse again =
                triggers.accept(List.of(due(skipping, HOUR, 7 * HOUR + 1_800))).getFirst();
        assertThat(again.fires())
                .startsWith(first.getFirst())
                .map(Fire::slotCount)
                .containsExactly(5L, 2L);
        assertThat(again.next().slot()).isEqualTo(at(8 * HOUR));
        assertThat(messages(skipping)).hasSize(2);
    }

    @Test
    void noSlotIsAcceptedBetweenABackfillsCheckAndItsInsert() {
        List<Thread> clock = new ArrayList<>();
        triggers.submit(task, "", () -> {
            clock.add(Thread.ofPlatform().start(() -> triggers.accept(List.of(due(task, HOUR, HOUR)))));
            Waiting.await()
                    .until(() -> EnumSet.of(Thread.State.BLOCKED, Thread.State.TERMINATED)
                            .contains(clock.getFirst().getState()));
            assertThat(messages(task)).isEmpty();
            return List.of(Fire.backfill(task, at(0), 0));
        });

        Waiting.await().until(() -> messages(task).size() == 2);
    }

    @Test
    void aServerThatIsStoppingLeavesTheSlotDue() {
        triggers.close();

        assertThatThrownBy(() -> triggers.accept(List.of(due(task, HOUR, HOUR))))
                .hasMessageContaining("stopping");
        assertThat(messages(task)).isEmpty();
    }

    private TriggerService start() {
        InstantSource clock = InstantSource.fixed(at(HOUR));
        TriggerAudit audit = new TriggerAudit(
                database,
                new Checkpoints(database),
                new ClockView(database, new ClockIndex(database, Integer.MAX_VALUE)));
        return new TriggerService(
                tasks,
                schedule,
                new FireLog(database, owned, clock),
                audit,
                new FireLimiter(DefaultLimits.owners(), new EventLog(database)),
                (_, _) -> {},
                clock);
    }

    private Task stored(String policies) {
        Task made = SampleTasks.task("1h", policies);
        new TaskWriter(tasks, schedule, null, new EventLog(database), InstantSource.system())
                .write(List.of(new TaskWriter.TaskChange(null, made)));
        return made;
    }

    private static TriggerRequest due(Task task, long slot, long now) {
        return new TriggerRequest(task.id(), task.status().scheduleRevision(), at(slot), at(now));
    }

    private static List<String> messages(Task task) {
        return database.query(
                "SELECT id FROM messages WHERE task_id = {task:String}", Map.of("task", task.id()), RowReader::string);
    }
}
