package dev.tickhouse.cluster;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.stream.TestStream;
import dev.tickhouse.support.Threads;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.ExternalEngine;
import dev.tickhouse.testing.Instance;
import dev.tickhouse.testing.Invariants;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.ServerProcess;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import dev.tickhouse.testing.ZooKeeper;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** Three servers, one engine and ZooKeeper.  */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("slow")
@Order(1)
class SeveralServersTest {
    private static final List<ServerProcess> SERVERS = new ArrayList<>();

    /** One in each partition. */
    private static final List<String> TOKENS = new ArrayList<>();

    @TempDir
    private static Path directory;

    private static ZooKeeper zooKeeper;
    private static ExternalEngine engine;

    @BeforeAll
    static void start() throws IOException {
        zooKeeper = new ZooKeeper(directory.resolve("zookeeper"));
        engine = new ExternalEngine(directory, "--zookeeper", zooKeeper.address());
        for (int i = 0; i < 3; i++) {
            SERVERS.add(new ServerProcess(Files.createDirectory(directory.resolve("server" + i)), settings()).start());
        }
        SERVERS.forEach(server -> server.environment()
                .put("TICKHOUSE_PORT", String.valueOf(URI.create(server.url()).getPort())));
        engine.point(SERVERS.toArray(Instance[]::new));
        awaitSpread();
        for (int partition : Partitions.ALL.stream().toArray()) {
            String name = nameIn(partition, "user");
            ObjectNode user = json("{'name': '%s', 'role': 'member'}", name);
            TOKENS.add(SERVERS.get(partition % 3)
                    .api()
                    .post("/api/v1/users", user)
                    .expect(201)
                    .path("token")
                    .asText());
        }
    }

    @AfterAll
    static void stop() {
        SERVERS.forEach(ServerProcess::close);
        engine.close();
        zooKeeper.close();
    }

    @Test
    @Order(1)
    void anyServerAnswersAnyRequestAndServesAnySocket() {
        for (String token : TOKENS) {
            List<ApiClient> apis =
                    SERVERS.stream().map(server -> server.api(token)).toList();
            try (Listener listener = apis.get(2).listen()) {
                TestTask task = apis.get(0).create("{'name': 'Anywhere'}");
                apis.get(1)
                        .post("/api/v1/tasks", json("{'name': 'Anywhere', 'schedule': '1h', 'prompt': 'p'}"))
                        .problem(409);
                apis.get(1)
                        .patch("/api/v1/tasks/Anywhere", json("{'prompt': 'Changed'}"))
                        .expect(200);
                assertThat(apis.get(2)
                                .post("/api/v1/tools/run_task", json("{'name': 'Anywhere'}"))
                                .expect(200)
                                .path("ok")
                                .asBoolean())
                        .isTrue();
                assertThat(listener.await("task_notification", task, 1)
                                .getFirst()
                                .path("text")
                                .asText())
                        .isEqualTo("Changed");

                task.patch("{'executor': 'external'}");
                String run = "/api/v1/runs/" + task.runNow();
                apis.get(1).post("/api/v1/runs/claim").expect(200);
                apis.get(2)
                        .post(run + "/result", json("{'attempt': 1, 'output': 'done'}"))
                        .expect(200);
                apis.get(2).delete(task.path()).expect(200);
                apis.forEach(api -> api.get(task.path()).problem(404));
            }
        }
    }

    @Test
    @Order(1)
    void anyServerRunsATaskStatement() {
        String owner = SERVERS.getFirst().api(TOKENS.getFirst()).name();
        for (ServerProcess server : SERVERS) {
            ObjectNode create = json("{'query': 'CREATE TASK in_sql SCHEDULE 900h PROMPT p OWNER %s'}", owner);
            server.api().post("/api/v1/sql", create).expect(200);
            String[] headers = {"X-ClickHouse-Key", TOKENS.getFirst(), "X-ClickHouse-Format", "JSONEachRow"};
            ApiClient client = server.api(null);
            assertThat(client.send("POST", "/", "DROP TASK in_sql", headers)
                            .expect(200)
                            .path("result")
                            .asText())
                    .isEqualTo("dropped");
            assertThat(client.send("POST", "/", "DROP TASK in_sql", headers)
                            .headers()
                            .firstValue("X-ClickHouse-Exception-Code"))
                    .contains("36");
        }
    }

    @Test
    @Order(1)
    void anyServerTakesAStreamsPostsAndDeliveries() {
        String signature = "sha256=143ca8d517ba1b181025d732b1cf275d90104fca57bb02a565542978aa18c4b6";
        for (String token : TOKENS) {
            List<TestStream> streams = SERVERS.stream()
                    .map(server -> new TestStream(server.api(token), "orders", ""))
                    .toList();
            String hook = streams.getFirst().hook("{'verify': 'github', 'secret': 's'}");
            for (int i = 0; i < SERVERS.size(); i++) {
                ApiClient.Response answer = streams.get(i).post("{\"n\":1}", "Idempotency-Key", "k");
                answer.expect(202);
                assertThat(answer.headers().firstValue("Idempotent-Replayed").isPresent())
                        .isEqualTo(i > 0);
                SERVERS.get(i)
                        .api(null)
                        .send(
                                "POST",
                                hook,
                                "{}",
                                "X-Hub-Signature-256",
                                signature,
                                "X-GitHub-Delivery",
                                "d",
                                "X-GitHub-Event",
                                "ping")
                        .expect(202);
            }
            streams.forEach(stream -> assertThat(stream.rows()).containsExactly("{\"n\":1}", "{\"_event\":\"ping\"}"));
            TestStream last = streams.getLast();
            assertThat(last.api()
                            .post(last.path("/hook"))
                            .expect(201)
                            .path("url")
                            .asText())
                    .startsWith(SERVERS.getLast().url());
            last.api().delete(last.path("")).expect(200);
            streams.forEach(stream -> stream.api().get(stream.path("")).problem(404));
        }
    }

    @Test
    @Order(1)
    void aPurgeIsCarriedOutByTheHolderOfTheUsersPartition() {
        String leader = SERVERS.getFirst()
                .sql("SELECT holder FROM leases WHERE name = 'partition:0'")
                .getFirst()
                .path("holder")
                .asText();
        String elsewhere = SERVERS.getFirst()
                .sql("SELECT name FROM leases WHERE name LIKE 'partition:%' AND holder != '" + leader + "'")
                .getFirst()
                .path("name")
                .asText();
        String name = nameIn(Integer.parseInt(elsewhere.substring("partition:".length())), "purged");
        String token = SERVERS.get(1)
                .api()
                .post("/api/v1/users", json("{'name': '%s', 'role': 'member'}", name))
                .expect(201)
                .path("token")
                .asText();
        SERVERS.get(2).api(token).create("{}").runToEnd();
        new TestStream(SERVERS.get(2).api(token), "orders", "").post("{}").expect(202);
        SERVERS.forEach(server -> Waiting.await()
                .until(() -> server.api().get("/api/v1/streams").text().contains(name)));

        SERVERS.get(1).api().delete("/api/v1/users/" + name + "?purge=true").expect(200);
        assertThat(List.of("task_definitions", "run_log", "stream_rows", "stream_records"))
                .allSatisfy(table -> assertThat(SERVERS.getFirst().count(table + " WHERE owner = '" + name + "'"))
                        .isZero());
        SERVERS.forEach(server -> Waiting.await()
                .until(() -> !server.api().get("/api/v1/streams").text().contains(name)));
    }

    @Test
    @Order(2)
    void theDatabaseRefusesARowWhoseLeaseHasEnded() {
        assertThatThrownBy(
                        () -> SERVERS.getFirst()
                                .sql(
                                        "INSERT INTO checkpoints (name, lease_until) SETTINGS insert_allow_materialized_columns = 1 SELECT 'late', now() - 1"))
                .hasMessageContaining("VIOLATED_CONSTRAINT");
    }

    @Test
    @Order(3)
    void everySlotHasOneOutcomeThroughAKillAndAFreezePastTheLease() throws IOException {
        List<TestTask> tasks = new ArrayList<>();
        for (String token : TOKENS) {
            ApiClient api = SERVERS.get(1).api(token);
            IntStream.range(0, 5)
                    .forEach(_ -> tasks.add(api.create("{'schedule': '*/2 * * * * *', 'missed': 'run_all'}")));
            tasks.add(api.create(ScriptedRoute.task(
                    "brief", "{'schedule': '*/2 * * * * *', 'retries': 1, 'retry_backoff': '0s', 'break_after': 0}")));
        }
        ServerProcess witness = SERVERS.get(2);
        awaitAllFiring(witness, tasks, "the start");

        SERVERS.get(0).kill();
        awaitAllFiring(witness, tasks, "kill -9");
        SERVERS.get(0).start();
        awaitSpread();

        // Just after a slot, so that writes are under way.
        Threads.pause(Duration.ofMillis(2_040 - Instant.now().toEpochMilli() % 2_000));
        signal(SERVERS.get(1), "STOP");
        try {
            awaitAllFiring(witness, tasks, "SIGSTOP");
        } finally {
            signal(SERVERS.get(1), "CONT");
        }
        awaitSpread();
        assertThat(SERVERS.get(1).output()).contains("lease has ended");

        assertNoSlotLost(witness, tasks);
        assertThat(witness.count("(SELECT id FROM messages GROUP BY id HAVING count() > 1)"))
                .isZero();
        SERVERS.forEach(server -> assertThat(server.output()).doesNotContain("SEVERE"));
        tasks.forEach(TestTask::close);
    }

    @Test
    @Order(4)
    void oneServerTakesOverFromTwoAndEachRowOfAStreamIsInOneRun() {
        ServerProcess survivor = SERVERS.get(1);
        List<TestTask> ticking = tickingTasks(survivor);
        List<TestStream> streams = TOKENS.stream()
                .map(token -> new TestStream(survivor.api(token), "numbers", ""))
                .toList();
        List<TestTask> woken = streams.stream()
                .map(stream -> stream.api()
                        .create("{'schedule': null, 'on': {'stream': 'numbers'}, 'retries': 3, 'retry_backoff': '0s'}"))
                .toList();
        post(streams, 1);
        woken.forEach(task -> task.awaitRuns("succeeded", 1));
        post(streams, 2);
        SERVERS.get(0).kill();
        SERVERS.get(2).kill();
        post(streams, 3);
        awaitAllFiring(survivor, ticking, "two kills");
        post(streams, 4);

        awaitHeld(survivor, Partitions.COUNT);
        String taken = """
                SELECT groupArray(n) AS numbers FROM (
                    SELECT c.task_id AS task_id, JSONExtractInt(r.data, 'n') AS n
                    FROM (SELECT task_id, arrayJoin(positions) AS position FROM stream_claims FINAL
                          WHERE run_id IN (SELECT id FROM runs WHERE status = 'succeeded')) AS c
                    JOIN (SELECT bitShiftLeft(_block_number, 24) + _block_offset AS position, data FROM stream_rows) AS r USING position
                    ORDER BY n)
                GROUP BY task_id""";
        Waiting.await()
                .untilAsserted(() -> assertThat(survivor.sql(taken))
                        .hasSize(woken.size())
                        .allSatisfy(row -> assertThat(
                                        row.path("numbers").valueStream().map(JsonNode::asInt))
                                .containsExactly(1, 2, 3, 4)));
        assertNoSlotLost(survivor, ticking);
        Stream.concat(ticking.stream(), woken.stream()).forEach(TestTask::close);
    }

    @Test
    @Order(5)
    void aServerThatLosesItsLeaseWhileJoiningLeavesEveryPartitionToTheNext() {
        ServerProcess last = SERVERS.get(1);
        List<TestTask> ticking = tickingTasks(last);
        last.stop();
        AtomicBoolean ended = new AtomicBoolean();
        // The thread that takes the partitions reads the time as it starts the first executor.
        InstantSource clock = () -> {
            if (Thread.currentThread().getName().equals("partitions") && !ended.getAndSet(true)) {
                Waiting.await()
                        .ignoreExceptions()
                        .untilAsserted(
                                () -> last.sql(
                                        "ALTER TABLE leases UPDATE expires_at = now64(3) - 1 WHERE name LIKE 'server:%' SETTINGS keeper_map_strict_mode = 1"));
                Threads.pause(Duration.ofDays(1));
            }
            return Instant.now();
        };
        assertThatThrownBy(() -> new TestServer(directory.resolve("late"), settings(), clock))
                .hasMessageContaining("the lease ended while this server was joining");
        assertThat(last.count("leases WHERE name LIKE 'server:%'")).isZero();

        last.start();
        awaitAllFiring(last, ticking, "a lease lost while joining");
        assertNoSlotLost(last, ticking);
        ticking.forEach(TestTask::close);
    }

    @Test
    @Order(6)
    void aServerWhoseExecutorKeepsFailingGivesUpItsPartitionsUntilItIsWell() {
        ServerProcess sound = SERVERS.get(1);
        AtomicBoolean broken = new AtomicBoolean();
        InstantSource clock = () -> {
            if (broken.get() && Thread.currentThread().getName().equals("executor")) {
                throw new IllegalStateException("as a bug would");
            }
            return Instant.now();
        };
        Map<String, String> settings = settings();
        settings.put("TICKHOUSE_RECONCILE_EVERY", "1s");
        try (TestServer faulty = new TestServer(directory.resolve("faulty"), settings, clock)) {
            awaitHeld(faulty, 4);
            List<TestTask> ticking = tickingTasks(sound);
            broken.set(true);
            awaitHeld(sound, Partitions.COUNT);
            broken.set(false);
            faulty.api(TOKENS.getFirst()).create("{}").runToEnd();

            awaitHeld(faulty, 4);
            faulty.awaitHealthy();
            awaitAllFiring(sound, ticking, "the return of a faulty server");
            assertNoSlotLost(sound, ticking);
        }
    }

    private static Map<String, String> settings() {
        Map<String, String> settings = engine.settings();
        settings.putAll(Map.of("TICKHOUSE_COORDINATION_ENABLED", "true", "TICKHOUSE_RECONCILE_EVERY", "3s"));
        return settings;
    }

    private static String nameIn(int partition, String prefix) {
        return IntStream.iterate(0, n -> n + 1)
                .mapToObj(n -> prefix + n)
                .filter(each -> Partitions.ofOwner(each) == partition)
                .findFirst()
                .orElseThrow();
    }

    /** One in each partition. */
    private static List<TestTask> tickingTasks(Instance server) {
        return TOKENS.stream()
                .map(token -> server.api(token).create("{'schedule': '*/2 * * * * *', 'missed': 'run_all'}"))
                .toList();
    }

    /** A post may go unanswered during a takeover, so it is repeated under its key. */
    private static void post(List<TestStream> streams, int number) {
        streams.forEach(stream -> Waiting.await()
                .untilAsserted(() -> stream.post("{\"n\": " + number + "}", "Idempotency-Key", "row-" + number)
                        .expect(202)));
    }

    private static void assertNoSlotLost(Instance witness, List<TestTask> tasks) {
        Instant end = Instant.now();
        Invariants.assertCovered(
                witness,
                tasks.stream()
                        .map(task -> new Invariants.SlotSpan(
                                task.id(),
                                Instant.parse(task.created().path("created_at").asText()),
                                end,
                                2))
                        .toList());
        Invariants.assertHold(witness, end);
    }

    private static void awaitHeld(Instance server, int partitions) {
        Waiting.await()
                .until(() -> server.count(
                                "leases WHERE name LIKE 'partition:%' AND holder IN (SELECT holder FROM leases WHERE url = '"
                                        + server.url() + "')")
                        == partitions);
    }

    /** Prints how long it took, for docs/scaling.md. */
    private static void awaitAllFiring(Instance witness, List<TestTask> tasks, String event) {
        Instant began = Instant.now();
        String fired =
                "(SELECT DISTINCT task_id FROM run_log WHERE status = 'succeeded' AND scheduled_for > %d AND task_id IN ('%s'))"
                        .formatted(
                                began.getEpochSecond(),
                                tasks.stream().map(TestTask::id).collect(Collectors.joining("', '")));
        Waiting.await().until(() -> witness.count(fired) == tasks.size());
        System.out.printf(
                "After %s, every task ran again within %d ms%n",
                event, Duration.between(began, Instant.now()).toMillis());
    }

    private static void awaitSpread() {
        SERVERS.forEach(Instance::awaitHealthy);
        Waiting.await()
                .until(() -> SERVERS.getFirst().count("""
                (SELECT holder FROM leases WHERE name LIKE 'partition:%' AND holder IN (SELECT holder FROM leases WHERE expires_at > now64(3))
                 GROUP BY holder HAVING count() IN (2, 3))""") == 3
                        && SERVERS.getFirst().count("leases WHERE holder = ''") == 0);
    }

    private static void signal(ServerProcess server, String signal) throws IOException {
        Process kill = new ProcessBuilder(
                        "sh", "-c", "kill -" + signal + " " + server.root().pid())
                .start();
        assertThat(kill.onExit().join().exitValue()).isZero();
    }
}
