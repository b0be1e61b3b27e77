package dev.tickhouse.http;

import static java.util.Objects.requireNonNull;

import io.helidon.webserver.http.ServerResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Holds back the body that a {@link Reply} sends, so that it can be changed or left out. The status and the headers go
 * straight to the real response.
 */
final class HeldResponse implements InvocationHandler {
    private final ServerResponse real;
    private final Predicate<ServerResponse> holds;
    private @Nullable ByteArrayOutputStream body;

    private HeldResponse(ServerResponse real, Predicate<ServerResponse> holds) {
        this.real = real;
        this.holds = holds;
    }

    /** The reply's body, if {@code holds} said yes once the headers were set. Otherwise the reply has been sent. */
    static Optional<byte[]> bodyOf(Reply reply, ServerResponse real, Predicate<ServerResponse> holds)
            throws IOException {
        HeldResponse held = new HeldResponse(real, holds);
        reply.send((ServerResponse) Proxy.newProxyInstance(
                ServerResponse.class.getClassLoader(), new Class<?>[] {ServerResponse.class}, held));
        return Optional.ofNullable(held.body).map(ByteArrayOutputStream::toByteArray);
    }

    @Override
    public @Nullable Object invoke(Object proxy, java.lang.reflect.Method method, Object @Nullable [] arguments)
            throws Throwable {
        boolean sends = method.getName().equals("send")
                && arguments != null
                && arguments.length == 1
                && arguments[0] instanceof byte[];
        if ((sends || method.getName().equals("outputStream")) && holds.test(real)) {
            body = new ByteArrayOutputStream();
            if (arguments != null) {
                body.writeBytes((byte[]) arguments[0]);
            }
            return sends ? null : body;
        }
        try {
            Object result = method.invoke(real, arguments);
            return result instanceof ServerResponse ? proxy : result;
        } catch (InvocationTargetException e) {
            throw requireNonNull(e.getCause());
        }
    }
}
