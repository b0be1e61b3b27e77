package dev.tickhouse.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;

/**
 * What must be true of any server's data, whatever has happened to it. Each check is a query for the rows that break a
 * promise. Work under way looks like a gap, so the checks are repeated until they pass; a double never goes away.
 */
public final class Invariants {
    /** A task had a slot at each multiple of {@code step} seconds in ({@code after}, {@code through}]. */
    public record SlotSpan(String taskId, Instant after, Instant through, int step) {}

    private static final String SCOPE = """
            WITH
                fires AS (SELECT * FROM messages WHERE task_id IN (SELECT id FROM tasks) AND scheduled_for <= %1$s),
                outcomes AS (SELECT * FROM runs WHERE scheduled_for <= %1$s)
            """;

    private static final Map<String, String> BREACHES = new TreeMap<>(Map.of(
            "a fire is stored once",
            "SELECT id FROM messages GROUP BY id HAVING count() > 1",
            "a fire has a run that has ended",
            """
            SELECT id, task_id, scheduled_for FROM fires
            WHERE id NOT IN (SELECT id FROM outcomes WHERE status NOT IN ('queued', 'running'))""",
            "a run has a fire",
            "SELECT id, task_id, scheduled_for FROM outcomes WHERE id NOT IN (SELECT id FROM messages)",
            "a run that did not succeed says why",
            "SELECT id FROM outcomes WHERE status NOT IN ('queued', 'running', 'succeeded') AND reason = ''",
            "no slot has two outcomes",
            """
            SELECT task_id, scheduled_for, covered FROM (
                SELECT task_id, scheduled_for, max(last_slot) OVER (
                    PARTITION BY task_id ORDER BY scheduled_for ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS covered
                FROM outcomes WHERE trigger = 'scheduled')
            WHERE covered >= scheduled_for""",
            "a fire has an audit row",
            """
            SELECT id, task_id, scheduled_for FROM fires
            WHERE id NOT IN (SELECT execution_id FROM task_triggers)""",
            "an audit row is the only one of a stored fire",
            """
            SELECT execution_id, groupArray(triggered_at) FROM task_triggers GROUP BY execution_id
            HAVING count() > 1 OR execution_id NOT IN (SELECT id FROM messages)""",
            "an event is stored once",
            "SELECT id FROM events GROUP BY id HAVING count() > 1",
            "a run that succeeded has its notification",
            """
            SELECT id FROM run_log FINAL
            WHERE id IN (SELECT id FROM outcomes WHERE status = 'succeeded') AND NOT silent
              AND id NOT IN (SELECT id FROM events WHERE event_type = 'task_notification')""",
            "no other run has a notification",
            """
            SELECT id FROM outcomes WHERE status NOT IN ('queued', 'running', 'succeeded')
              AND id IN (SELECT id FROM events WHERE event_type = 'task_notification')"""));

    /** A stretch covers as many slots as it counts, so one with a wrong count leaves a gap or covers a slot twice. */
    private static final String COVERAGE = """
            SELECT task_id, toDateTime(slot) AS at, sum(covers) AS outcomes FROM (
                SELECT task_id, slot, 1 AS due, 0 AS covers
                FROM values('task_id String, after Int64, through Int64, step Int64', %s)
                ARRAY JOIN range(after + step - after %% step, through + 1, step) AS slot
                UNION ALL
                SELECT task_id, first + toInt64(n) * intDiv(last - first, greatest(1, toInt64(slot_count) - 1)), 0, 1
                FROM (SELECT task_id, slot_count, toUnixTimestamp64Second(scheduled_for) AS first,
                             toUnixTimestamp64Second(last_slot) AS last
                      FROM runs WHERE trigger = 'scheduled')
                ARRAY JOIN range(slot_count) AS n)
            GROUP BY task_id, slot HAVING max(due) = 1 AND outcomes != 1
            ORDER BY slot LIMIT 10 SETTINGS max_ast_elements = 1000000""";

    private static final int SPANS_PER_QUERY = 2_000;

    private Invariants() {}

    /** Checks the promises for every slot up to {@code through}. */
    public static void assertHold(Instance server, Instant through) {
        String scope = SCOPE.formatted("fromUnixTimestamp64Milli(" + through.toEpochMilli() + ")");
        BREACHES.forEach((promise, breach) -> assertNone(server, promise, scope + breach + " LIMIT 10"));
    }

    /** Checks that each slot of the spans has exactly one outcome. */
    public static void assertCovered(Instance server, List<SlotSpan> spans) {
        assertThat(spans).isNotEmpty();
        spans.stream().gather(Gatherers.windowFixed(SPANS_PER_QUERY)).forEach(group -> {
            String rows = group.stream()
                    .map(span -> "('%s', %d, %d, %d)"
                            .formatted(
                                    span.taskId(),
                                    span.after().getEpochSecond(),
                                    span.through().getEpochSecond(),
                                    span.step()))
                    .collect(Collectors.joining(", "));
            assertNone(server, "each slot has one outcome", COVERAGE.formatted(rows));
        });
    }

    /** Waits for a one-second task's next slot, and checks that it and all before it have one outcome each. */
    public static void assertUnbroken(Instance server, TestTask task) {
        Instant through = Instant.now().plusSeconds(1);
        Instant created = Instant.parse(task.created().path("created_at").asText());
        assertCovered(server, List.of(new SlotSpan(task.id(), created, through, 1)));
        assertHold(server, through);
    }

    private static void assertNone(Instance server, String promise, String breach) {
        Waiting.await()
                .pollInterval(Duration.ofMillis(500))
                .untilAsserted(() -> assertThat(server.sql(breach)).as(promise).isEmpty());
    }
}
