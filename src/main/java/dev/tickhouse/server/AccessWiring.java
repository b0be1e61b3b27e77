package dev.tickhouse.server;

import static java.util.Objects.requireNonNull;

import dev.tickhouse.access.ChangeLog;
import dev.tickhouse.access.OwnerLimits;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.Sessions;
import dev.tickhouse.access.SignInLinks;
import dev.tickhouse.access.TokenUses;
import dev.tickhouse.access.UserService;
import dev.tickhouse.access.Users;
import dev.tickhouse.config.Config;
import dev.tickhouse.config.Setting;
import dev.tickhouse.db.Database;
import dev.tickhouse.event.Event;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Authenticator;
import dev.tickhouse.http.Cors;
import dev.tickhouse.http.api.AgentApi;
import dev.tickhouse.http.api.ChatApi;
import dev.tickhouse.http.api.ToolApi;
import dev.tickhouse.http.api.UserApi;
import dev.tickhouse.support.Json;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds the users, and the endpoints that manage them. */
final class AccessWiring {
    static final List<Setting<?>> SETTINGS = Stream.concat(OwnerLimits.SETTINGS.stream(), Stream.of(Cors.ORIGINS))
            .toList();

    private final Users users;
    private final UserService service;
    private final OwnerLimits limits;
    private final TokenUses uses;
    private @Nullable SignInLinks links;

    AccessWiring(Config config, Database database, String operatorToken, EventLog events, InstantSource clock) {
        users = new Users(database, operatorToken, clock.instant());
        service = new UserService(users, new ChangeLog(database, clock), clock);
        uses = new TokenUses(database, clock);
        limits = new OwnerLimits(config, users::find, System::nanoTime);
        // Any event makes each socket check its user's rights again.
        users.onChange(name -> events.announce(List.of(
                Event.forOperators("user_changed", "users", Json.object().put("user", name), clock.instant()))));
    }

    Users users() {
        return users;
    }

    /** Completes what needs the key of the sessions or the other components. Call it before any of them starts. */
    Authenticator connect(Components components, String sessionKey) {
        links = new SignInLinks(sessionKey, uses, components.clock);
        components
                .agents
                .agent()
                .notes()
                .knowOperators(name -> users.find(name)
                        .filter(user -> user.role() == Role.OPERATOR)
                        .isPresent());
        Cors cors = new Cors(Set.copyOf(components.config.get(Cors.ORIGINS)));
        return new Authenticator(
                users, new Sessions(sessionKey, components.clock), cors, limits, uses, components.clock);
    }

    SignInLinks links() {
        return requireNonNull(links);
    }

    TokenUses uses() {
        return uses;
    }

    OwnerLimits limits() {
        return limits;
    }

    UserService service() {
        return service;
    }

    List<Api> apis(Components components) {
        return List.of(
                new UserApi(service, limits, uses, components.idempotency),
                new AgentApi(components.agents.agent(), service, limits),
                new ToolApi(components.tools),
                new ChatApi(components.messaging.chat()));
    }
}
