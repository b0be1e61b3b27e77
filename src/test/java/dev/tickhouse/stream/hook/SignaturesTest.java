package dev.tickhouse.stream.hook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tickhouse.stream.StreamHook;
import dev.tickhouse.stream.StreamHook.Verification;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The values for GitHub and Standard Webhooks are their published examples. That for Stripe is from openssl. */
class SignaturesTest {
    private static final Instant SIGNED = Instant.ofEpochSecond(1_614_265_330);

    private static void assertAcceptsOnly(Verification kind, String secret, String body, Map<String, String> headers) {
        StreamHook hook = new StreamHook("", kind, secret);
        HookRequest request = new HookRequest(name -> headers.getOrDefault(name, ""), body.getBytes(UTF_8));
        Signatures.verify(hook, request, SIGNED.plusSeconds(300));

        assertThatThrownBy(() -> Signatures.verify(
                        hook, new HookRequest(request.headers(), (body + " ").getBytes(UTF_8)), SIGNED))
                .hasMessageContaining("does not match");
        assertThatThrownBy(() -> Signatures.verify(hook, new HookRequest(_ -> "", request.body()), SIGNED))
                .hasMessageContaining("is missing");
        if (kind != Verification.GITHUB) {
            for (int seconds : List.of(-301, 301)) {
                assertThatThrownBy(() -> Signatures.verify(hook, request, SIGNED.plusSeconds(seconds)))
                        .hasMessageContaining("5 minutes");
            }
        }
    }

    @Test
    void github() {
        assertAcceptsOnly(
                Verification.GITHUB,
                "It's a Secret to Everybody",
                "Hello, World!",
                Map.of(
                        "X-Hub-Signature-256",
                        "sha256=757107ea0eb2509fc211221cce984b8a37570b6d7586c22c46f4379c8b043e17"));
    }

    @Test
    void stripeWithSeveralSignatures() {
        assertAcceptsOnly(
                Verification.STRIPE,
                "whsec_test",
                "{}",
                Map.of(
                        "Stripe-Signature",
                        "t=1614265330,v1=00,v1=5790023bd77209313f2e32e36caf5921bdd2fac398095f83dc2d2ecd5f696f50,v0=00"));
    }

    @Test
    void standardWebhooksWithSeveralSignaturesUnderEitherName() {
        for (String prefix : List.of("webhook-", "svix-")) {
            assertAcceptsOnly(
                    Verification.STANDARD_WEBHOOKS,
                    "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw",
                    "{\"test\": 2432232314}",
                    Map.of(
                            prefix + "id",
                            "msg_p5jXN8AQM9LWM0D4loKWxJek",
                            prefix + "timestamp",
                            "1614265330",
                            prefix + "signature",
                            "v1,AAAA v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="));
        }
    }
}
