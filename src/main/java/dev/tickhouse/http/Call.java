package dev.tickhouse.http;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import io.helidon.http.HeaderNames;
import io.helidon.http.ServerRequestHeaders;
import io.helidon.webserver.http.ServerRequest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** A request as a handler sees it. Used only by the request's thread. */
public final class Call {
    public static final int MAX_BODY = 16 << 20;

    /** On a request that another server has forwarded: the {@link #origin} that it had there. */
    public static final String ORIGIN = "X-Tickhouse-Origin";

    private static final int MAX_PAGE = 1_000;
    private static final int MAX_WARNINGS = 10;

    private final ServerRequest request;
    private final Map<String, String> path;
    private final @Nullable Caller caller;
    private final Set<String> warnings = new LinkedHashSet<>();
    private final Set<String> askedParameters = new HashSet<>();
    private final Authenticator authenticator;
    private boolean passedOn;
    private byte @Nullable [] body;

    Call(ServerRequest request, Map<String, String> path, @Nullable Caller caller, Authenticator authenticator) {
        this.authenticator = authenticator;
        this.request = request;
        this.path = path;
        this.caller = caller;
    }

    /** Only for an endpoint that names a role. */
    public Caller caller() {
        return requireNonNull(caller);
    }

    /** For a handler that waits. It refuses once the token has expired or been revoked, or its user has lost the role. */
    public Caller callerNow(Role role) {
        return authenticator.identify(request.headers(), role);
    }

    public ServerRequestHeaders headers() {
        return request.headers();
    }

    /** Empty when the header is absent. */
    public String header(String name) {
        return request.headers().first(HeaderNames.create(name)).orElse("").strip();
    }

    /** The scheme and host by which the caller says it reached the server. Fit only for showing to that caller. */
    public String origin() {
        String scheme = header("X-Forwarded-Proto").equalsIgnoreCase("https") ? "https://" : "http://";
        return header(ORIGIN).isEmpty() ? scheme + header("Host") : header(ORIGIN);
    }

    public String path(String name) {
        return requireNonNull(path.get(name));
    }

    /** Empty when the parameter is absent. */
    public String query(String name) {
        askedParameters.add(name);
        return request.query().contains(name) ? request.query().get(name) : "";
    }

    public boolean hasQuery(String name) {
        return request.query().contains(name);
    }

    /** Refuses a page that is neither the console nor of an origin in {@code cors.origins}. */
    public void refuseUnlistedOrigin() {
        authenticator.cors().refuseUnlisted(request.headers());
    }

    /** Says that another server answers, and warns of what it ignores. */
    public void passedOn() {
        passedOn = true;
    }

    /** For a handler that deals with every parameter itself, so none is warned of. */
    public Set<String> queryNames() {
        askedParameters.addAll(request.query().names());
        return request.query().names();
    }

    public boolean flag(String name) {
        return switch (query(name).toLowerCase(Locale.ROOT)) {
            case "", "false", "0" -> false;
            case "true", "1" -> true;
            default -> throw Refusal.invalid(name, "must be true or false");
        };
    }

    /** The page size. A larger one is capped, since {@code next_cursor} leads to the rest. */
    public int limit() {
        String text = query("limit");
        if (text.isEmpty()) {
            return 100;
        }
        if (!text.matches("0*[1-9]\\d{0,17}")) {
            throw Refusal.invalid("limit", "must be a whole number from 1 to " + MAX_PAGE + ", for example 100");
        }
        return (int) Math.min(MAX_PAGE, Long.parseLong(text));
    }

    public JsonNode json() throws IOException {
        return Json.parse(body());
    }

    /** The body as an object with no fields but the {@code known} ones. */
    public Fields fields(String example, String... known) throws IOException {
        return Fields.of(json(), example).only(List.of(known));
    }

    /** The body as an object; no body is an empty one. */
    public Fields optionalFields(String example) throws IOException {
        JsonNode body = json();
        return Fields.of(body.isMissingNode() ? Json.object() : body, example);
    }

    /** The {@code known} fields of the body. Anything else is warned of, for a route that once ignored its body. */
    public Fields knownFields(String example, String... known) throws IOException {
        ObjectNode kept = Json.object();
        JsonNode sent;
        try {
            sent = json();
        } catch (Refusal e) {
            if (e.kind() != Refusal.Kind.MALFORMED) {
                throw e;
            }
            sent = Json.array();
        }
        if (!sent.isObject() && !sent.isMissingNode()) {
            warn("the body was ignored, because it is not a JSON object such as " + example);
        }
        List<String> names = List.of(known);
        sent.forEachEntry((name, value) -> {
            if (names.contains(name)) {
                kept.set(name, value);
            } else {
                warn("the unknown field " + Refusal.quote(name) + " was ignored; "
                        + (names.isEmpty() ? "none is expected" : "the fields are " + String.join(", ", names)));
            }
        });
        return Fields.of(kept, example);
    }

    /** Tells the caller of something that did not stop the request. Only the first few warnings are kept. */
    public void warn(String text) {
        if (warnings.size() < MAX_WARNINGS) {
            warnings.add(text);
        }
    }

    /** Once the handler is done: its warnings, and those about the parameters and the body that it never read. */
    List<String> warnings() throws IOException {
        if (passedOn) {
            return List.of();
        }
        request.query().names().stream()
                .filter(name -> !askedParameters.contains(name))
                .forEach(name -> warn(Warnings.unusedParameter(name)));
        if (body == null && request.content().hasEntity()) {
            try {
                // A stranger's body is not read.
                if (caller != null) {
                    var _ = knownFields("{}");
                    return List.copyOf(warnings);
                }
            } catch (Refusal tooLarge) {
                // The request has had its effect, so it is too late to refuse.
            }
            warn("the body was ignored; this request takes none");
        }
        return List.copyOf(warnings);
    }

    /** The body, without its {@code Content-Encoding}. */
    public byte[] body() throws IOException {
        if (body == null) {
            body = decode(read());
        }
        return body;
    }

    /** The limit on a body's size holds for the result too. */
    private byte[] decode(byte[] encoded) {
        String encoding = header("Content-Encoding").toLowerCase(Locale.ROOT);
        if (encoding.isEmpty() || encoding.equals("identity")) {
            return encoded;
        }
        if (!encoding.equals("gzip") && !encoding.equals("x-gzip")) {
            throw new Refusal(
                    Refusal.Kind.MALFORMED,
                    "Content-Encoding",
                    Refusal.quote(encoding) + " is not supported; send gzip, or none");
        }
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(encoded))) {
            byte[] bytes = in.readNBytes(MAX_BODY + 1);
            if (bytes.length > MAX_BODY) {
                throw tooLarge();
            }
            return bytes;
        } catch (IOException e) {
            throw new Refusal(Refusal.Kind.MALFORMED, "body", "is not valid gzip: " + Text.describe(e));
        }
    }

    public String method() {
        return request.prologue().method().text();
    }

    /** The path and the query, as they came. */
    public String target() {
        String query = request.prologue().query().rawValue();
        return request.prologue().uriPath().rawPath() + (query.isEmpty() ? "" : "?" + query);
    }

    private byte[] read() {
        if (request.headers().contentLength().orElse(0) > MAX_BODY) {
            throw tooLarge();
        }
        if (!request.content().hasEntity()) {
            return new byte[0];
        }
        byte[] bytes;
        try {
            bytes = request.content().inputStream().readNBytes(MAX_BODY + 1);
        } catch (IOException | RuntimeException e) {
            throw new Refusal(Refusal.Kind.MALFORMED, "the request could not be read: " + Text.describe(e));
        }
        if (bytes.length > MAX_BODY) {
            throw tooLarge();
        }
        return bytes;
    }

    private static Refusal tooLarge() {
        return new Refusal(Refusal.Kind.TOO_LARGE, "body", "is larger than the limit of " + (MAX_BODY >> 20) + " MiB");
    }
}
