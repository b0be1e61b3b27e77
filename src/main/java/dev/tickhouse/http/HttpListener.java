package dev.tickhouse.http;

import dev.tickhouse.support.Refusal;
import io.helidon.http.Headers;
import io.helidon.webserver.WebServer;
import io.helidon.webserver.http1.Http1Config;
import io.helidon.webserver.http1.Http1ConnectionSelector;
import io.helidon.webserver.websocket.WsConfig;
import io.helidon.webserver.websocket.WsRouting;
import io.helidon.webserver.websocket.WsUpgrader;
import io.helidon.websocket.WsListener;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.Future;
import java.util.function.Supplier;

/** Serves the endpoints and the WebSocket on one port. */
public final class HttpListener implements AutoCloseable {
    private static final int MAX_SOCKET_MESSAGE = 256 * 1024;

    /** Helidon allows either a list of origins or the server's own. The socket's listener allows both. */
    private static final class AnyOriginUpgrader extends WsUpgrader {
        AnyOriginUpgrader(WsConfig config) {
            super(config);
        }

        @Override
        protected void validateOrigin(Headers headers, String origin) {}
    }

    private final WebServer server;

    /** Listens at once. Requests that need a role wait for {@code started}. */
    public HttpListener(
            InetSocketAddress address,
            List<Endpoint> endpoints,
            Authenticator authenticator,
            Supplier<WsListener> sockets,
            Future<?> started) {
        Router router = new Router(endpoints, authenticator, started);
        WsConfig webSockets =
                WsConfig.builder().maxFrameLength(MAX_SOCKET_MESSAGE).build();
        server = WebServer.builder()
                .address(address.getAddress())
                .port(address.getPort())
                .backlog(4096)
                .shutdownHook(false)
                .contentEncoding(new RequestEncodings())
                .connectionOptions(options -> options.tcpNoDelay(true))
                .addProtocol(webSockets)
                .addConnectionSelector(Http1ConnectionSelector.builder()
                        .config(Http1Config.create())
                        .addUpgrader(new AnyOriginUpgrader(webSockets))
                        .build())
                .routing(routing -> routing.any(router::handle))
                .addRouting(WsRouting.builder().endpoint("/ws/{session_id}", sockets))
                .build()
                .start();
        if (!server.isRunning()) {
            throw new Refusal(
                    Refusal.Kind.UNAVAILABLE, "cannot listen on " + address.getHostString() + ":" + address.getPort());
        }
    }

    public int port() {
        return server.port();
    }

    @Override
    public void close() {
        server.stop();
    }
}
