package dev.tickhouse.http;

import dev.tickhouse.config.Setting;
import dev.tickhouse.support.Refusal;
import io.helidon.http.HeaderNames;
import io.helidon.http.Headers;
import io.helidon.http.Method;
import io.helidon.webserver.http.ServerResponse;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The origins whose pages may call the API and open the WebSocket. They need a bearer token: no answer allows
 * credentials, and {@link Authenticator} takes the cookie from no other origin.
 */
public record Cors(Set<String> origins) {
    public static final Setting<List<String>> ORIGINS = new Setting<>(
            "cors.origins",
            List.of(),
            value -> Setting.list("cors.origins").parser().apply(value).stream()
                    .map(Cors::normalize)
                    .toList());

    private static final Pattern FORM = Pattern.compile("[a-z][a-z0-9+.-]*://([\\w.-]+|\\[[0-9a-f:]+])(:\\d{1,5})?");
    private static final String EXPOSED =
            "ETag, Location, Retry-After, Warning, WWW-Authenticate, Allow, Idempotent-Replayed, "
                    + "X-ClickHouse-Format, X-ClickHouse-Timezone, X-ClickHouse-Summary, X-ClickHouse-Exception-Code";

    /** Refuses a page that is neither the console nor of a listed origin. */
    public void refuseUnlisted(Headers request) {
        if (listed(request).isEmpty()) {
            Authenticator.refuseForeignOrigin(request);
        }
    }

    /** Lets a listed origin read the answer, even an error. */
    void addHeaders(Headers request, ServerResponse response) {
        if (!origins.isEmpty()) {
            response.header("Vary", "Origin");
        }
        listed(request)
                .ifPresent(origin -> response.header("Access-Control-Allow-Origin", origin)
                        .header("Access-Control-Expose-Headers", EXPOSED));
    }

    /** The answer, if this is a listed origin's preflight. It has no token, so it says nothing about the route. */
    Optional<Reply> preflight(Method method, Headers request) {
        if (!method.equals(Method.OPTIONS)
                || listed(request).isEmpty()
                || !request.contains(HeaderNames.ACCESS_CONTROL_REQUEST_METHOD)) {
            return Optional.empty();
        }
        String headers = request.first(HeaderNames.ACCESS_CONTROL_REQUEST_HEADERS)
                .filter(names -> names.matches("[\\w, -]+"))
                .orElse("Authorization, Content-Type, Idempotency-Key, If-Match");
        return Optional.of(Reply.empty(204)
                .with("Access-Control-Allow-Methods", "GET, HEAD, POST, PUT, PATCH, DELETE")
                .with("Access-Control-Allow-Headers", headers)
                .with("Access-Control-Max-Age", "7200"));
    }

    private Optional<String> listed(Headers request) {
        return request.first(HeaderNames.ORIGIN).filter(origins::contains);
    }

    /** As a browser sends it: in small letters, without a slash or its scheme's default port. */
    private static String normalize(String written) {
        String origin = written.toLowerCase(Locale.ROOT)
                .replaceFirst("/$", "")
                .replaceFirst("^(?:(http://.*):80|(https://.*):443)$", "$1$2");
        if (!FORM.matcher(origin).matches()) {
            throw new IllegalArgumentException(Refusal.quote(written)
                    + " is not an origin such as https://app.example.com; it has no path and no wildcard");
        }
        return origin;
    }
}
