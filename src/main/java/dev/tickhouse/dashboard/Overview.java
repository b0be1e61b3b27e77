package dev.tickhouse.dashboard;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.db.Database;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;

/** Runs by outcome, fire lag and token spend over a window, in buckets. */
public final class Overview {
    private static final List<String> OUTCOMES = List.of("succeeded", "failed", "timed_out", "cancelled", "skipped");
    private static final Map<String, Window> WINDOWS = Map.of(
            "1h", new Window(Duration.ofMinutes(1), 60),
            "24h", new Window(Duration.ofMinutes(30), 48),
            "7d", new Window(Duration.ofHours(3), 56));

    private static final String RUNS = """
            SELECT %s AS bucket, toString(status), toInt64(count()) FROM runs
            WHERE scheduled_for >= {since:DateTime64(3, 'UTC')} AND status NOT IN ('queued', 'running') AND %s
            GROUP BY bucket, status""";

    /** Jitter is a deliberate delay, so tasks that have it are left out of the lag. */
    private static final String LAG = """
            SELECT bucket, figure.1, toInt64(figure.2) FROM (
                SELECT %s AS bucket, quantilesTDigest(0.5, 0.99)(greatest(dateDiff('millisecond', scheduled_for, triggered_at), 0)) AS lags
                FROM task_triggers
                WHERE status = 'queued' AND kind IN ('scheduled', 'stream') AND scheduled_for >= {since:DateTime64(3, 'UTC')}
                  AND task_id IN (SELECT id FROM tasks WHERE %s AND NOT JSONHas(policies, 'jitter'))
                GROUP BY bucket)
            ARRAY JOIN arrayZip(['lag_p50_ms', 'lag_p99_ms'], lags) AS figure""";

    private static final String TOKENS = """
            SELECT bucket, figure.1, figure.2 FROM (
                SELECT %s AS bucket, [sum(input_tokens), sum(output_tokens)] AS sums FROM token_usage
                WHERE timestamp >= {since:DateTime64(3, 'UTC')} AND (%s) AND ({namespace:String} = '' OR task_id IN %s)
                GROUP BY bucket)
            ARRAY JOIN arrayZip(['input_tokens', 'output_tokens'], sums) AS figure""";

    private record Window(Duration step, int buckets) {}

    private record CacheKey(Reach reach, Window window) {}

    private record Figure(long bucket, String name, long value) {}

    private final Database database;
    private final InstantSource clock;
    private final CostBasedCache<CacheKey> answers = new CostBasedCache<>();

    public Overview(Database database, InstantSource clock) {
        this.database = database;
        this.clock = clock;
    }

    /** An empty {@code window} is a day. */
    public ObjectNode of(Caller caller, String window) {
        Window chosen = WINDOWS.get(window.isEmpty() ? "24h" : window);
        if (chosen == null) {
            throw Refusal.invalid("window", Refusal.quote(window) + " is not one of 1h, 24h, 7d");
        }
        Reach reach = Reach.of(caller);
        return answers.get(new CacheKey(reach, chosen), () -> read(reach, chosen));
    }

    private ObjectNode read(Reach reach, Window window) {
        long step = window.step().toSeconds();
        long first = clock.instant().getEpochSecond() / step - window.buckets() + 1;
        ObjectNode json = Json.object().put("step", Durations.format(window.step()));
        ArrayNode buckets = json.putArray("buckets");
        for (int i = 0; i < window.buckets(); i++) {
            ObjectNode bucket = buckets.addObject()
                    .put("start", Instant.ofEpochSecond((first + i) * step).toString());
            OUTCOMES.forEach(outcome -> bucket.put(outcome, 0));
            bucket.put("input_tokens", 0)
                    .put("output_tokens", 0)
                    .putNull("lag_p50_ms")
                    .putNull("lag_p99_ms");
        }
        Map<String, Object> parameters = reach.parameters(Map.of("since", Instant.ofEpochSecond(first * step)));
        List<String> queries = List.of(
                RUNS.formatted(bucket("scheduled_for", step), reach.rows("task_name")),
                LAG.formatted(bucket("scheduled_for", step), reach.rows("name")),
                TOKENS.formatted(bucket("timestamp", step), reach.owners(), reach.taskIds()));
        for (String sql : queries) {
            for (Figure figure :
                    database.query(sql, parameters, row -> new Figure(row.int64(), row.string(), row.int64()))) {
                if (buckets.path((int) (figure.bucket() - first)) instanceof ObjectNode bucket) {
                    bucket.put(figure.name(), figure.value());
                }
            }
        }
        return json;
    }

    private static String bucket(String column, long step) {
        return "intDiv(toUnixTimestamp64Second(%s), %d)".formatted(column, step);
    }
}
