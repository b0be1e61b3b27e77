package dev.tickhouse.http;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.LimitKind;
import dev.tickhouse.access.OwnerLimits;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.ScopeRules;
import dev.tickhouse.access.Sessions;
import dev.tickhouse.access.TokenUses;
import dev.tickhouse.access.Users;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import io.helidon.http.HeaderNames;
import io.helidon.http.Headers;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Authenticates a request: by bearer token, or by the console's cookie if it comes from the console's own pages. */
public final class Authenticator {
    private static final String COOKIE = "tickhouse_session";

    /** The {@code Set-Cookie} value that signs a browser out. */
    public static final String NO_COOKIE = COOKIE + "=; Path=/; Max-Age=0; HttpOnly; SameSite=Lax";

    public static final String EXPIRED = "the token has expired";

    private final Users users;
    private final Sessions sessions;
    private final Cors cors;
    private final OwnerLimits limits;
    private final TokenUses uses;
    private final InstantSource clock;

    public Authenticator(
            Users users, Sessions sessions, Cors cors, OwnerLimits limits, TokenUses uses, InstantSource clock) {
        this.limits = limits;
        this.uses = uses;
        this.users = users;
        this.sessions = sessions;
        this.cors = cors;
        this.clock = clock;
    }

    public Cors cors() {
        return cors;
    }

    /** Call it once for each request. It counts the request, and refuses one past the user's limit or the token's scopes. */
    public void admit(Caller caller, String kind, String name) {
        uses.note(caller.credential());
        limits.require(caller.name(), LimitKind.REQUESTS_PER_SECOND, 1);
        ScopeRules.require(caller, kind, name);
    }

    /** For an operation that no scope allows. */
    @CanIgnoreReturnValue
    public Caller require(Headers headers, Role role) {
        Caller caller = identify(headers, role);
        ScopeRules.requireUnscoped(caller);
        return caller;
    }

    Caller identify(Headers headers, Role role) {
        return identify(tokenHash(headers), role).via(bearer(headers).isPresent() ? "api" : "console");
    }

    /** The holder of a token, with the rights they have now. Its scopes are still to be checked by {@link ScopeRules}. */
    @CanIgnoreReturnValue
    public Caller identify(String tokenHash, Role role) {
        Caller caller = users.byTokenHash(tokenHash)
                .orElseThrow(() -> new Refusal(Refusal.Kind.UNAUTHENTICATED, "the token is not known, or was revoked"));
        if (caller.credential().expiredAt(clock.instant())) {
            throw new Refusal(Refusal.Kind.UNAUTHENTICATED, EXPIRED);
        }
        if (!caller.role().includes(role)) {
            throw new Refusal(
                    Refusal.Kind.FORBIDDEN,
                    "this needs the role %s, and %s is %s"
                            .formatted(Text.wire(role), caller.name(), Text.wire(caller.role())));
        }
        return caller;
    }

    /** The hash of the request's token. It does not check that the token is valid. */
    public String tokenHash(Headers headers) {
        Optional<String> bearer = bearer(headers);
        if (bearer.isPresent()) {
            return Users.hash(bearer.get());
        }
        String hash = session(headers)
                .orElseThrow(() ->
                        new Refusal(Refusal.Kind.UNAUTHENTICATED, "send the header \"Authorization: Bearer TOKEN\""));
        refuseForeignOrigin(headers);
        return hash;
    }

    public boolean signedIn(Headers headers) {
        return bearer(headers)
                .map(Users::hash)
                .or(() -> session(headers))
                .flatMap(this::holder)
                .isPresent();
    }

    /** The {@code Set-Cookie} value that signs a browser in, if the token with this hash is valid. The session has its scopes, and ends with it. */
    public Optional<String> cookieFor(String hash) {
        return holder(hash)
                .map(caller -> "%s=%s; Path=/; Max-Age=%d; HttpOnly; SameSite=Lax"
                        .formatted(COOKIE, sessions.open(hash), Sessions.LIFETIME.toSeconds()));
    }

    /** The time until the caller's token expires, or {@code most} if that is shorter. */
    public Duration timeLeft(Caller caller, Duration most) {
        Instant end = caller.credential().expiresAt();
        Duration left = end == null ? most : Duration.between(clock.instant(), end);
        return left.compareTo(most) < 0 ? left : most;
    }

    private Optional<Caller> holder(String tokenHash) {
        return users.byTokenHash(tokenHash)
                .filter(caller -> !caller.credential().expiredAt(clock.instant()));
    }

    public static Optional<String> bearer(Headers headers) {
        return headers.first(HeaderNames.AUTHORIZATION)
                .filter(value -> value.regionMatches(true, 0, "Bearer ", 0, "Bearer ".length()))
                .map(value -> value.substring("Bearer ".length()).strip());
    }

    /** A browser sends the cookie for any page that asks, and another port of this host counts as the same site. */
    public static void refuseForeignOrigin(Headers headers) {
        if (fromForeignOrigin(headers)) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "a page from another origin may not use this server");
        }
    }

    public static boolean fromForeignOrigin(Headers headers) {
        String host = headers.first(HeaderNames.HOST).orElse("");
        boolean foreign = headers.first(HeaderNames.ORIGIN)
                .filter(origin ->
                        !origin.equalsIgnoreCase("http://" + host) && !origin.equalsIgnoreCase("https://" + host))
                .isPresent();
        String site = headers.first(HeaderNames.create("Sec-Fetch-Site")).orElse("none");
        return foreign || !(site.equals("none") || site.equals("same-origin"));
    }

    private Optional<String> session(Headers headers) {
        return headers.all(HeaderNames.COOKIE, List::of).stream()
                .flatMap(line -> Arrays.stream(line.split(";", -1)))
                .map(String::strip)
                .filter(pair -> pair.startsWith(COOKIE + "="))
                .flatMap(pair -> sessions.tokenHash(pair.substring(COOKIE.length() + 1)).stream())
                .findFirst();
    }
}
