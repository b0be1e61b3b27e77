package dev.tickhouse.testing;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.route.Route;
import dev.tickhouse.route.RouteCall;
import dev.tickhouse.route.RouteResult;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** The route {@code test:script}: does what a test has registered under the config's {@code key}. */
public final class ScriptedRoute implements Route {
    @FunctionalInterface
    public interface Script {
        RouteResult run(RouteCall call) throws Exception;
    }

    /** A server in another process has only these. */
    private static final Map<String, Script> SCRIPTS = new ConcurrentHashMap<>(Map.of(
            "succeed",
            call -> RouteResult.text("done"),
            "fail",
            call -> {
                throw new IOException("it went wrong");
            },
            "hang",
            call -> RouteResult.text(new CompletableFuture<String>().get()),
            "hang-once",
            call -> RouteResult.text(
                    call.run().facts().attempt() == 1 ? new CompletableFuture<String>().get() : "done"),
            "slow",
            call -> {
                Thread.sleep(Duration.ofSeconds(2));
                return RouteResult.text("done");
            },
            "rows",
            call -> {
                Thread.sleep(Duration.ofMillis(1_200));
                return RouteResult.data(call.run().queryResult());
            },
            "brief",
            call -> {
                Thread.sleep(Duration.ofMillis(300));
                return RouteResult.text("done");
            }));

    private static final Map<String, Runnable> PREFLIGHTS = new ConcurrentHashMap<>();

    /** The fields of a task whose preflight runs {@code preflight}. */
    public static ObjectNode withPreflight(Runnable preflight, String more) {
        ObjectNode fields = task(_ -> RouteResult.text("done"), more);
        PREFLIGHTS.put(fields.at("/config/key").asText(), preflight);
        return fields;
    }

    /** The fields of a task that runs {@code script}, with {@code more} in single-quoted JSON. */
    public static ObjectNode task(Script script, String more, Object... values) {
        String key = UUID.randomUUID().toString();
        SCRIPTS.put(key, script);
        return task(key, more, values);
    }

    public static ObjectNode task(String key, String more, Object... values) {
        return ApiClient.json("{'route_id': 'test:script', 'config': {'key': '%s'}}", key)
                .setAll(ApiClient.json(more, values));
    }

    @Override
    public String id() {
        return "test:script";
    }

    @Override
    public String description() {
        return "Does what a test says.";
    }

    @Override
    public JsonNode schema() {
        return ApiClient.json("{'type': 'object', 'properties': {'key': {'type': 'string'}}, 'required': ['key']}");
    }

    @Override
    public Optional<String> preflight(Caller owner, ObjectNode config) {
        PREFLIGHTS.getOrDefault(config.path("key").asText(), () -> {}).run();
        return Optional.empty();
    }

    @Override
    public RouteResult call(RouteCall call) throws Exception {
        return SCRIPTS.get(call.config().path("key").asText()).run(call);
    }
}
