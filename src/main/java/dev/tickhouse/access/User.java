package dev.tickhouse.access;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A user as stored.
 *
 * @param email where mail about their tasks goes by default; may be empty
 * @param externalId what another system knows them by, unique in their org; may be empty
 */
public record User(
        String name,
        String org,
        Role role,
        ZoneId zone,
        String email,
        String externalId,
        UserLimits limits,
        List<Token> tokens,
        Instant createdAt) {

    /** Per-user limits that an operator has set. Null means that the server's setting applies. */
    public record UserLimits(
            @Nullable Integer maxTasks,
            @Nullable Duration minInterval,
            @Nullable Integer dailyTokenBudget,
            Map<LimitKind, Long> overrides) {
        static final UserLimits NONE = new UserLimits(null, null, null, Map.of());
    }

    /** A token, known by its hash. {@code agent} is the identity that it acts for, or empty. */
    public record Token(Credential credential, String hash, String label, String agent, Instant createdAt) {
        public String id() {
            return credential.tokenId();
        }
    }

    /** A user with no token and every default. */
    static User blank(String name, String org, Role role, Instant now) {
        return new User(name, org, role, ZoneId.of("UTC"), "", "", UserLimits.NONE, List.of(), now);
    }

    public Caller caller() {
        return new Caller(name, org, role, zone, "");
    }

    User withoutTokensExpiredAt(Instant now) {
        return with(tokens.stream()
                .filter(token -> !token.credential().expiredAt(now))
                .toList());
    }

    /** What is kept of a removed user: no token, and nothing that says who they were but the name. */
    User remains() {
        return blank(name, org, role, createdAt);
    }

    User with(List<Token> next) {
        return new User(name, org, role, zone, email, externalId, limits, next, createdAt);
    }
}
