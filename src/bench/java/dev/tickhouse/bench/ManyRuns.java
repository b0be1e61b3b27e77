package dev.tickhouse.bench;

import static dev.tickhouse.bench.Benchmark.say;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** How long a page of {@code GET /api/v1/runs} takes among many runs. */
final class ManyRuns {
    private static final int OWNERS = 100;
    private static final int TASKS_EACH = 100;
    private static final int DAYS = 80;

    private ManyRuns() {}

    /** One run in a hundred has failed. Each has an output of about 200 characters. */
    static void run(int runs) throws IOException {
        try (Launched server = Launched.started()) {
            List<ApiClient> owners = Stream.generate(() -> server.user("member", "shop"))
                    .limit(OWNERS)
                    .toList();
            owners.forEach(owner -> server.create(
                    owner,
                    "report",
                    TASKS_EACH,
                    Json.object().put("prompt", "Hello").put("schedule", "@every 1000h")));
            int perTask = runs / (OWNERS * TASKS_EACH);
            for (int from = 0; from < perTask; from += 100) {
                server.sql("""
                        INSERT INTO run_log (id, task_id, task_name, owner, org, trigger, scheduled_for, last_slot, slot_count, status,
                                             reason, error, attempt, started_at, finished_at, output, version)
                        WITH intDiv(toUnixTimestamp(now()) - intDiv((number + 1) * %d, %d) + cityHash64(t.id) %% 3600 - 3600, 1) * 1000 AS millis,
                             fromUnixTimestamp64Milli(toInt64(millis), 'UTC') AS slot, cityHash64(t.id, number) AS dice, dice %% 100 = 0 AS failed
                        SELECT concat(arrayStringConcat(arrayMap(i -> substring('%s', toUInt32(bitAnd(bitShiftRight(toUInt64(millis), 45 - 5 * i), 31) + 1), 1), range(10))), right(t.id, 16)),
                               t.id, t.name, t.owner, t.org, 'scheduled', slot, slot, 1, if(failed, 'failed', 'succeeded'), if(failed, 'error', ''),
                               if(failed, concat('the server answered ', toString(500 + intDiv(dice, 100) %% 4)), ''), 1, slot, slot,
                               if(failed, '', concat('Sales were ', toString(dice), repeat(' and nothing else happened', 7))), 0
                        FROM numbers(%d, %d) AS n CROSS JOIN (SELECT id, name, owner, org FROM tasks WHERE owner != '') AS t""".formatted(DAYS * 86_400L, perTask, Ulid.DIGITS, from, Math.min(100, perTask - from)));
            }
            Waiting.await()
                    .during(Duration.ofSeconds(3))
                    .atMost(Duration.ofMinutes(10))
                    .until(() -> server.count("system.merges") == 0);
            say("%,d runs", server.count("run_log"));
            ApiClient member = owners.getFirst();
            String task = member.get("/api/v1/tasks?limit=1")
                    .expect(200)
                    .at("/tasks/0/id")
                    .asText();
            for (String query : List.of(
                    "",
                    "status=failed",
                    "status=running",
                    "reason=timeout",
                    "owner=" + member.name(),
                    "task=" + task,
                    "from=41d&to=40d",
                    "q=answered+503",
                    "q=nowhere")) {
                measure("operator", server.api(), "runs?" + query);
            }
            measure("member", member, "runs?");
            measure("member", member, "runs?status=failed");
            measure("operator", server.api(), "failures?");
        }
    }

    private static void measure(String who, ApiClient api, String path) {
        List<Double> millis = new ArrayList<>();
        JsonNode page = Json.object();
        for (int round = 0; round < 11; round++) {
            Instant began = Instant.now();
            page = api.get("/api/v1/" + path).expect(200);
            millis.add(Benchmark.millisSince(began));
        }
        say(
                "%s, %s: %d found; %s",
                who, Text.abbreviate(path, 40), page.elements().next().size(), Benchmark.spread(millis));
    }
}
