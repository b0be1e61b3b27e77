package dev.tickhouse.agent.model;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.config.Config;
import dev.tickhouse.config.Setting;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import java.net.URL;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The models that the operator configured. LangChain4j is not loaded until one of them is called. */
public final class Models implements AutoCloseable {
    private static final Setting<String> ID = Setting.text("model", "");
    private static final Setting<String> URL = Setting.text("model_url", "");
    private static final Setting<String> KEY = Setting.text("model_key", "");
    private static final Setting<Duration> TIMEOUT =
            Setting.duration("model_timeout", ModelSpec.TIMEOUT, Duration.ofSeconds(1));
    private static final Setting<JsonNode> NAMED = Setting.tree("models", Json.object(), Function.identity());

    public static final List<Setting<?>> SETTINGS = List.of(ID, URL, KEY, TIMEOUT, NAMED);

    private final List<ModelSpec> specs;
    private final Map<String, LangChainClient> clients = new ConcurrentHashMap<>();

    public Models(Config config) {
        specs = configured(config);
    }

    /** The default model comes first. */
    public static List<ModelSpec> configured(Config config) {
        Map<String, ModelSpec> named = new LinkedHashMap<>();
        JsonNode tree = config.get(NAMED);
        if (!tree.isObject()) {
            throw Refusal.invalid(
                    NAMED.key(), "must map names to models, for example {\"local\": {\"model\": \"llama3.2\"}}");
        }
        for (Map.Entry<String, JsonNode> entry : tree.properties()) {
            try {
                Fields fields = Fields.of(entry.getValue(), "{\"provider\": \"openai\", \"model\": \"llama3.2\"}");
                named.put(entry.getKey(), ModelSpec.parse(entry.getKey(), fields, config.environment()));
            } catch (Refusal refusal) {
                throw refusal.under(NAMED.key() + "." + entry.getKey());
            }
        }
        List<ModelSpec> all = new ArrayList<>();
        String id = config.get(ID);
        boolean located = !config.get(URL).isEmpty() || !config.get(KEY).isEmpty();
        if (named.containsKey(id) && located) {
            throw Refusal.invalid(
                    ID.variable(), "is also a name under models; rename that one, or unset model_url and model_key");
        } else if (named.containsKey(id)) {
            all.add(named.remove(id));
        } else if (located) {
            all.add(plain(config));
        } else if (!id.isEmpty()) {
            throw Refusal.invalid(
                    URL.variable(), "is needed with " + ID.variable() + ", for example http://localhost:11434/v1");
        }
        all.addAll(named.values());
        return List.copyOf(all);
    }

    /** The default model comes first. Empty if there is none. */
    public List<ModelSpec> all() {
        return specs;
    }

    /** The empty name is the default model. */
    public ModelSpec require(String name) {
        return specs.stream()
                .filter(spec -> name.isEmpty() || spec.name().equals(name))
                .findFirst()
                .orElseThrow(() -> Refusal.invalid(
                        "model",
                        specs.isEmpty()
                                ? "no model is configured; an operator sets " + URL.variable() + " and " + ID.variable()
                                : "no model is named %s; there are %s"
                                        .formatted(
                                                Refusal.quote(name),
                                                specs.stream()
                                                        .map(ModelSpec::name)
                                                        .collect(Collectors.joining(", ")))));
    }

    /**
     * Calls the model, outside any budget. An interrupt closes the connection.
     *
     * @throws RouteFailure with the reason, and never the key, if the model gives no answer
     */
    public Completion complete(ModelSpec model, Prompt prompt) {
        return clients.computeIfAbsent(model.name(), _ -> new LangChainClient(model))
                .complete(prompt);
    }

    @Override
    public void close() {
        clients.values().forEach(LangChainClient::close);
    }

    private static ModelSpec plain(Config config) {
        ObjectNode json = Json.object()
                .put("model", config.get(ID))
                .put("url", Json.orNull(config.get(URL)))
                .put("key", config.get(KEY))
                .put("timeout", Durations.format(config.get(TIMEOUT)));
        try {
            return ModelSpec.parse(config.get(ID), Fields.of(json, "{}"), Map.of());
        } catch (Refusal refusal) {
            throw refusal.about(Map.of("url", URL, "key", KEY)
                    .getOrDefault(refusal.field(), ID)
                    .variable());
        }
    }
}
