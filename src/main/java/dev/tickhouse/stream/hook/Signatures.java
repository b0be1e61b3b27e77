package dev.tickhouse.stream.hook;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.stream.StreamHook;
import dev.tickhouse.stream.StreamHook.Verification;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Secrets;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Checks a sender's signature. Each kind is an HMAC-SHA256, and is compared in constant time. */
final class Signatures {
    /** How far a signed time may be from the server's, either way. */
    static final Duration TOLERANCE = Duration.ofMinutes(5);

    private static final String HMAC = "HmacSHA256";

    private Signatures() {}

    static void verify(StreamHook hook, HookRequest request, Instant now) {
        switch (hook.verify()) {
            case NONE -> {}
            case GITHUB -> {
                String name = "X-Hub-Signature-256";
                requireOneOf(
                        name,
                        List.of(required(name, request.header(name))),
                        "sha256=" + HexFormat.of().formatHex(sign(hook, "", request)));
            }
            case STRIPE -> {
                String name = "Stripe-Signature";
                List<String> parts = Stream.of(
                                required(name, request.header(name)).split(",", -1))
                        .map(String::strip)
                        .toList();
                String time = parts.stream()
                        .filter(part -> part.startsWith("t="))
                        .map(part -> part.substring(2))
                        .findFirst()
                        .orElse("");
                requireOneOf(name, parts, "v1=" + HexFormat.of().formatHex(sign(hook, time + ".", request)));
                requireRecent(name, time, now);
            }
            case STANDARD_WEBHOOKS -> {
                String id = required("webhook-id", request.standardHeader("id"));
                String time = required("webhook-timestamp", request.standardHeader("timestamp"));
                String signatures = required("webhook-signature", request.standardHeader("signature"));
                requireOneOf(
                        "webhook-signature",
                        List.of(signatures.split(" ", -1)),
                        "v1," + Base64.getEncoder().encodeToString(sign(hook, id + "." + time + ".", request)));
                requireRecent("webhook-timestamp", time, now);
            }
        }
    }

    /** The key in a secret. Stripe's also begins with {@code whsec_}, but is used as it is. */
    static byte[] key(Verification verify, String secret) {
        if (verify != Verification.STANDARD_WEBHOOKS) {
            return secret.getBytes(UTF_8);
        }
        try {
            return Base64.getDecoder().decode(secret.replaceFirst("^whsec_", ""));
        } catch (IllegalArgumentException e) {
            throw Refusal.invalid("secret", "must be whsec_ and then base64, as the sender shows it");
        }
    }

    private static byte[] sign(StreamHook hook, String prefix, HookRequest request) {
        try {
            Mac mac = Mac.getInstance(HMAC);
            mac.init(new SecretKeySpec(key(hook.verify(), hook.signingSecret()), HMAC));
            mac.update(prefix.getBytes(UTF_8));
            return mac.doFinal(request.body());
        } catch (GeneralSecurityException e) {
            throw new AssertionError("every JDK has " + HMAC, e);
        }
    }

    private static String required(String header, String value) {
        if (value.isEmpty()) {
            throw refusal(
                    header,
                    "is missing, and this hook takes only signed deliveries; give the sender the signing secret");
        }
        return value;
    }

    private static void requireOneOf(String header, List<String> given, String expected) {
        if (given.stream().noneMatch(signature -> Secrets.same(expected, signature))) {
            throw refusal(
                    header, "does not match the body; check that the sender and the hook have the same signing secret");
        }
    }

    private static void requireRecent(String header, String seconds, Instant now) {
        if (!seconds.matches("\\d{1,12}")
                || Math.abs(now.getEpochSecond() - Long.parseLong(seconds)) > TOLERANCE.toSeconds()) {
            throw refusal(header, "its time is not within " + TOLERANCE.toMinutes() + " minutes of the server's");
        }
    }

    private static Refusal refusal(String header, String detail) {
        return new Refusal(Refusal.Kind.UNAUTHENTICATED, header, detail);
    }
}
