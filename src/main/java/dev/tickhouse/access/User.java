package dev.tickhouse.access;

import java.util.Map;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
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
        String email, String externalId,
        UserLimits limits,
        List<Token> tokens,
        Instant createdAt) {

    /** Per-user limits that an operator has set. Null means that the server's setting applies. */
    public record UserLimits(
            @Nullable Integer maxTasks,
            @Nullable Duration minInterval,
            @Nullable Integer dailyTokenBudget, Map<LimitKind, Long> overrides) {
        static final UserLimits NONE = new UserLimits(null, null, null, Map.of());
    }

    /** A token, known by its hash. {@code agent} is the identity that it acts for, or empty. */
    public record Token(String id, String hash, String label, String agent, Instant createdAt) {}

    public Caller caller() {
        return new Caller(name, org, role, zone, "");
    }

    User with(List<Token> next) {
        return new User(name, org, role, zone, email, externalId, limits, next, createdAt);
    }
}
