package dev.tickhouse.bench;

import static dev.tickhouse.bench.Benchmark.say;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Threads;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Waiting;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Many conditions over many streams: what they cost with no rows, and the time from a row's post to its frame. Each
 * stream has an owner of its own and 100 tasks. One row in ten passes exactly one of its stream's conditions.
 */
final class StreamLoad {
    private static final int STREAMS = 100;
    private static final int ROWS_PER_SECOND = 1_000;
    private static final int ROWS_PER_POST = 5;
    private static final int WARM_UP_SECONDS = 15;
    private static final int SECONDS = 60;
    private static final Pattern SENT = Pattern.compile("\"sent\":(\\d+)");

    /** Twenty shapes. Each is true of a row of the customer {@code %d}, and of no other. */
    private static final List<String> SHAPES = List.of(
            "data.customer = %d",
            "data.customer = %d AND data.total > 100",
            "data.total >= 100 AND data.status = 'paid' AND data.customer = %d",
            "data.email = 'c%d@example.com'",
            "data.email LIKE 'c%d@%%'",
            "data.email ILIKE 'C%d@%%' AND data.rush",
            "data.customer IN (%d, -1, -2)",
            "data.customer BETWEEN %1$d AND %1$d.5",
            "has(data.tags, 't%d')",
            "data.ship.zip = 'z%d' AND data.ship.country = 'NO'",
            "data.ship.country IN ('NO', 'SE') AND data.customer = %d",
            "data.items[1].sku = 's%d'",
            "length(data.items) > 0 AND data.customer = %d",
            "data.total * 1.25 > 150 AND data.customer = %d",
            "startsWith(data.email, 'c%d@')",
            "lower(data.status) = 'paid' AND data.ship.zip = 'z%d'",
            "data.coupon IS NULL AND data.customer = %d",
            "NOT data.status = 'refunded' AND data.customer = %d",
            "(data.total > 500 OR data.rush) AND data.customer = %d",
            "data.total > data.limit AND data.customer = %d");

    private StreamLoad() {}

    static void run(int conditions) throws Exception {
        int perStream = conditions / STREAMS;
        try (Launched server = Launched.started();
                ExecutorService posts = Executors.newVirtualThreadPerTaskExecutor()) {
            List<ApiClient> owners = Stream.generate(() -> owner(server, perStream))
                    .limit(STREAMS)
                    .toList();
            IdleCost.rest(server, 30);

            Map<Long, Double> lags = new ConcurrentHashMap<>();
            AtomicInteger repeats = new AtomicInteger();
            try (Socket _ = FrameLatency.listen(
                    server,
                    "?scope=all",
                    frame -> SENT.matcher(Json.parse(frame).path("text").asText())
                            .results()
                            .forEach(row -> {
                                long sent = Long.parseLong(row.group(1));
                                repeats.addAndGet(lags.put(sent, (System.nanoTime() - sent) / 1e6) == null ? 0 : 1);
                            }))) {
                List<Future<?>> answers = new ArrayList<>();
                long began = System.nanoTime();
                long measuredFrom = began + Duration.ofSeconds(WARM_UP_SECONDS).toNanos();
                int count = (WARM_UP_SECONDS + SECONDS) * ROWS_PER_SECOND / ROWS_PER_POST;
                Launched.Usage before = server.usage();
                Random random = new Random(1);
                for (int post = 0; post < count; post++) {
                    LockSupport.parkNanos(
                            began + post * 1_000_000_000L * ROWS_PER_POST / ROWS_PER_SECOND - System.nanoTime());
                    ApiClient owner = owners.get(random.nextInt(STREAMS));
                    String rows = row(post % 2 == 0 ? random.nextInt(perStream) : perStream)
                            + row(perStream).repeat(ROWS_PER_POST - 1);
                    answers.add(posts.submit(() ->
                            owner.send("POST", "/api/v1/streams/orders", rows).expect(202)));
                }
                answers.forEach(Threads::await);
                Launched.Usage after = server.usage();
                Waiting.await().until(() -> lags.size() == count / 2);
                assertThat(repeats).hasValue(0);
                Function<Boolean, String> spread = warm -> Benchmark.spread(lags.entrySet().stream()
                        .filter(lag -> warm == lag.getKey() - measuredFrom >= 0)
                        .map(Map.Entry::getValue)
                        .toList());
                say("row to frame, first %d s: %s", WARM_UP_SECONDS, spread.apply(false));
                say("row to frame, next %d s: %s", SECONDS, spread.apply(true));
                say(
                        "%,d wakes a second, %.0f %% of a core, %d MB",
                        server.count("runs WHERE trigger = 'stream'") / (WARM_UP_SECONDS + SECONDS),
                        100 * (after.cpuSeconds() - before.cpuSeconds()) / (WARM_UP_SECONDS + SECONDS),
                        after.residentMegabytes());
            }
        }
    }

    private static ApiClient owner(Launched server, int tasks) {
        ApiClient owner = server.user("member", "shop");
        ObjectNode batch = Json.object();
        for (int customer = 0; customer < tasks; customer++) {
            batch.withArrayProperty("tasks")
                    .addObject()
                    .put("name", "customer " + customer)
                    .put("prompt", "An order:")
                    .putObject("on")
                    .put("stream", "orders")
                    .put("where", SHAPES.get(customer % SHAPES.size()).formatted(customer));
        }
        owner.post("/api/v1/tasks/batch", batch).expect(201);
        return owner;
    }

    private static String row(int customer) {
        return """
                {"sent":%2$d,"customer":%1$d,"email":"c%1$d@example.com","total":149.5,"limit":100,"status":"paid","rush":true,\
                "tags":["web","t%1$d"],"ship":{"country":"NO","zip":"z%1$d"},"items":[{"sku":"s%1$d","count":2}]}
                """.formatted(customer, System.nanoTime());
    }
}
