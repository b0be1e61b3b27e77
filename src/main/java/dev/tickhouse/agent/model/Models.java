package dev.tickhouse.agent.model;

import static java.util.Objects.requireNonNull;

import dev.tickhouse.agent.message.Completion;
import dev.tickhouse.agent.message.Prompt;
import dev.tickhouse.agent.protocol.Workaround;
import dev.tickhouse.config.Config;
import dev.tickhouse.net.ProxySettings;
import dev.tickhouse.support.Dependency;
import dev.tickhouse.support.Refusal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The models that the operator configured, each with its queue. Thread-safe. */
public final class Models implements AutoCloseable {
    private final List<ModelSpec> specs;
    private final ModelHttp http;
    private final Map<String, ModelClient> clients = new HashMap<>();

    public Models(Config config) {
        specs = configured(config);
        http = new ModelHttp(specs, ProxySettings.of(config.environment()));
        specs.forEach(spec -> clients.put(spec.name(), new ModelClient(spec, http)));
    }

    /** The default model comes first. */
    public static List<ModelSpec> configured(Config config) {
        return ModelSettings.read(config);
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
                                ? ModelSettings.NO_MODEL
                                : "no model is named %s; there are %s"
                                        .formatted(
                                                Refusal.quote(name),
                                                specs.stream()
                                                        .map(ModelSpec::name)
                                                        .collect(Collectors.joining(", ")))));
    }

    /**
     * Calls the model through its queue, outside any budget. An interrupt closes the connection.
     *
     * @throws ModelException if the model gives no answer
     */
    public Completion complete(ModelSpec model, Prompt prompt, Requester requester, CallListener listener) {
        return client(model).complete(prompt.limitedTo(model.maxTokens()), requester, listener);
    }

    public ModelQueue.QueueStats stats(ModelSpec model) {
        return client(model).queue().stats();
    }

    /** Each model, going by this server's calls. */
    public List<Dependency> status() {
        return specs.stream().map(spec -> client(spec).status()).toList();
    }

    /** The workarounds that were learned from the model's refusals. */
    Set<Workaround> workarounds(ModelSpec model) {
        return client(model).workarounds();
    }

    @Override
    public void close() {
        http.close();
    }

    private ModelClient client(ModelSpec model) {
        return requireNonNull(clients.get(model.name()));
    }
}
