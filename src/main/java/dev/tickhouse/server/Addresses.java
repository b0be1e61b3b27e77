package dev.tickhouse.server;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;

/** Where the server listens, and how it is reached from its own machine. */
public final class Addresses {
    private Addresses() {}

    /** Refuses a taken port now, before the slow parts of starting. */
    @CanIgnoreReturnValue
    public static InetSocketAddress free(String host, int port) throws IOException {
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            throw Refusal.invalid("host", Refusal.quote(host) + " is not a known name or address; try 127.0.0.1");
        }
        try (ServerSocket trial = new ServerSocket()) {
            trial.bind(address);
        } catch (BindException e) {
            throw new Refusal(
                    Refusal.Kind.CONFLICT,
                    Text.describe(e).contains("in use")
                            ? "port %d is already in use on %s; choose another with --port".formatted(port, host)
                            : "cannot listen on %s, port %d: %s".formatted(host, port, e.getMessage()));
        }
        return address;
    }

    static String localUrl(InetSocketAddress listening, int port) {
        InetAddress address = listening.getAddress();
        String host = address.isAnyLocalAddress() ? "127.0.0.1" : address.getHostAddress();
        return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
