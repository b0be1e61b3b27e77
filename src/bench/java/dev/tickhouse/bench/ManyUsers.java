package dev.tickhouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.UserService;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Threads;
import dev.tickhouse.testing.ApiClient;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;

/** What a back end pays for its users: creating them, finding them, minting short tokens, and a restart. */
final class ManyUsers {
    private static final int LOOK_UPS = 200;
    private static final int TOKENS = 2_000;
    private static final int CLIENTS = 50;

    private ManyUsers() {}

    static void run(int count) throws IOException {
        try (Launched server = Launched.started()) {
            ApiClient api = server.api();
            List<Double> batches = new ArrayList<>();
            for (int from = 0; from < count; from += UserService.MAX_BATCH) {
                ObjectNode batch = Json.object();
                ArrayNode users = batch.putArray("users");
                IntStream.range(from, Math.min(count, from + UserService.MAX_BATCH))
                        .forEach(i -> users.addObject().put("name", "user-" + i).put("external_id", "shop|" + i));
                batches.add(millis(
                        () -> assertThat(api.post("/api/v1/users/batch", batch).status())
                                .isEqualTo(201)));
            }
            Benchmark.say(
                    "%d users, in batches of up to %d: %s", count, UserService.MAX_BATCH, Benchmark.spread(batches));

            List<Double> lookUps = IntStream.range(0, LOOK_UPS)
                    .mapToObj(i -> millis(() -> assertThat(
                                    api.get("/api/v1/users?external_id=shop%7C" + (long) i * count / LOOK_UPS)
                                            .expect(200)
                                            .path("users"))
                            .hasSize(1)))
                    .toList();
            Benchmark.say("finding one by external_id: %s", Benchmark.spread(lookUps));
            Benchmark.say(
                    "minting short tokens from %d clients: %.0f a second",
                    CLIENTS, TOKENS * 1e3 / millis(() -> mint(api, count)));
            Benchmark.say("memory: %d MB", server.usage().residentMegabytes());
            server.stop();
            Benchmark.say("a restart: %.0f ms", server.start());
        }
    }

    private static void mint(ApiClient api, int count) {
        ObjectNode request = ApiClient.json("{'expires_in': '15m', 'scopes': ['chat']}");
        try (ExecutorService clients = Executors.newFixedThreadPool(CLIENTS)) {
            IntStream.range(0, TOKENS)
                    .mapToObj(i -> clients.submit(() -> api.post("/api/v1/users/user-" + i % count + "/tokens", request)
                            .expect(201)))
                    .toList()
                    .forEach(Threads::await);
        }
    }

    private static double millis(Runnable work) {
        Instant began = Instant.now();
        work.run();
        return Benchmark.millisSince(began);
    }
}
