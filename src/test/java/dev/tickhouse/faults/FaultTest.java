package dev.tickhouse.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Threads;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.Invariants;
import dev.tickhouse.testing.LocalWeb;
import dev.tickhouse.testing.ModelRequest;
import dev.tickhouse.testing.ServerProcess;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills the server, the engine and the bridge at random moments while tasks fire and are changed. The properties {@code faults.kills}, {@code faults.seed}, {@code faults.tasks} and {@code faults.pause} choose the run; the seed fixes the choices, but not how the processes interleave.
 */
@Tag("slow")
@Order(1)
class FaultTest {
    private static final int KILLS = Integer.getInteger("faults.kills", 6);
    private static final long SEED = Long.getLong("faults.seed", 1);
    private static final int TASKS = Integer.getInteger("faults.tasks", 60);

    /** The longest pause before a kill. */
    private static final int PAUSE_MILLIS = Integer.getInteger("faults.pause", 3_000);

    private enum Victim {
        SERVER,
        ENGINE,
        BRIDGE
    }

    private final Random random = new Random(SEED);
    private final Map<Victim, Integer> kills = new EnumMap<>(Victim.class);
    private volatile boolean racing = true;
    private ServerProcess server;

    @Test
    @Timeout(value = 2, unit = TimeUnit.HOURS)
    void everySlotHasOneOutcomeWhateverIsKilled(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path directory)
            throws IOException {
        server = new ServerProcess(
                directory,
                Map.of(
                        "TICKHOUSE_RECONCILE_EVERY",
                        "3s",
                        "TICKHOUSE_HTTP_ALLOW",
                        "127.0.0.1",
                        "TICKHOUSE_WEBHOOK_SECRET",
                        "whsec_" + "A".repeat(32),
                        "TICKHOUSE_NOTIFY_BACKOFF",
                        "1s"));
        FakeModel model = new FakeModel();
        server.environment().putAll(model.settings());
        model.answer(FaultTest::lookThenRepeat);
        try (model;
                LocalWeb web = new LocalWeb("127.0.0.1");
                ServerProcess _ = server.start();
                EventRecorder follower = new EventRecorder(server.api())) {
            Instant began = Instant.now();
            String webhook = web.on("/hook", exchange -> LocalWeb.reply(exchange, 204, ""));
            Editor editor = new Editor(server.api(), new Random(SEED + 1), TASKS, webhook);
            RowPoster poster = new RowPoster(server.api(), new Random(SEED + 2), webhook);
            List<CompletableFuture<Void>> clients = List.of(
                    race(poster::post), race(editor::change), race(editor::change), race(editor::change), race(() -> {
                        follower.poll();
                        Threads.pause(Duration.ofMillis(100));
                    }));
            try {
                killAtRandom();
            } finally {
                racing = false;
            }
            clients.forEach(CompletableFuture::join);
            server.awaitHealthy();

            poster.assertEachRowIsInOneRun(server);
            Instant end = Instant.now().plusSeconds(2);
            Invariants.assertCovered(server, editor.spans(end));
            Invariants.assertHold(server, end);
            server.sql("SYSTEM STOP VIEW clock");
            assertTasksAreAsAcknowledged(editor);
            assertNoStaleRun(editor);
            assertEachNotificationCameOnce(follower);
            assertEachResultReachedTheWebhookUnderOneId(web);
            assertThat(server.output()).doesNotContain("ERROR", "could not write");
            report(Duration.between(began, end), editor, follower);
        }
    }

    /** An agent's run calls a tool, and then answers with its prompt as a reminder does. */
    private static FakeModel.ScriptedReply lookThenRepeat(ModelRequest request) {
        return request.results().isEmpty()
                ? new FakeModel.Use("list_tasks", "{'limit': 1}")
                : new FakeModel.Say(request.prompt().lines().findFirst().orElseThrow());
    }

    private CompletableFuture<Void> race(Runnable step) {
        return CompletableFuture.runAsync(
                () -> {
                    while (racing) {
                        step.run();
                    }
                },
                Thread::startVirtualThread);
    }

    private void killAtRandom() {
        List<Victim> round = new ArrayList<>();
        for (int done = 0; done < KILLS; done++) {
            if (round.isEmpty()) {
                round.addAll(List.of(Victim.values()));
                Collections.shuffle(round, random);
            }
            Victim victim = round.removeLast();
            Threads.pause(Duration.ofMillis(random.nextInt(PAUSE_MILLIS)));
            if (random.nextBoolean()) {
                // The path is busy early in each second, and idle for the rest of it.
                Threads.pause(Duration.ofMillis(1_000 - Instant.now().toEpochMilli() % 1_000 + random.nextInt(200)));
            }
            switch (victim) {
                case SERVER -> killServer();
                case ENGINE -> kill("EngineMain");
                case BRIDGE -> kill("tickhouse-bridge.jar");
            }
            kills.merge(victim, 1, Integer::sum);
            if (done % 50 == 49) {
                System.out.printf("%s: %s%n", Instant.now(), kills);
            }
        }
    }

    private void killServer() {
        server.kill();
        assertThat(server.output()).doesNotContain("ERROR", "could not write");
        if (random.nextInt(4) == 0) {
            // Once more, while it starts and recovers.
            server.launch();
            Threads.pause(Duration.ofMillis(1_000 + random.nextInt(3_000)));
            server.kill();
            kills.merge(Victim.SERVER, 1, Integer::sum);
        }
        server.start();
    }

    private void kill(String marker) {
        Waiting.await()
                .until(() -> server.processes(marker), found -> !found.isEmpty())
                .forEach(ProcessHandle::destroyForcibly);
    }

    private void assertTasksAreAsAcknowledged(Editor editor) {
        Function<JsonNode, String> definition = task -> Stream.of("id", "revision", "enabled", "schedule", "prompt")
                .map(field -> task.path(field).asText(""))
                .collect(Collectors.joining(" "));
        assertThat(server.sql("SELECT * FROM tasks WHERE stream = ''").stream().map(definition))
                .containsExactlyInAnyOrderElementsOf(editor.living().values().stream()
                        .map(versions -> definition.apply(versions.getLast().task()))
                        .toList());
    }

    private void assertNoStaleRun(Editor editor) {
        List<JsonNode> runs = server.sql("""
                SELECT id, task_id, revision, status, output, toUnixTimestamp64Milli(scheduled_for) AS slot,
                       toUnixTimestamp64Milli(started_at) AS started
                FROM runs WHERE attempt > 0 AND task_id IN (SELECT id FROM tasks WHERE stream = '')""");
        assertThat(runs).hasSizeGreaterThan(TASKS);
        assertThat(server.count("token_usage")).as("calls of the model").isPositive();
        assertThat(runs.stream()
                        .filter(run -> stale(
                                run, editor.living().get(run.path("task_id").asText()))))
                .as("runs from a stale definition")
                .isEmpty();

        Map<String, Instant> lastStarts = server.sql("""
                SELECT JSONExtractString(payload, 'task_id') AS task, toUnixTimestamp64Milli(max(timestamp)) AS started
                FROM events WHERE event_type = 'run_started' GROUP BY task""").stream()
                .collect(Collectors.toMap(row -> row.path("task").asText(), row -> time(row, "started")));
        assertThat(editor.deleted())
                .allSatisfy((id, deleted) ->
                        assertThat(lastStarts.getOrDefault(id, deleted)).isBeforeOrEqualTo(deleted));
    }

    /** Whether the run used a definition, or was a slot of a schedule, whose successor had been acknowledged. */
    private static boolean stale(JsonNode run, List<Editor.Version> versions) {
        Instant slot = time(run, "slot");
        for (int i = 0; i < versions.size(); i++) {
            Editor.Version version = versions.get(i);
            boolean known = version.acknowledged().isBefore(time(run, "started").minusMillis(1));
            boolean movedSlots = i > 0 && version.step() != versions.get(i - 1).step();
            boolean used = version.revision() == run.path("revision").asInt();
            boolean reminded = run.path("status").asText().equals("succeeded")
                    && version.task().hasNonNull("prompt");
            if ((known && version.revision() > run.path("revision").asInt())
                    || (known && movedSlots && !slot.isAfter(version.madeAt()))
                    || (known && used && (version.step() == 0 || slot.getEpochSecond() % version.step() != 0))
                    || (used
                            && reminded
                            && !run.path("output").equals(version.task().path("prompt")))) {
                return true;
            }
        }
        return false;
    }

    private void assertEachNotificationCameOnce(EventRecorder follower) {
        Waiting.await().pollInterval(Duration.ofSeconds(1)).untilAsserted(() -> {
            follower.poll();
            List<String> stored =
                    server.sql("""
                    SELECT id FROM events WHERE event_type = 'task_notification'
                    ORDER BY _block_number, _block_offset""").stream().map(row -> row.path("id").asText()).toList();
            assertThat(follower.heard().size()).as("notifications heard").isEqualTo(stored.size());
            assertThat(Arrays.mismatch(follower.heard().toArray(), stored.toArray()))
                    .as("the first that differs")
                    .isEqualTo(-1);
        });
        assertThat(follower.connections()).isGreaterThan(1);
    }

    private void assertEachResultReachedTheWebhookUnderOneId(LocalWeb web) {
        Waiting.await().pollInterval(Duration.ofSeconds(1)).untilAsserted(() -> {
            Set<String> owed =
                    server.sql("SELECT id FROM runs WHERE status IN ('succeeded', 'failed', 'timed_out')").stream()
                            .map(row -> row.path("id").asText())
                            .collect(Collectors.toSet());
            assertThat(server.count("deliveries WHERE status != 'sent'")).isZero();
            Map<String, Set<String>> idsByRun = web.seen("/hook").stream()
                    .collect(Collectors.groupingBy(
                            seen -> Json.parse(seen.body()).at("/data/run_id").asText(),
                            Collectors.mapping(seen -> seen.headers().getFirst("webhook-id"), Collectors.toSet())));

            assertThat(owed)
                    .hasSizeGreaterThan(TASKS)
                    .filteredOn(run -> !idsByRun.containsKey(run))
                    .as("runs that no webhook told of")
                    .isEmpty();
            assertThat(idsByRun.values())
                    .filteredOn(ids -> ids.size() > 1)
                    .as("runs with several webhook ids")
                    .isEmpty();
        });
        long distinct = web.seen("/hook").stream()
                .map(seen -> seen.headers().getFirst("webhook-id"))
                .distinct()
                .count();
        System.out.printf(
                "Webhooks: %d, and %d repeats%n", distinct, web.seen("/hook").size() - distinct);
    }

    private void report(Duration time, Editor editor, EventRecorder follower) {
        System.out.printf(
                "Faults, seed %d: %d s, kills %s, %d changes (%d deletes), %d notifications over %d connections, %d audit rows%n",
                SEED,
                time.toSeconds(),
                kills,
                editor.changes(),
                editor.deleted().size(),
                follower.heard().size(),
                follower.connections(),
                server.count("task_triggers"));
        server.sql("""
                SELECT status, reason, count() AS rows, sum(slot_count) AS slots, countIf(attempt > 1) AS retried, countIf(token_count > 0) AS agents
                FROM runs GROUP BY ALL ORDER BY slots DESC""").forEach(System.out::println);
        server.sql("""
                SELECT JSONExtractString(payload, 'action') AS repair, sum(JSONExtractUInt(payload, 'count')) AS count
                FROM events WHERE event_type = 'reconciled' GROUP BY ALL""").forEach(System.out::println);
    }

    private static Instant time(JsonNode row, String field) {
        return Instant.ofEpochMilli(row.path(field).asLong());
    }
}
