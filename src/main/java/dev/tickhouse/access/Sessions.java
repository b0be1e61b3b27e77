package dev.tickhouse.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.support.Secrets;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Browser sessions. A session is a signed token hash with an expiry, so the token stays out of the cookie, the session
 * survives a restart, and it ends when the token does.
 */
public final class Sessions {
    public static final Duration LIFETIME = Duration.ofDays(30);

    private static final String ALGORITHM = "HmacSHA256";
    private static final Pattern FORM = Pattern.compile("((\\w+)\\.(\\d{1,12}))\\.(\\w+)");

    private final SecretKeySpec key;
    private final InstantSource clock;

    public Sessions(String key, InstantSource clock) {
        this.key = new SecretKeySpec(key.getBytes(UTF_8), ALGORITHM);
        this.clock = clock;
    }

    public String open(String tokenHash) {
        return open(tokenHash, clock.instant().plus(LIFETIME));
    }

    String open(String tokenHash, Instant end) {
        String note = tokenHash + "." + end.getEpochSecond();
        return note + "." + sign(note);
    }

    /** The token hash in a session that is genuine and has not expired. */
    public Optional<String> tokenHash(String session) {
        Matcher parts = FORM.matcher(session);
        boolean valid = parts.matches()
                && Secrets.same(sign(parts.group(1)), parts.group(4))
                && Long.parseLong(parts.group(3)) > clock.instant().getEpochSecond();
        return valid ? Optional.of(parts.group(2)) : Optional.empty();
    }

    private String sign(String note) {
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(key);
            return HexFormat.of().formatHex(mac.doFinal(note.getBytes(UTF_8)));
        } catch (GeneralSecurityException e) {
            throw new AssertionError("every JDK has " + ALGORITHM, e);
        }
    }
}
