package dev.tickhouse.stream.hook;

import java.util.function.UnaryOperator;

/**
 * What a sender posted to a hook.
 *
 * @param headers gives a header's value, or the empty string
 * @param body as it was signed
 */
@SuppressWarnings("ArrayRecordComponent") // The body can be large, and requests are never compared.
public record HookRequest(UnaryOperator<String> headers, byte[] body) {
    String header(String name) {
        return headers.apply(name);
    }

    /** Svix sends the headers of Standard Webhooks under its own name. */
    String standardHeader(String suffix) {
        String value = header("webhook-" + suffix);
        return value.isEmpty() ? header("svix-" + suffix) : value;
    }
}
