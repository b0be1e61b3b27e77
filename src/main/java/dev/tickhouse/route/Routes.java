package dev.tickhouse.route;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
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
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The registry of routes. Filled by one thread at startup, and only read after that. */
public final class Routes {
    /** The id of the default route. */
    public static final String AGENT = "agent";

    /** The id of the route that calls others in order. */
    public static final String STEPS = "cron-steps";

    private static final Pattern ID = Pattern.compile("[A-Za-z0-9][\\w:.-]{0,63}");
    private static final Pattern PATH_KEY = Pattern.compile("([a-z]+)[\\s:]+(/.*)");

    private final SchemaRegistry schemas = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);
    private final Map<String, Route> byId = new LinkedHashMap<>();
    private final Map<String, Route> byKey = new HashMap<>();
    private final Map<String, Schema> schemaById = new HashMap<>();

    /** A route that is refused leaves no trace. */
    public void add(Route route) {
        if (!ID.matcher(route.id()).matches()) {
            throw Refusal.invalid(
                    "id",
                    Refusal.quote(route.id()) + " is not up to 64 letters, digits and _ : . -, such as \"disk:usage\"");
        }
        List<String> keys = Stream.concat(Stream.of(route.id()), route.aliases().stream())
                .map(Routes::key)
                .toList();
        keys.stream().filter(byKey::containsKey).findFirst().ifPresent(taken -> {
            throw new Refusal(Refusal.Kind.CONFLICT, "two routes are named " + Refusal.quote(taken));
        });
        schemaById.put(route.id(), schemas.getSchema(route.schema()));
        byId.put(route.id(), route);
        for (String key : keys) {
            byKey.put(key, route);
            Matcher pathKey = PATH_KEY.matcher(key);
            if (pathKey.matches()) {
                byKey.putIfAbsent(pathKey.group(2), route);
            }
        }
    }

    public Set<String> ids() {
        return Collections.unmodifiableSet(byId.keySet());
    }

    /** The one resolver: takes an id, an alias, or an API path with or without its method, in any letter case. */
    public Optional<Route> find(String reference) {
        Route exact = byId.get(reference);
        return Optional.ofNullable(exact != null ? exact : byKey.get(key(reference)));
    }

    public Route require(String reference) {
        return find(reference)
                .orElseThrow(() -> Refusal.invalid(
                        "route_id",
                        "no route is named " + Refusal.quote(reference) + "; there are "
                                + String.join(", ", byId.keySet())));
    }

    /** The route, for a task that {@code owner} is about to have. */
    public Route require(Caller owner, String reference) {
        Route route = require(reference);
        if (!owner.role().includes(route.role())) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "route_id", lacksRole(owner, route));
        }
        return route;
    }

    public List<Route> availableTo(Caller caller) {
        return byId.values().stream()
                .filter(route -> caller.role().includes(route.role()))
                .toList();
    }

    /**
     * The route, for a run that is about to call it.
     *
     * @throws RouteFailure if the route is gone, or the caller lacks its role
     */
    @CanIgnoreReturnValue
    public Route callable(Caller caller, String reference) {
        Route route = find(reference)
                .orElseThrow(() ->
                        new RouteFailure(Reason.INVALID_ROUTE_ID, "the route " + reference + " is not installed"));
        if (!caller.role().includes(route.role())) {
            throw new RouteFailure(Reason.FORBIDDEN, lacksRole(caller, route));
        }
        return route;
    }

    /**
     * Calls a route for a run, as {@code caller}. A task, a step and a model's tool call all come this way.
     *
     * @throws RouteFailure if the route is gone, the caller lacks its role, or the config does not fit
     */
    public RouteResult invoke(RunContext run, Caller caller, String reference, ObjectNode config) throws Exception {
        Route route = callable(caller, reference);
        try {
            // A plain prompt is by far the commonest config, and checking it against a schema would cost more than a
            // reminder.
            boolean plainPrompt = config.size() == 1
                    && !config.path("prompt").asText().isEmpty()
                    && config.path("prompt").isTextual();
            if (!plainPrompt || !route.takesAnyPrompt()) {
                validate(route, config);
            }
            return route.call(new RouteCall(run, caller, config));
        } catch (Refusal e) {
            Reason reason = switch (e.kind()) {
                case MALFORMED, INVALID, TOO_LARGE, NOT_FOUND -> Reason.INVALID_CONFIG;
                case UNAUTHENTICATED, FORBIDDEN -> Reason.FORBIDDEN;
                case TOO_MANY -> Reason.RATE_LIMITED;
                case CONFLICT, STALE, UNAVAILABLE -> Reason.ERROR;
            };
            throw new RouteFailure(reason, e.getMessage());
        }
    }

    /** Refuses a config that the route's schema does not allow, naming the first field at fault. */
    public void validate(Route route, JsonNode config) {
        mismatch(route, config, _ -> false).ifPresent(refusal -> {
            throw refusal.under("config");
        });
    }

    /** The schema's first error, with its field within the config. {@code unknown} values are not checked. */
    public Optional<Refusal> mismatch(Route route, JsonNode config, Predicate<JsonNode> unknown) {
        return requireNonNull(schemaById.get(route.id())).validate(config).stream()
                .filter(error ->
                        !unknown.test(config.at(error.getInstanceLocation().toString())))
                .findFirst()
                .map(error -> {
                    String path = error.getInstanceLocation().toString().replace('/', '.');
                    String field = error.getProperty() == null ? path : path + "." + error.getProperty();
                    return new Refusal(
                            Refusal.Kind.INVALID,
                            field.isEmpty() ? null : Text.abbreviate(field.substring(1), 200),
                            Text.abbreviate(error.getMessage(), 300));
                });
    }

    /** Why the route cannot work now. A preflight check that throws has failed. */
    public static Optional<String> blockedBy(Route route, Caller owner, ObjectNode config) {
        try {
            return route.preflight(owner, config);
        } catch (RuntimeException | LinkageError e) {
            return Optional.of(Text.describe(e));
        }
    }

    private static String lacksRole(Caller caller, Route route) {
        return "the route %s needs the role %s, and %s is %s"
                .formatted(route.id(), Text.wire(route.role()), caller.name(), Text.wire(caller.role()));
    }

    private static String key(String reference) {
        String key = reference.strip().toLowerCase(Locale.ROOT);
        Matcher pathKey = PATH_KEY.matcher(key);
        return pathKey.matches() ? pathKey.group(1) + " " + pathKey.group(2) : key;
    }
}
