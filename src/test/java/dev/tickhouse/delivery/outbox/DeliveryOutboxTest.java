package dev.tickhouse.delivery.outbox;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.schema.ScratchDatabase;
import dev.tickhouse.delivery.Backoff;
import dev.tickhouse.delivery.Channel;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.delivery.SendFailure;
import dev.tickhouse.event.Event;
import dev.tickhouse.support.Threads;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.Target;
import dev.tickhouse.testing.Waiting;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The outbox on the real table, with a channel that the test plays. */
class DeliveryOutboxTest {
    private interface ChannelScript {
        void send(Delivery delivery) throws SendFailure;
    }

    @AutoClose
    private final Database database = ScratchDatabase.create();

    private final DeliveryStore store = new DeliveryStore(database);
    private final Queue<Delivery> attempts = new ConcurrentLinkedQueue<>();
    private final CompletableFuture<Boolean> release = new CompletableFuture<>();
    private long position;

    @Test
    void tasksGoSideBySideAndEachTasksDeliveriesInOrder() {
        for (int round = 0; round < 5; round++) {
            store("a", 400);
        }
        AtomicInteger underWay = new AtomicInteger();
        Set<String> busyTasks = ConcurrentHashMap.newKeySet();
        AtomicInteger overlaps = new AtomicInteger();
        try (var _ = outbox(false, delivery -> {
            overlaps.addAndGet(busyTasks.add(delivery.subject().taskId()) ? 0 : 1);
            // None ends until four are under way.
            if (underWay.incrementAndGet() == 4) {
                release.complete(true);
            }
            Threads.await(release);
            busyTasks.remove(delivery.subject().taskId());
        })) {
            awaitSent(2_000);
        }

        assertThat(overlaps).hasValue(0);
        assertThat(attempts).hasSize(2_000);
        assertThat(attempts.stream()
                        .collect(Collectors.groupingBy(
                                delivery -> delivery.subject().taskId()))
                        .values())
                .allSatisfy(ofTask -> assertThat(ofTask).map(Delivery::position).isSorted());
        assertThat(count("SELECT max(toInt64(splitByChar('_', _part)[3])) FROM delivery_log"))
                .as("inserts")
                .isLessThan(200);
    }

    @Test
    void aPersonGetsTheDeliveriesOfAllTasksInOrderEachRecordedBeforeTheNext() {
        store("a", 8);
        List<Long> recorded = new CopyOnWriteArrayList<>();
        try (var _ = outbox(true, _ -> recorded.add(sent()))) {
            awaitSent(8);
        }

        assertThat(attempts).map(Delivery::position).isSorted();
        assertThat(recorded).containsExactly(0L, 1L, 2L, 3L, 4L, 5L, 6L, 7L);
    }

    @Test
    void addressesThatHangWithLongQueuesTakeFewConnectionsAndHoldUpNoOther() {
        store("hangs", 20_000);
        IntStream.range(0, 3).forEach(i -> store("hangs" + i, 10));
        try (DeliveryOutbox outbox = outbox(false, delivery -> {
            if (delivery.target().address().contains("hangs")) {
                Threads.await(release);
            }
        })) {
            Waiting.await().until(() -> attempts.size() == 16);
            outbox.wakeFor(store("works", 50));

            awaitSent(50);
            assertThat(attempts).hasSize(66);
            release.complete(true);
        }
    }

    @Test
    void aPauseThatTheServiceAsksForHoldsThatAddressAlone() {
        store("paused", 3);
        store("works", 3);
        try (DeliveryOutbox outbox = outbox(true, delivery -> {
            if (delivery.target().address().contains("paused")) {
                throw SendFailure.passing("too many", Duration.ofHours(1));
            }
        })) {
            awaitSent(3);
            Waiting.await().until(() -> count("SELECT count() FROM delivery_log FINAL WHERE holds") == 1);
            outbox.wakeFor(store("works", 1));
            awaitSent(4);
        }

        assertThat(attempts)
                .filteredOn(delivery -> delivery.target().address().contains("paused"))
                .hasSize(1);
    }

    @Test
    void oneOwnersHangingAddressesLeaveSendersForOthers() {
        IntStream.range(0, 12).forEach(i -> store("flood", "hangs" + i, 1));
        try (DeliveryOutbox outbox = outbox(true, delivery -> {
            if (delivery.owner().equals("flood")) {
                Threads.await(release);
            }
        })) {
            Waiting.await().until(() -> attempts.size() >= 2);
            outbox.wakeFor(store("other", "works", 1));
            awaitSent(1);
            assertThat(attempts).hasSize(3);
            release.complete(true);
            awaitSent(13);
        }
    }

    @Test
    void ownersTakeTurnsAtAnAddressThatTheyShare() {
        store("flood", "shared", 20_000);
        store("other", "shared", 1);
        try (var _ = outbox(false, _ -> Threads.await(release))) {
            Waiting.await().until(() -> attempts.size() == 4);
            assertThat(attempts).map(Delivery::owner).contains("other");
            release.complete(true);
        }
    }

    private DeliveryOutbox outbox(boolean forPeople, ChannelScript script) {
        Channel channel = new Channel() {
            @Override
            public void send(Delivery delivery, SendProgress progress) throws SendFailure {
                attempts.add(delivery);
                script.send(delivery);
            }

            @Override
            public int maxAddresses() {
                return 10;
            }

            @Override
            public boolean readByPeople() {
                return forPeople;
            }
        };
        return new DeliveryOutbox(
                Target.ChannelType.WEBHOOK,
                channel,
                store,
                new Backoff(3, Duration.ofSeconds(1)),
                new DeliveryRate(),
                InstantSource.system());
    }

    /** One delivery for each of {@code tasks} tasks. */
    @CanIgnoreReturnValue
    private List<Delivery> store(String path, int tasks) {
        return store("", path, tasks);
    }

    @CanIgnoreReturnValue
    private List<Delivery> store(String owner, String path, int tasks) {
        Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        List<Delivery> deliveries = IntStream.range(0, tasks)
                .mapToObj(task -> new Delivery(
                        Ulid.derive(now, "" + ++position),
                        new Target(Target.ChannelType.WEBHOOK, "https://example.com/" + path),
                        owner,
                        "",
                        new Delivery.Subject("", Event.REPORT, "task" + task, "", "", "{}"),
                        position,
                        now,
                        Delivery.State.fresh(now)))
                .toList();
        store.write(deliveries);
        return deliveries;
    }

    private void awaitSent(long count) {
        Waiting.await().until(() -> sent() == count);
    }

    private long sent() {
        return count("SELECT count() FROM delivery_log FINAL WHERE status = 'sent'");
    }

    private long count(String sql) {
        return database.query(sql, Map.of(), RowReader::int64).getFirst();
    }
}
