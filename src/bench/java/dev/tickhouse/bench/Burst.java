package dev.tickhouse.bench;

import static dev.tickhouse.bench.Benchmark.percentile;
import static dev.tickhouse.bench.Benchmark.say;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.support.Json;
import dev.tickhouse.support.Threads;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/** Recurring tasks that do nothing, all due in the same second. */
final class Burst {
    private static final int ROUNDS = 3;

    private Burst() {}

    /** Tickhouse starts cold in each round. The peer keeps this JVM, and what it has compiled. */
    static void compare(int count) throws Exception {
        List<Double> peer = new ArrayList<>();
        List<Double> own = new ArrayList<>();
        for (int round = 1; round <= ROUNDS; round++) {
            peer.add(Peer.TUNED.burst(count));
            own.add(own(count));
            say("round %d: db-scheduler %.0f ms, Tickhouse %.0f ms", round, peer.getLast(), own.getLast());
        }
        double theirs = percentile(peer, 50);
        double ours = percentile(own, 50);
        say(
                "%,d tasks, medians: db-scheduler %.0f ms, Tickhouse %.0f ms, ratio %.1f",
                count, theirs, ours, theirs / ours);
    }

    static void alone(int count) throws IOException {
        say("%,d tasks: Tickhouse %.0f ms", count, own(count));
    }

    static void tunePeer(int count) throws Exception {
        List<Peer> tried = List.of(
                new Peer(20, 4, 20),
                new Peer(20, 10, 100),
                new Peer(50, 4, 20),
                new Peer(50, 10, 100),
                new Peer(20, 50, 500));
        for (Peer peer : tried) {
            say("%s: %.0f ms", peer, peer.burst(count));
        }
    }

    private static double own(int count) throws IOException {
        try (Launched server = Launched.started()) {
            Instant slot = Instant.now().plusSeconds(8 + count / 8_000).truncatedTo(ChronoUnit.SECONDS);
            server.create("burst", count, Json.object().put("prompt", "Hello").put("schedule", Launched.dailyAt(slot)));
            long before = server.count("run_log");
            assertThat(Instant.now()).as("ready before the slot").isBefore(slot);
            Threads.pause(Duration.between(Instant.now(), slot));
            // A row is visible only after its fsync. Counting rows reads no data, so asking often costs little.
            Waiting.patiently()
                    .pollInterval(Duration.ofMillis(20))
                    .until(() -> server.count("run_log") >= before + count);
            double millis = Benchmark.millisSince(slot);

            String burst = " WHERE task_name LIKE 'user_burst%'";
            Waiting.patiently().untilAsserted(() -> {
                assertThat(server.sql("SELECT count() AS runs, uniqExact(task_id) AS tasks, status FROM runs" + burst
                                + " GROUP BY status"))
                        .containsExactly(
                                ApiClient.json("{'runs': %d, 'tasks': %d, 'status': 'succeeded'}", count, count));
                assertThat(server.count("task_triggers" + burst)).isEqualTo(count);
                assertThat(server.count("events WHERE event_type = 'task_notification'"))
                        .isEqualTo(count);
            });
            return millis;
        }
    }
}
