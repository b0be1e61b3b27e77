package dev.tickhouse.http.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tickhouse.access.Role;
import dev.tickhouse.access.SignInLinks;
import dev.tickhouse.access.Users;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Authenticator;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Resources;
import dev.tickhouse.support.Secrets;
import io.helidon.http.Method;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The console's pages and files, and signing a browser in and out. */
public record ConsoleApi(Authenticator authenticator, SignInLinks links, ClickHouseApi clickHouse) implements Api {
    private static final String POLICY =
            "default-src 'self'; base-uri 'none'; object-src 'none'; frame-ancestors 'none'; form-action 'self'";
    private static final Map<String, String> TYPES = Map.of(
            "js", "text/javascript; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "txt", "text/plain; charset=utf-8",
            "svg", "image/svg+xml",
            "woff2", "font/woff2");
    private static final Pattern ASSET = Pattern.compile("[\\w-]+\\.(" + String.join("|", TYPES.keySet()) + ")");
    private static final Pattern INLINE = Pattern.compile("(?s)<(style|script)>(.*?)</\\1>");
    private static final Pattern TOKEN_FIELD = Pattern.compile("(?:^|&)token=([^&]*)");

    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                new Endpoint(Method.GET, "/", null, "The console; ?token= or ?sign_in= signs in", this::index),
                new Endpoint(
                        Method.POST,
                        "/api/v1/sign-in-links",
                        Role.ANYONE,
                        "Make a link that signs a browser in once",
                        this::link),
                new Endpoint(Method.GET, "/assets/{file}", Role.ANYONE, "The console's files", this::asset),
                new Endpoint(
                        Method.POST,
                        "/sign-in",
                        null,
                        "Exchange a form's token for the console's cookie",
                        this::submit),
                new Endpoint(
                        Method.POST,
                        "/sign-out",
                        Role.ANYONE,
                        "Remove the console's cookie",
                        _ -> Reply.empty(204).with("Set-Cookie", Authenticator.NO_COOKIE)));
    }

    private Reply index(Call call) throws IOException {
        if (!call.query("query").isEmpty()) {
            return clickHouse.query(call);
        }
        String token = call.query("token");
        String code = call.query(SignInLinks.PARAMETER);
        boolean offered = !token.isEmpty() || !code.isEmpty();
        // Otherwise any page could move a user into its author's account, and collect what they type there.
        if (offered && Authenticator.fromForeignOrigin(call.headers()) && authenticator.signedIn(call.headers())) {
            return Reply.empty(303).with("Location", "/");
        }
        // A program that only checks the link must not use it up.
        boolean redeems = !code.isEmpty() && call.method().equals("GET");
        return (redeems ? links.redeem(code).flatMap(this::session) : signIn(token))
                .orElseGet(() -> authenticator.signedIn(call.headers())
                        ? page(200, Resources.text("console/index.html"))
                        : signInPage(offered));
    }

    private Reply link(Call call) {
        SignInLinks.SignInLink link = links.create(call.origin(), authenticator.tokenHash(call.headers()));
        return Reply.json(
                201,
                Json.object()
                        .put("url", link.url())
                        .put("expires_at", link.expiresAt().toString()));
    }

    private Reply submit(Call call) throws IOException {
        Authenticator.refuseForeignOrigin(call.headers());
        Matcher field = TOKEN_FIELD.matcher(new String(call.body(), UTF_8));
        try {
            return signIn(field.find() ? URLDecoder.decode(field.group(1), UTF_8) : "")
                    .orElseGet(() -> signInPage(true));
        } catch (IllegalArgumentException strayPercent) {
            return signInPage(true);
        }
    }

    private Optional<Reply> signIn(String token) {
        return session(Users.hash(token.strip()));
    }

    /** The redirect takes the token out of the address bar. */
    private Optional<Reply> session(String tokenHash) {
        return authenticator
                .cookieFor(tokenHash)
                .map(cookie -> Reply.empty(303).with("Location", "/").with("Set-Cookie", cookie));
    }

    private Reply asset(Call call) {
        Matcher name = ASSET.matcher(call.path("file"));
        return (name.matches() ? Resources.find("console/" + name.group()) : Optional.<byte[]>empty())
                .map(bytes -> Reply.bytes(200, requireNonNull(TYPES.get(name.group(1))), bytes))
                .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, "the console has no such file"));
    }

    private static Reply signInPage(boolean refused) {
        String html = Resources.text("console/sign-in.html");
        return page(401, refused ? html.replace("role=\"alert\" hidden", "role=\"alert\"") : html)
                .with("WWW-Authenticate", "Bearer");
    }

    /** The sign-in page can load no file, so its style and script are inline. The policy allows those by their hashes. */
    private static Reply page(int status, String html) {
        String hashes = INLINE.matcher(html)
                .results()
                .map(block -> "; %s-src 'sha256-%s'"
                        .formatted(block.group(1), Base64.getEncoder().encodeToString(Secrets.sha256(block.group(2)))))
                .collect(Collectors.joining());
        return Reply.bytes(status, "text/html; charset=utf-8", html.getBytes(UTF_8))
                .with("Content-Security-Policy", POLICY + hashes)
                .with("Referrer-Policy", "same-origin");
    }
}
