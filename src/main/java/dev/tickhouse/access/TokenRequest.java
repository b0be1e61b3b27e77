package dev.tickhouse.access;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Secrets;
import dev.tickhouse.support.Ulid;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a new token is to be like. {@code lifetime} is null for one that does not expire. */
public record TokenRequest(
        String label,
        String agent,
        Set<TokenScope> scopes,
        @Nullable Duration lifetime) {
    private static final Pattern AGENT = Pattern.compile("[a-z0-9][a-z0-9_-]{0,63}");
    private static final Duration MAX_LIFETIME = Duration.ofDays(3_650);
    private static final int MAX_TOKENS = 100;

    public static TokenRequest of(Fields fields) {
        fields.only(List.of("label", "agent", "expires_in", "scopes"));
        String label = Objects.requireNonNullElse(fields.text("label", "laptop", 1024), "");
        String agent = Objects.requireNonNullElse(fields.text("agent", "planner"), "");
        if (!agent.isEmpty() && !AGENT.matcher(agent).matches()) {
            throw Refusal.invalid("agent", "takes up to 64 small letters, digits, _ and -, for example \"planner\"");
        }
        JsonNode scopes = fields.node("scopes");
        // An empty list must not pass for "not confined".
        if (scopes != null && (!scopes.isArray() || scopes.isEmpty())) {
            throw Refusal.invalid("scopes", "must list at least one scope, for example [\"chat\", \"tasks:read\"]");
        }
        JsonNode lifetime = fields.node("expires_in");
        return new TokenRequest(
                label,
                agent,
                scopes == null ? Set.of() : TokenScope.fromJson(scopes),
                lifetime == null ? null : lifetime(lifetime));
    }

    /** A new user's first token, which lasts as long as the token that made the user. */
    static UserService.Issued first(Caller caller, User user, Instant now) {
        return new TokenRequest("first", "", Set.of(), null)
                .add(user, caller.credential().expiresAt(), now);
    }

    UserService.Issued issue(Caller caller, User user, Instant now) {
        Instant end = lifetime == null ? null : now.plus(lifetime);
        Instant latest = caller.credential().expiresAt();
        if (latest != null && (end == null || end.isAfter(latest))) {
            throw new Refusal(
                    Refusal.Kind.FORBIDDEN,
                    "expires_in",
                    "a token cannot make one that outlives it, and this one expires at " + latest);
        }
        return add(user.withoutTokensExpiredAt(now), end, now);
    }

    private UserService.Issued add(User user, @Nullable Instant end, Instant now) {
        if (user.tokens().size() >= MAX_TOKENS) {
            throw new Refusal(Refusal.Kind.CONFLICT, "a user has at most " + MAX_TOKENS + " tokens; revoke one first");
        }
        String secret = "th_" + Secrets.generate();
        User.Token token =
                new User.Token(new Credential(Ulid.next(now), scopes, end, ""), Users.hash(secret), label, agent, now);
        return new UserService.Issued(
                user.with(
                        Stream.concat(user.tokens().stream(), Stream.of(token)).toList()),
                token,
                secret);
    }

    private static Duration lifetime(JsonNode value) {
        String text = value.asText().strip();
        Duration lifetime = text.matches("-?\\d{1,18}")
                ? Duration.ofSeconds(Long.parseLong(text))
                : value.isTextual() ? Fields.parsing("expires_in", () -> Durations.parse(text)) : Duration.ZERO;
        if (lifetime.toSeconds() < 1 || lifetime.compareTo(MAX_LIFETIME) > 0) {
            throw Refusal.invalid("expires_in", "must be from a second to ten years, for example 900 or \"15m\"");
        }
        return lifetime;
    }
}
