package dev.tickhouse.access;

import dev.tickhouse.support.Secrets;
import java.time.ZoneId;
import java.util.HexFormat;
import java.util.Optional;

/** The users and their tokens. A token is known only by its hash. */
public final class Users {
    private static final Caller FIRST_OPERATOR = new Caller("operator", "default", Role.OPERATOR, ZoneId.of("UTC"));

    private final String operatorTokenHash;

    public Users(String operatorToken) {
        this.operatorTokenHash = hash(operatorToken);
    }

    public static String hash(String token) {
        return HexFormat.of().formatHex(Secrets.sha256(token));
    }

    public Optional<Caller> byTokenHash(String hash) {
        return Secrets.same(operatorTokenHash, hash) ? Optional.of(FIRST_OPERATOR) : Optional.empty();
    }

    public Optional<Caller> byName(String name) {
        return FIRST_OPERATOR.name().equals(name) ? Optional.of(FIRST_OPERATOR) : Optional.empty();
    }
}
