package dev.tickhouse.http;

import dev.tickhouse.support.Refusal;
import io.helidon.webserver.WebServer;
import io.helidon.webserver.websocket.WsConfig;
import io.helidon.webserver.websocket.WsRouting;
import io.helidon.websocket.WsListener;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.Future;
import java.util.function.Supplier;

/** Serves the endpoints and the WebSocket on one port. */
public final class HttpListener implements AutoCloseable {
    private static final int MAX_SOCKET_MESSAGE = 256 * 1024;

    private final WebServer server;

    /** Listens at once. Requests that need a role wait for {@code started}. */
    public HttpListener(
            InetSocketAddress address,
            List<Endpoint> endpoints,
            Authenticator authenticator,
            Supplier<WsListener> sockets,
            Future<?> started) {
        Router router = new Router(endpoints, authenticator, started);
        server = WebServer.builder()
                .address(address.getAddress())
                .port(address.getPort())
                .backlog(4096)
                .shutdownHook(false)
                .contentEncoding(new RequestEncodings())
                .connectionOptions(options -> options.tcpNoDelay(true))
                .addProtocol(
                        WsConfig.builder().maxFrameLength(MAX_SOCKET_MESSAGE).build())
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
