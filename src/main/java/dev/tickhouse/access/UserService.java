package dev.tickhouse.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Secrets;
import dev.tickhouse.support.Ulid;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Changes users and checks who may. An operator manages everyone, an admin the members and admins of their org, and
 * anyone their own zone, address and tokens. An agent's token manages nothing, or it could issue itself more rights.
 */
public record UserService(Users users, InstantSource clock) {
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N}._@+ -]{0,63}");
    private static final Pattern AGENT = Pattern.compile("[a-z0-9][a-z0-9_-]{0,63}");
    private static final String ME = "me";
    private static final int MAX_TOKENS = 100;
    private static final List<String> FIELDS = Stream.concat(
                    Stream.of("name", "role", "org", "timezone", "email", "external_id"), UserJson.LIMITS.stream())
            .toList();

    /** A new token. {@code secret} is never shown again. */
    public record Issued(User user, User.Token token, String secret) {}

    public List<User> list(Caller caller) {
        return users.all().stream().filter(user -> sees(caller, user)).toList();
    }

    /** {@code me} names the caller. */
    public User require(Caller caller, String name) {
        return visible(caller, name, users.find(resolve(caller, name)));
    }

    public Issued create(Caller caller, JsonNode json) {
        refuseAgent(caller);
        Fields fields =
                Fields.of(json, "{\"name\": \"ops-bot\", \"role\": \"member\"}").only(FIELDS);
        String name = identifier("name", fields.requiredText("name", "ops-bot"));
        String org = identifier("org", Objects.requireNonNullElse(fields.text("org", "sales"), caller.org()));
        fields.requiredText("role", "member");
        User blank = new User(name, org, Role.MEMBER, ZoneId.of("UTC"), "", "", User.UserLimits.NONE, List.of(), now());
        Issued issued = issue(permitted(caller, blank, UserJson.patch(blank, fields)), "first", "");
        users.change(name, existing -> {
            if (existing.isPresent() || users.wasRemoved(name) || name.equals(ME)) {
                String why = users.wasRemoved(name)
                        ? "belonged to a removed user, whose history stays under it"
                        : "is taken";
                throw new Refusal(Refusal.Kind.CONFLICT, "name", Refusal.quote(name) + " " + why + "; choose another");
            }
            return Optional.of(issued.user());
        });
        return issued;
    }

    public User update(Caller caller, String name, JsonNode json) {
        Fields fields = Fields.of(json, "{\"role\": \"admin\"}").only(FIELDS, List.of("tokens", "created_at"));
        return edit(caller, name, user -> {
            Map.of("name", user.name(), "org", user.org()).forEach((field, value) -> {
                if (!value.equals(Objects.requireNonNullElse(fields.text(field, value), value))) {
                    throw Refusal.invalid(field, "cannot be changed; create another user instead");
                }
            });
            return permitted(caller, user, UserJson.patch(user, fields));
        });
    }

    /** Revokes their tokens. Their tasks stay visible to admins, and fail until the circuit breaker stops them. */
    public void remove(Caller caller, String name) {
        refuseAgent(caller);
        users.change(resolve(caller, name), found -> {
            User user = visible(caller, name, found);
            if (user.name().equals(Users.OPERATOR)) {
                throw new Refusal(Refusal.Kind.CONFLICT, "the first operator cannot be removed");
            }
            requireManager(caller, user);
            return Optional.empty();
        });
    }

    public Issued issueToken(Caller caller, String name, Fields fields) {
        String label = Objects.requireNonNullElse(fields.text("label", "laptop", 1024), "");
        String agent = Objects.requireNonNullElse(fields.text("agent", "planner"), "");
        if (!agent.isEmpty() && !AGENT.matcher(agent).matches()) {
            throw Refusal.invalid("agent", "takes up to 64 small letters, digits, _ and -, for example \"planner\"");
        }
        List<Issued> issued = new ArrayList<>();
        edit(caller, name, user -> {
            issued.add(issue(user, label, agent));
            return issued.getFirst().user();
        });
        return issued.getFirst();
    }

    public void revokeToken(Caller caller, String name, String tokenId) {
        edit(caller, name, user -> {
            List<User.Token> rest = user.tokens().stream()
                    .filter(token -> !token.id().equals(tokenId))
                    .toList();
            if (rest.size() == user.tokens().size()) {
                throw new Refusal(
                        Refusal.Kind.NOT_FOUND, user.name() + " has no token with the id " + Refusal.quote(tokenId));
            }
            return user.with(rest);
        });
    }

    @CanIgnoreReturnValue
    private User edit(Caller caller, String name, UnaryOperator<User> edit) {
        refuseAgent(caller);
        return users.change(resolve(caller, name), found -> {
                    User user = visible(caller, name, found);
                    if (!user.name().equals(caller.name())) {
                        requireManager(caller, user);
                    }
                    return Optional.of(edit.apply(user));
                })
                .orElseThrow();
    }

    private Issued issue(User user, String label, String agent) {
        if (user.tokens().size() >= MAX_TOKENS) {
            throw new Refusal(Refusal.Kind.CONFLICT, "a user has at most " + MAX_TOKENS + " tokens; revoke one first");
        }
        String secret = "th_" + Secrets.generate();
        User.Token token = new User.Token(Ulid.next(now()), Users.hash(secret), label, agent, now());
        return new Issued(
                user.with(
                        Stream.concat(user.tokens().stream(), Stream.of(token)).toList()),
                token,
                secret);
    }

    private static User permitted(Caller caller, User before, User after) {
        if (after.role() != before.role() || !before.name().equals(caller.name())) {
            requireManager(caller, after);
        }
        if (after.role() != before.role() && before.name().equals(Users.OPERATOR)) {
            throw new Refusal(Refusal.Kind.CONFLICT, "role", "the first operator stays an operator");
        }
        if (!after.limits().equals(before.limits()) && caller.role() != Role.OPERATOR) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "only an operator sets " + String.join(", ", UserJson.LIMITS));
        }
        return after;
    }

    /** An analyst reads every org's rows, so an admin may not create or become one. */
    private static void requireManager(Caller caller, User user) {
        boolean asAdmin = caller.role() == Role.ADMIN
                && caller.org().equals(user.org())
                && (user.role() == Role.MEMBER || user.role() == Role.ADMIN);
        if (caller.role() != Role.OPERATOR && !asAdmin) {
            throw new Refusal(
                    Refusal.Kind.FORBIDDEN,
                    "an admin manages the members and admins of their own org, and an operator everyone");
        }
    }

    private static void refuseAgent(Caller caller) {
        if (!caller.agent().isEmpty()) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "an agent's token cannot manage users or tokens");
        }
    }

    private static boolean sees(Caller caller, User user) {
        return caller.name().equals(user.name()) || caller.reaches(user.name(), user.org());
    }

    private static User visible(Caller caller, String name, Optional<User> found) {
        return found.filter(user -> sees(caller, user))
                .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, "no user is named " + Refusal.quote(name)));
    }

    private static String resolve(Caller caller, String name) {
        return name.equals(ME) ? caller.name() : name;
    }

    private static String identifier(String field, String text) {
        if (!NAME.matcher(text).matches() || text.endsWith(" ")) {
            throw Refusal.invalid(field, "takes up to 64 letters, digits and . _ @ + -, for example \"ops-bot\"");
        }
        return text;
    }

    private Instant now() {
        return clock.instant().truncatedTo(ChronoUnit.MILLIS);
    }
}
