package dev.tickhouse.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The token that a caller showed, and the way by which the request came.
 *
 * @param tokenId empty if there was no token, as in a run, or if it is the first operator's configured one
 * @param scopes what the token is confined to; empty if it has all of its user's rights
 * @param expiresAt null if the token does not expire
 * @param via {@code api}, {@code console}, {@code sql}, {@code mcp}, {@code tool}, {@code chat} or {@code run:ID};
 *     empty if the server acts by itself
 */
public record Credential(
        String tokenId, Set<TokenScope> scopes, @Nullable Instant expiresAt, String via) {
    public static final Credential NONE = new Credential("", Set.of(), null, "");

    public Credential {
        scopes = Set.copyOf(scopes);
    }

    /** Reads what {@link #toJson} wrote. Anything else is no token. */
    public static Credential of(JsonNode json) {
        return new Credential(
                json.path("id").asText(""),
                TokenScope.fromJson(json.path("scopes")),
                json.hasNonNull("expires_at")
                        ? Instant.parse(json.path("expires_at").asText())
                        : null,
                "");
    }

    public ObjectNode toJson() {
        return Json.object()
                .put("id", tokenId)
                .put("expires_at", Json.instant(expiresAt))
                .set("scopes", TokenScope.toJson(scopes));
    }

    public boolean scoped() {
        return !scopes.isEmpty();
    }

    public boolean allows(TokenScope scope) {
        return !scoped() || scopes.contains(scope);
    }

    /** Refuses to {@code act} if that gives out a credential that outlives this one. A null {@code end} is never. */
    public void requireLastsUntil(@Nullable Instant end, String act) {
        if (expiresAt != null && (end == null || end.isAfter(expiresAt))) {
            throw new Refusal(
                    Refusal.Kind.FORBIDDEN, "this token expires at %s, so it cannot %s".formatted(expiresAt, act));
        }
    }

    public boolean expiredAt(Instant now) {
        return expiresAt != null && !now.isBefore(expiresAt);
    }
}
