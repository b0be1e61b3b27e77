package dev.tickhouse.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.access.Users;
import java.security.GeneralSecurityException;
import java.util.Base64;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * The keys that sign webhooks. The setting's is the first operator's. Each other user's derives from it, so that nobody
 * who can verify their own webhooks can forge someone else's.
 */
public final class WebhookKeys {
    private static final String PREFIX = "whsec_";
    private static final String HMAC = "HmacSHA256";

    /** Copied for each use, which is cheaper than asking the providers again. */
    private final Mac prototype;

    private final byte[] root;

    WebhookKeys(String secret) {
        root = secret.matches(PREFIX + "([A-Za-z0-9+/]{4})+([A-Za-z0-9+/]{2}(==)?|[A-Za-z0-9+/]{3}=?)?")
                ? Base64.getDecoder().decode(secret.substring(PREFIX.length()))
                : new byte[0];
        if (root.length < 24 || root.length > 64) {
            throw new IllegalArgumentException(
                    "must be whsec_ and 24 to 64 random bytes in base64; make one with: echo whsec_$(openssl rand -base64 32)");
        }
        try {
            prototype = Mac.getInstance(HMAC);
            prototype.init(new SecretKeySpec(root, HMAC));
        } catch (GeneralSecurityException e) {
            throw new AssertionError("every JDK has " + HMAC, e);
        }
    }

    public static boolean usesSetting(String owner) {
        return owner.isEmpty() || owner.equals(Users.OPERATOR);
    }

    public String secretOf(String owner) {
        return PREFIX + Base64.getEncoder().encodeToString(keyOf(owner));
    }

    /** {@code nonce} is stored with the org's webhook, so that another nonce gives another secret. */
    public String secretOfOrg(String org, String nonce) {
        return PREFIX + Base64.getEncoder().encodeToString(hmac(root, "org:" + org + ":" + nonce));
    }

    /** The value of {@code webhook-signature}, with a secret that this class gave. */
    public String sign(String secret, String id, long timestamp, String body) {
        byte[] key = Base64.getDecoder().decode(secret.substring(PREFIX.length()));
        return "v1," + Base64.getEncoder().encodeToString(hmac(key, id + "." + timestamp + "." + body));
    }

    private byte[] keyOf(String owner) {
        return usesSetting(owner) ? root : hmac(root, "user:" + owner);
    }

    private byte[] hmac(byte[] key, String text) {
        try {
            Mac mac = (Mac) prototype.clone();
            mac.init(new SecretKeySpec(key, HMAC));
            return mac.doFinal(text.getBytes(UTF_8));
        } catch (GeneralSecurityException | CloneNotSupportedException e) {
            throw new AssertionError("the JDK's " + HMAC + " takes any key and can be copied", e);
        }
    }
}
