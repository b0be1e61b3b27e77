package dev.tickhouse.stream.hook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Users;
import dev.tickhouse.stream.StreamHook;
import dev.tickhouse.stream.StreamHook.Verification;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.stream.StreamRecord;
import dev.tickhouse.stream.StreamService;
import dev.tickhouse.stream.post.RowParser;
import dev.tickhouse.stream.post.RowParser.ParsedRows;
import dev.tickhouse.stream.post.StreamPoster;
import dev.tickhouse.stream.post.StreamPoster.PostReceipt;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Secrets;
import java.net.URLDecoder;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;

/** Makes hooks, and turns what is sent to them into rows. Thread-safe. */
public record HookService(StreamService streams, StreamPoster poster, InstantSource clock) {
    private static final String FORM_FIELD = "payload=";

    /** {@code secret} is the last part of the URL, and is never shown again. */
    public record IssuedHook(String secret, Verification verify) {}

    /** Makes a new URL, which ends the old one. Without {@code verify} and {@code secret}, the old one's check is kept. */
    public IssuedHook issue(Caller caller, StreamKey key, Fields fields) {
        fields.only(List.of("verify", "secret"));
        String secret = "thh_" + Secrets.generate();
        AtomicReference<Verification> verify = new AtomicReference<>(Verification.NONE);
        streams.setHook(caller, key, old -> {
            StreamHook hook = replacement(
                    old == null ? new StreamHook("", Verification.NONE, "") : old, Users.hash(secret), fields);
            verify.set(hook.verify());
            return hook;
        });
        return new IssuedHook(secret, requireNonNull(verify.get()));
    }

    /** The stream is one that has a hook. */
    public PostReceipt receive(StreamRecord stream, HookRequest request) {
        StreamHook hook = requireNonNull(stream.hook());
        Signatures.verify(hook, request, clock.instant());
        String event = request.header("X-GitHub-Event");
        ParsedRows rows =
                RowParser.parse(withoutForm(request.body()), event.isEmpty() ? Map.of() : Map.of("_event", event));
        return poster.deliver(
                stream.key(), rows, deliveryId(hook.verify(), request, rows), request.header("Idempotency-Key"));
    }

    private static StreamHook replacement(StreamHook old, String hash, Fields fields) {
        Verification verify = fields.choice("verify", old.verify());
        String given = fields.text("secret", "whsec_...", 1024);
        if (verify == Verification.NONE) {
            if (given != null) {
                throw Refusal.invalid("verify", "must be github, stripe or standard_webhooks for a hook with a secret");
            }
            return new StreamHook(hash, verify, "");
        }
        String secret = given != null ? given : verify == old.verify() ? old.signingSecret() : "";
        if (Signatures.key(verify, secret).length == 0) {
            throw Refusal.invalid("secret", "is required to verify signatures; it is what the sender signs with");
        }
        return new StreamHook(hash, verify, secret);
    }

    /** Where a signature covers an id, no other header is trusted for it. */
    private static String deliveryId(Verification verify, HookRequest request, ParsedRows rows) {
        return switch (verify) {
            case GITHUB -> request.header("X-GitHub-Delivery");
            case STRIPE ->
                rows.rows().size() == 1
                        ? Json.parse(rows.rows().getFirst()).path("id").asText("")
                        : "";
            case STANDARD_WEBHOOKS -> request.standardHeader("id");
            case NONE -> {
                if (!request.header("Stripe-Signature").isEmpty()) {
                    yield deliveryId(Verification.STRIPE, request, rows);
                }
                String github = deliveryId(Verification.GITHUB, request, rows);
                yield github.isEmpty() ? deliveryId(Verification.STANDARD_WEBHOOKS, request, rows) : github;
            }
        };
    }

    /** By default GitHub sends its JSON as the one field of a form. */
    private static byte[] withoutForm(byte[] body) {
        if (!new String(body, 0, Math.min(body.length, FORM_FIELD.length()), UTF_8).equals(FORM_FIELD)) {
            return body;
        }
        try {
            return URLDecoder.decode(
                            new String(body, UTF_8)
                                    .substring(FORM_FIELD.length())
                                    .split("&", 2)[0],
                            UTF_8)
                    .getBytes(UTF_8);
        } catch (IllegalArgumentException e) {
            throw new Refusal(Refusal.Kind.MALFORMED, "payload", "has a stray %; write it as %25");
        }
    }
}
