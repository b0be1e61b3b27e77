package dev.tickhouse.stream;

import dev.tickhouse.support.Text;

/**
 * A stream's secret URL.
 *
 * @param hash the SHA-256 of the secret in the URL
 * @param signingSecret what the sender signs with; empty if no signature is checked
 */
public record StreamHook(String hash, Verification verify, String signingSecret) {
    /** Whose kind of signature a delivery must have. The names are stored. */
    public enum Verification {
        NONE,
        GITHUB,
        STRIPE,
        STANDARD_WEBHOOKS
    }

    @Override
    public String toString() {
        return "StreamHook[" + Text.wire(verify) + "]";
    }
}
