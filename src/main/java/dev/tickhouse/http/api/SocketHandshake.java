package dev.tickhouse.http.api;

import dev.tickhouse.http.Warnings;
import dev.tickhouse.support.Refusal;
import io.helidon.common.uri.UriQuery;
import io.helidon.http.HeaderNames;
import io.helidon.http.Headers;
import io.helidon.http.WritableHeaders;
import io.helidon.webserver.websocket.WsUpgrader;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads a WebSocket's handshake. A browser cannot set a header there, so it sends its token as a subprotocol. */
record SocketHandshake(Headers headers, UriQuery query) {
    private static final String PROTOCOL = "tickhouse";
    private static final String BEARER = "bearer.";
    private static final Set<String> PARAMETERS = Set.of("cursor", "scope", "hello", "deltas");

    Optional<String> token() {
        Optional<String> token =
                protocols().stream().filter(name -> name.startsWith(BEARER)).findFirst();
        // The answer must name one of the offered protocols, and must not repeat the token.
        if (token.isPresent() && !protocols().contains(PROTOCOL)) {
            throw new Refusal(Refusal.Kind.MALFORMED, "offer both subprotocols: tickhouse and bearer.TOKEN");
        }
        return token.map(name -> name.substring(BEARER.length()));
    }

    Headers answer() {
        WritableHeaders<?> answer = WritableHeaders.create();
        if (protocols().contains(PROTOCOL)) {
            answer.set(WsUpgrader.PROTOCOL, PROTOCOL);
        }
        List<String> warnings = query.names().stream()
                .filter(name -> !PARAMETERS.contains(name))
                .limit(10)
                .map(Warnings::unusedParameter)
                .toList();
        if (!warnings.isEmpty()) {
            answer.set(HeaderNames.create(Warnings.HEADER), Warnings.header(warnings));
        }
        return answer;
    }

    private List<String> protocols() {
        return headers.all(WsUpgrader.PROTOCOL, List::of).stream()
                .flatMap(line -> Arrays.stream(line.split(",", -1)))
                .map(String::strip)
                .toList();
    }
}
