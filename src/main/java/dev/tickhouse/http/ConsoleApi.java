package dev.tickhouse.http;

import dev.tickhouse.access.Role;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Resources;
import io.helidon.http.Method;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The web page, its files, and signing a browser in. */
public record ConsoleApi(Gate gate, ClickHouseApi clickHouse) implements Api {
    private static final String POLICY =
            "default-src 'self'; base-uri 'none'; object-src 'none'; frame-ancestors 'none'; form-action 'self'";
    private static final Map<String, String> TYPES = Map.of("js", "text/javascript", "css", "text/css");
    private static final Pattern ASSET = Pattern.compile("[\\w-]+\\.(js|css)");

    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                new Endpoint(Method.GET, "/", null, "The console; ?token= signs in", this::index),
                new Endpoint(Method.GET, "/assets/{file}", Role.ANYONE, "The console's files", this::asset));
    }

    private Reply index(Call call) throws IOException {
        if (!call.query("query").isEmpty()) {
            return clickHouse.query(call);
        }
        Optional<String> cookie = gate.cookieFor(call.query("token").strip());
        if (cookie.isPresent()) {
            // The redirect takes the token out of the address bar.
            return Reply.empty(303).with("Location", "/").with("Set-Cookie", cookie.get());
        }
        return gate.signedIn(call.headers()) ? page(200, "index.html") : page(401, "sign-in.html");
    }

    private Reply asset(Call call) {
        Matcher name = ASSET.matcher(call.path("file"));
        return (name.matches() ? Resources.find("console/" + name.group()) : Optional.<byte[]>empty())
                .map(bytes -> Reply.bytes(200, TYPES.get(name.group(1)) + "; charset=utf-8", bytes))
                .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, "the console has no such file"));
    }

    private static Reply page(int status, String file) {
        return Reply.bytes(status, "text/html; charset=utf-8", Resources.bytes("console/" + file))
                .with("Content-Security-Policy", POLICY)
                .with("Referrer-Policy", "same-origin");
    }
}
