package dev.tickhouse.route;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.tickhouse.access.Caller;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The installed routes. Filled while the server is wired, and only read after that. */
public final class Routes {
    /** What a plain prompt means. */
    public static final String AGENT = "agent";

    private final SchemaRegistry schemas = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);
    private final Map<String, Route> byId = new LinkedHashMap<>();
    private final Map<String, Schema> schemaById = new HashMap<>();

    public void add(Route route) {
        if (byId.putIfAbsent(route.id(), route) != null) {
            throw new Refusal(Refusal.Kind.CONFLICT, "two routes are named " + Refusal.quote(route.id()));
        }
        schemaById.put(route.id(), schemas.getSchema(route.schema()));
    }

    public Set<String> ids() {
        return Collections.unmodifiableSet(byId.keySet());
    }

    public Optional<Route> find(String id) {
        return Optional.ofNullable(byId.get(id));
    }

    public Route require(String id) {
        return find(id).orElseThrow(() -> Refusal.invalid(
                "route_id",
                "no route is named " + Refusal.quote(id) + "; there are " + String.join(", ", byId.keySet())));
    }

    /** The routes that the caller may call. */
    public List<Route> availableTo(Caller caller) {
        return byId.values().stream()
                .filter(route -> caller.role().includes(route.role()))
                .toList();
    }

    /**
     * Calls a route for a run, as {@code caller}. A task, a step and a model's tool call all come this way.
     *
     * @throws RouteFailure if the route is gone, the caller lacks its role, or the config does not fit
     */
    public RouteResult invoke(RunContext run, Caller caller, String reference, ObjectNode config) throws Exception {
        Route route = find(reference)
                .orElseThrow(() ->
                        new RouteFailure(Reason.INVALID_ROUTE_ID, "the route " + reference + " is not installed"));
        if (!caller.role().includes(route.role())) {
            throw new RouteFailure(
                    Reason.FORBIDDEN,
                    "the route %s needs the role %s, and %s is %s"
                            .formatted(route.id(), Text.wire(route.role()), caller.name(), Text.wire(caller.role())));
        }
        try {
            validate(route, config);
        } catch (Refusal e) {
            throw new RouteFailure(Reason.INVALID_CONFIG, e.getMessage());
        }
        return route.call(new RouteCall(run, caller, config));
    }

    /** Refuses a config that the route's schema does not allow, naming the first field at fault. */
    public void validate(Route route, JsonNode config) {
        for (var error : requireNonNull(schemaById.get(route.id())).validate(config)) {
            String path = error.getInstanceLocation().toString().replace('/', '.');
            String field = error.getProperty() == null ? path : path + "." + error.getProperty();
            throw Refusal.invalid("config" + Text.abbreviate(field, 200), Text.abbreviate(error.getMessage(), 300));
        }
    }
}
