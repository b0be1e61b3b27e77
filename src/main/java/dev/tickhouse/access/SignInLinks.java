package dev.tickhouse.access;

import dev.tickhouse.support.Secrets;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/**
 * Links that sign a browser in once. A link's code is a short session of its own key, so making one stores nothing,
 * and it is of no use as a cookie or a token.
 */
public final class SignInLinks {
    public static final String PARAMETER = "sign_in";
    public static final Duration LIFETIME = Duration.ofMinutes(15);

    /** Parts the token's hash from what makes each link different. */
    private static final char SEPARATOR = '_';

    public record SignInLink(String url, Instant expiresAt) {}

    private final Sessions codes;
    private final TokenUses uses;
    private final InstantSource clock;

    public SignInLinks(String sessionKey, TokenUses uses, InstantSource clock) {
        this.codes = new Sessions("links " + sessionKey, clock);
        this.uses = uses;
        this.clock = clock;
    }

    /** A link to the console at {@code origin}, for a session with the rights of that token. */
    public SignInLink create(String origin, String tokenHash) {
        Instant end = clock.instant().plus(LIFETIME).truncatedTo(ChronoUnit.SECONDS);
        String code = codes.open(tokenHash + SEPARATOR + Secrets.generate().substring(0, 16), end);
        return new SignInLink(origin + "/?" + PARAMETER + "=" + code, end);
    }

    /** The token's hash, if the code is genuine, has not expired and was not used before. */
    public Optional<String> redeem(String code) {
        return codes.tokenHash(code)
                .filter(note -> uses.useOnce(
                        note.substring(note.indexOf(SEPARATOR)), clock.instant().plus(LIFETIME)))
                .map(note -> note.substring(0, note.indexOf(SEPARATOR)));
    }
}
