package dev.tickhouse.http.api;

import static java.util.Objects.requireNonNull;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.LimitKind;
import dev.tickhouse.access.OwnerLimits;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.Users;
import dev.tickhouse.chat.ChatService;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.db.stream.Cursor;
import dev.tickhouse.event.Audience;
import dev.tickhouse.event.EventFeed;
import dev.tickhouse.event.Frame;
import dev.tickhouse.event.Subscription;
import dev.tickhouse.http.Authenticator;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Threads;
import io.helidon.common.buffers.BufferData;
import io.helidon.common.buffers.DataReader;
import io.helidon.common.uri.UriQuery;
import io.helidon.http.DirectHandler;
import io.helidon.http.Headers;
import io.helidon.http.HttpPrologue;
import io.helidon.http.RequestException;
import io.helidon.http.Status;
import io.helidon.webserver.CloseConnectionException;
import io.helidon.websocket.WsCloseCodes;
import io.helidon.websocket.WsCloseException;
import io.helidon.websocket.WsListener;
import io.helidon.websocket.WsSession;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * One WebSocket client, which receives events and may chat. Messages are read on the connection's thread. Events are sent
 * on a thread of its own, so a client that stops reading blocks only itself.
 */
public final class EventSocket implements WsListener {
    private static final Logger LOG = LoggerFactory.getLogger(EventSocket.class);
    private static final Duration PING_EVERY = Duration.ofSeconds(15);

    private static final int MAX_MESSAGE = 256 * 1024;
    private static final String EXAMPLE = "{\"type\": \"message\", \"text\": \"" + ChatService.EXAMPLE + "\"}";

    private record UpgradeRequest(String tokenHash, String session, Cursor after, boolean everything, boolean hello) {}

    private final Authenticator authenticator;
    private final EventFeed feed;
    private final ChatService chat;
    private final OwnerLimits limits;
    private final StringBuilder incoming = new StringBuilder();
    private final CompletableFuture<WsSession> opened = new CompletableFuture<>();
    private @Nullable UpgradeRequest request;
    private volatile @Nullable Thread sender;

    public EventSocket(Authenticator authenticator, EventFeed feed, ChatService chat, OwnerLimits limits) {
        this.limits = limits;
        this.chat = chat;
        this.authenticator = authenticator;
        this.feed = feed;
    }

    @Override
    public Optional<Headers> onHttpUpgrade(HttpPrologue prologue, Headers headers) {
        try {
            authenticator.cors().refuseUnlisted(headers);
            UriQuery query = prologue.query();
            SocketHandshake handshake = new SocketHandshake(headers, query);
            String tokenHash = handshake.token().map(Users::hash).orElseGet(() -> authenticator.tokenHash(headers));
            Caller caller = authenticator.identify(tokenHash, Role.MEMBER);
            authenticator.admit(caller, "SOCKET", "open");
            String cursor = query.first("cursor").orElse("");
            UpgradeRequest asked = new UpgradeRequest(
                    tokenHash,
                    prologue.uriPath().path().substring("/ws/".length()),
                    cursor.isEmpty() ? feed.position() : Cursor.parse(cursor),
                    query.first("scope").orElse("").equals("all"),
                    query.first("hello").orElse("").equals("true"));
            request = asked;
            // Subscribed before the handshake is answered, so a client that sees its socket open counts as listening.
            Subscription subscription = subscribe(caller.name(), asked.after());
            if (!query.first("deltas").orElse("").equals("false")) {
                feed.watch(subscription, new Audience(caller, asked.session(), asked.everything()));
            }
            sender = Threads.start("websocket-sender", () -> serve(subscription, asked, caller.name()));
            return Optional.of(handshake.answer());
        } catch (Refusal e) {
            throw refusal(Status.create(e.kind().status()), e);
        } catch (DatabaseException e) {
            throw refusal(Status.SERVICE_UNAVAILABLE_503, e);
        }
    }

    @Override
    public void onOpen(WsSession session) {
        opened.complete(session);
        // Helidon tells no listener of a connection that ends without a close frame, but its thread ends then.
        Thread connection = Thread.currentThread();
        Threads.start("websocket-watcher", () -> {
            Threads.block(connection::join);
            stop();
        });
    }

    @Override
    public void onMessage(WsSession session, String fragment, boolean last) {
        if (incoming.length() <= MAX_MESSAGE) {
            incoming.append(fragment);
        }
        if (last) {
            String text = incoming.toString();
            incoming.setLength(0);
            incoming.trimToSize();
            try {
                take(text, requireNonNull(request));
            } catch (Refusal | DatabaseException e) {
                session.send(
                        Json.object()
                                .put("type", "error")
                                .put(
                                        "status",
                                        e instanceof Refusal refused
                                                ? refused.kind().status()
                                                : 503)
                                .put("text", e.getMessage())
                                .toString(),
                        true);
            }
        }
    }

    @Override
    public void onClose(WsSession session, int status, String reason) {
        stop();
    }

    @Override
    public void onError(WsSession session, Throwable failure) {
        log(failure);
        stop();
    }

    /** The socket counts toward its user's limit from here until {@link #serve} ends. */
    private Subscription subscribe(String user, Cursor after) {
        limits.require(user, LimitKind.OPEN_SOCKETS, 1);
        try {
            return feed.subscribe(after, this::stop);
        } catch (RuntimeException e) {
            limits.release(user, LimitKind.OPEN_SOCKETS, 1);
            throw e;
        }
    }

    private static RequestException refusal(Status status, RuntimeException cause) {
        return RequestException.builder()
                .type(DirectHandler.EventType.OTHER)
                .status(status)
                .message(cause.getMessage())
                .safeMessage(true)
                .build();
    }

    private void take(String text, UpgradeRequest asked) {
        if (text.length() > MAX_MESSAGE) {
            throw new Refusal(
                    Refusal.Kind.TOO_LARGE, "the message is longer than the limit of " + MAX_MESSAGE / 1024 + " KiB");
        }
        Fields fields = Fields.of(Json.parse(text), EXAMPLE).only(List.of("type", "text"));
        if (!fields.requiredText("type", "message").equals("message")) {
            throw Refusal.invalid("type", "must be \"message\", as in " + EXAMPLE);
        }
        Caller caller = authenticator.identify(asked.tokenHash(), Role.MEMBER);
        authenticator.admit(caller, "SOCKET", "message");
        chat.send(caller, "websocket", asked.session(), fields);
    }

    /** An interrupt closes the socket under a blocked write, which is how a slow client is dropped. */
    private void stop() {
        Thread thread = sender;
        if (thread != null) {
            thread.interrupt();
        }
    }

    /** Helidon does not report a handshake that fails, so the wait for it has a limit. */
    private void serve(Subscription subscription, UpgradeRequest asked, String user) {
        try (subscription) {
            send(opened.orTimeout(1, TimeUnit.MINUTES).join(), subscription, asked);
        } catch (CompletionException e) {
            LOG.debug("A WebSocket's handshake was not finished", e);
        } finally {
            limits.release(user, LimitKind.OPEN_SOCKETS, 1);
        }
    }

    private void send(WsSession session, Subscription subscription, UpgradeRequest asked) {
        try {
            Supplier<Audience> audience = () -> new Audience(
                    authenticator.identify(asked.tokenHash(), Role.MEMBER), asked.session(), asked.everything());
            if (asked.hello()) {
                session.send(
                        Json.object()
                                .put("type", "hello")
                                .put("cursor", asked.after().toString())
                                .toString(),
                        true);
            }
            Caller caller = audience.get().caller();
            long pingedAt = System.nanoTime();
            while (true) {
                Duration wait = authenticator.timeLeft(caller, PING_EVERY).plusMillis(1);
                for (Frame frame : subscription.next(audience, wait)) {
                    session.send(frame.json(), true);
                }
                if (System.nanoTime() - pingedAt >= PING_EVERY.toNanos() / 2) {
                    session.ping(BufferData.empty());
                    pingedAt = System.nanoTime();
                }
            }
        } catch (Refusal e) {
            boolean expired = e.getMessage().equals(Authenticator.EXPIRED);
            close(
                    session,
                    WsCloseCodes.VIOLATED_POLICY,
                    expired ? Authenticator.EXPIRED : "the token no longer allows this");
        } catch (InterruptedException | RuntimeException | Error e) {
            log(e);
            close(session, WsCloseCodes.TRY_AGAIN_LATER, "reconnect with your last cursor");
        }
    }

    /** A client that has gone, a stop and a database outage are normal ends. Anything else is the server's fault. */
    private static void log(Throwable failure) {
        boolean normal = Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .anyMatch(cause -> cause instanceof IOException
                        || cause instanceof InterruptedException
                        || cause instanceof CancellationException
                        || cause instanceof DatabaseException
                        || cause instanceof CloseConnectionException
                        || cause instanceof WsCloseException
                        || cause instanceof DataReader.InsufficientDataAvailableException);
        LOG.atLevel(normal ? Level.DEBUG : Level.ERROR).setCause(failure).log("A WebSocket ended with a failure");
    }

    private static void close(WsSession session, int code, String reason) {
        try {
            session.close(code, reason);
        } catch (RuntimeException e) {
            LOG.debug("The client had gone", e);
        }
    }
}
