package dev.tickhouse.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Threads;
import io.helidon.http.HeaderNames;
import io.helidon.http.Method;
import io.helidon.webserver.http.ServerRequest;
import io.helidon.webserver.http.ServerResponse;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends each request to its endpoint once the caller has the role it names, and turns failures into problem JSON. It
 * matches the path before decoding it, which Helidon's routing does not, because a task's name may hold a slash.
 */
record Router(List<Endpoint> endpoints, Authenticator authenticator, Future<?> started) {
    private static final Logger LOG = LoggerFactory.getLogger(Router.class);

    /** The routes whose answers follow another protocol, which has no field for warnings. */
    private static final Set<String> FIXED_BODIES = Set.of("/", "/mcp", "/openapi.json");

    void handle(ServerRequest request, ServerResponse response) throws IOException {
        response.header("X-Content-Type-Options", "nosniff");
        response.header(HeaderNames.CACHE_CONTROL, "no-store");
        authenticator.cors().addHeaders(request.headers(), response);
        Reply reply = authenticator
                .cors()
                .preflight(request.prologue().method(), request.headers())
                .orElseGet(() -> answer(request));
        if (request.prologue().method().equals(Method.HEAD)) {
            HeldResponse.bodyOf(reply, response, _ -> true).ifPresent(body -> {
                response.contentLength(body.length);
                response.send();
            });
        } else {
            reply.send(response);
        }
    }

    private Reply answer(ServerRequest request) {
        try {
            return route(request);
        } catch (Refusal e) {
            return Reply.problem(e.kind().status(), e.field(), e.getMessage());
        } catch (DatabaseException e) {
            return Reply.problem(503, null, e.getMessage() + "; try again, and look first whether a change was stored");
        } catch (CancellationException e) {
            return Reply.problem(503, null, "the server is stopping");
        } catch (IOException | RuntimeException e) {
            LOG.error("{} {} failed", request.prologue().method(), loggedPath(request), e);
            return Reply.problem(500, null, "the server failed; its log has the cause");
        }
    }

    /** The path, or its pattern if it holds a secret. */
    private String loggedPath(ServerRequest request) {
        String path = request.prologue().uriPath().rawPath();
        return secretPattern(segments(path)).orElse(path);
    }

    private Optional<String> secretPattern(List<String> segments) {
        return endpoints.stream()
                .filter(endpoint -> endpoint.match(segments)
                        .filter(values -> values.containsKey("secret"))
                        .isPresent())
                .map(Endpoint::path)
                .findFirst();
    }

    private static List<String> segments(String path) {
        return Arrays.stream(path.split("/", -1)).map(Router::decode).toList();
    }

    private Reply route(ServerRequest request) throws IOException {
        String path = request.prologue().uriPath().rawPath();
        List<String> segments = segments(path);
        Set<String> allowed = new TreeSet<>();
        Method method = request.prologue().method().equals(Method.HEAD)
                ? Method.GET
                : request.prologue().method();
        for (Endpoint endpoint : endpoints) {
            Optional<Map<String, String>> values = endpoint.match(segments);
            if (values.isPresent() && endpoint.method().equals(method)) {
                Call call = new Call(request, values.get(), admit(endpoint, request), authenticator);
                Reply reply = endpoint.handler().handle(call);
                return Warnings.add(reply, call.warnings(), !FIXED_BODIES.contains(endpoint.path()));
            }
            values.ifPresent(_ -> allowed.add(endpoint.method().text()));
        }
        // Whoever calls a secret URL has no token, and should not be sent looking for one.
        if (secretPattern(segments).isEmpty()) {
            authenticator.identify(authenticator.tokenHash(request.headers()), Role.ANYONE);
        }
        String methods = String.join(", ", allowed);
        return allowed.isEmpty()
                ? Reply.problem(404, null, "there is no route " + Refusal.quote(path) + "; tasks are at /api/v1/tasks")
                : Reply.problem(405, null, "this route takes " + methods).with("Allow", methods);
    }

    private @Nullable Caller admit(Endpoint endpoint, ServerRequest request) {
        if (endpoint.role() == null) {
            // A statement of a ClickHouse client may create a task too.
            if (endpoint.method().equals(Method.POST) && endpoint.path().equals("/")) {
                Threads.await(started);
            }
            return null;
        }
        Caller caller = authenticator.identify(request.headers(), endpoint.role());
        authenticator.admit(caller, endpoint.method().text(), endpoint.path());
        // The port opens before the clock can be checked. Wait, or a new task could be flagged as an orphan.
        Threads.await(started);
        return caller;
    }

    private static String decode(String segment) {
        try {
            return URLDecoder.decode(segment.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException e) {
            throw new Refusal(Refusal.Kind.MALFORMED, "path", "has a stray %; write it as %25");
        }
    }
}
