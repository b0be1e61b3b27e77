package dev.tickhouse.bench;

import static dev.tickhouse.bench.Benchmark.say;

import dev.tickhouse.support.Json;
import dev.tickhouse.support.Threads;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What a server costs while nothing is due, and how soon it is up. */
final class IdleCost {
    private static final int RUNS_PER_TASK = 10;

    /** The JVM compiles for a while after any work, and ClickHouse merges. */
    private static final Duration SETTLE = Duration.ofSeconds(30);

    private IdleCost() {}

    static void fresh(int seconds) throws IOException {
        List<Double> starts = new ArrayList<>();
        for (int round = 0; round < 5; round++) {
            try (Launched server = new Launched(Map.of())) {
                starts.add(server.start());
            }
        }
        say("start to healthy, empty: %s", Benchmark.spread(starts));
        try (Launched server = Launched.started()) {
            rest(server, seconds);
        }
    }

    static void large(int tasks) throws IOException {
        try (Launched server = Launched.started()) {
            Instant began = Instant.now();
            server.create("idle", tasks, Json.object().put("prompt", "Hello").put("schedule", "@every 1000h"));
            say("%,d tasks created in %.0f s", tasks, Benchmark.millisSince(began) / 1e3);
            inventHistory(server);
            Waiting.await()
                    .during(Duration.ofSeconds(3))
                    .atMost(Duration.ofMinutes(10))
                    .until(() -> server.count("system.merges") == 0);
            server.stop();
            say("start to healthy, with %,d past runs: %.0f ms", (long) tasks * RUNS_PER_TASK, server.start());
            rest(server, 120);
            say("a lone fire, slot to frame: %s", Benchmark.spread(FrameLatency.lags(server, 40)));
            queries(server);
        }
    }

    /** Copies of one task, made in SQL. Their slots are spread over a day, and a tenth have an old row that is not merged yet. */
    static void huge(int tasks) throws IOException {
        // While the tables are filled they disagree, which the reconciler must not repair.
        try (Launched server = new Launched(Map.of("TICKHOUSE_RECONCILE_EVERY", "24h"))) {
            server.start();
            server.create("copied", 1, Json.object().put("prompt", "Hello").put("schedule", "@every 24h"));
            server.sql("SYSTEM STOP VIEW clock");
            String slot = "toDateTime64(now() + 3600 + cityHash64(number) % 86400, 3, 'UTC')";
            for (int from = 0; from < tasks; from += 1_000_000) {
                server.sql("""
                        INSERT INTO task_definitions
                        SELECT t.* REPLACE (concat(left(t.id, 10), leftPad(toString(number), 15, '0'), right(t.id, 1)) AS id,
                                            concat(t.name, '_', toString(number)) AS name, %1$s AS first_slot, %1$s - 86400 AS anchor)
                        FROM numbers(%2$d, %3$d) AS n
                        CROSS JOIN (SELECT * FROM task_definitions WHERE name = 'user_copied_0') AS t""".formatted(slot, from, Math.min(1_000_000, tasks - from)));
            }
            String rows =
                    "INSERT INTO schedule SELECT id, schedule_revision, %s AS at, at FROM task_definitions WHERE startsWith(name, 'user_copied_0_') AND %s";
            server.sql(rows.formatted("first_slot - if(cityHash64(id) % 10 = 0, 200000, 0)", "1"));
            server.sql("OPTIMIZE TABLE schedule FINAL");
            server.sql(rows.formatted("first_slot", "cityHash64(id) % 10 = 0"));
            Waiting.await()
                    .during(Duration.ofSeconds(3))
                    .atMost(Duration.ofMinutes(10))
                    .until(() -> server.count("system.merges") == 0);
            server.stop();
            server.environment().remove("TICKHOUSE_RECONCILE_EVERY");
            say("start to healthy, with %,d tasks: %.0f ms", tasks, server.start());
            rest(server, 60);
            say("a lone fire, slot to frame: %s", Benchmark.spread(FrameLatency.lags(server, 20)));
        }
    }

    /** Ten runs of each task, spread over the last 80 days. */
    private static void inventHistory(Launched server) {
        for (int round = 0; round < RUNS_PER_TASK; round++) {
            String slot =
                    "toDateTime64(now() - %d * 86400 - cityHash64(id) %% (8 * 86400), 3)".formatted(round * 8 + 1);
            String runId = "concat(substring(id, 1, 25), '%d')".formatted(round);
            server.sql("""
                    INSERT INTO run_log (id, task_id, task_name, owner, org, trigger, scheduled_for, last_slot, slot_count,
                                         status, attempt, started_at, finished_at, output, version)
                    SELECT %s, id, name, owner, org, 'scheduled', %s AS slot, slot, 1, 'succeeded', 1, slot, slot, prompt, 0
                    FROM tasks""".formatted(runId, slot));
            server.sql("""
                    INSERT INTO task_triggers (task_id, task_name, prompt, execution_id, scheduled_for, triggered_at, status)
                    SELECT id, name, prompt, %s, %s AS slot, slot, 'queued' FROM tasks""".formatted(runId, slot));
        }
    }

    static void rest(Launched server, int seconds) throws IOException {
        Threads.pause(SETTLE);
        Launched.Usage before = server.usage();
        Threads.pause(Duration.ofSeconds(seconds));
        Launched.Usage after = server.usage();
        say(
                "at rest for %d s: %.1f %% of a core, %d MB",
                seconds, 100 * (after.cpuSeconds() - before.cpuSeconds()) / seconds, after.residentMegabytes());
    }

    private static void queries(Launched server) {
        String id = server.api()
                .get("/api/v1/tasks/idle%20777")
                .expect(200)
                .path("id")
                .asText();
        for (String table : List.of("task_triggers", "runs")) {
            for (String where : List.of(
                    "task_id = '" + id + "'", "task_name = 'user_idle_777'", "toDate(scheduled_for) = today() - 20")) {
                String query = "SELECT count(), uniq(task_name) FROM %s WHERE %s".formatted(table, where);
                List<Double> times = Stream.generate(() -> {
                            Instant began = Instant.now();
                            server.api()
                                    .post("/api/v1/sql", Json.object().put("query", query))
                                    .expect(200);
                            return Benchmark.millisSince(began);
                        })
                        .limit(5)
                        .toList();
                long rows = server.sql("EXPLAIN ESTIMATE " + query).stream()
                        .mapToLong(row -> row.path("rows").asLong())
                        .sum();
                say("%s WHERE %s: %.0f ms, %,d rows read", table, where, Benchmark.percentile(times, 50), rows);
            }
        }
    }
}
