package dev.tickhouse.stream;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.support.Refusal;
import java.util.regex.Pattern;

/** A stream's identity. Two owners' streams of one name are different streams. */
public record StreamKey(String owner, String name) {
    /** The built-in stream of each owner's finished runs. */
    public static final String RUNS = "runs";

    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N}_.-]{0,63}");

    /** Reads {@code NAME}, which is a stream of {@code defaultOwner}, or {@code OWNER/NAME}. */
    public static StreamKey parse(String reference, String defaultOwner) {
        int slash = reference.indexOf('/');
        return new StreamKey(
                slash <= 0 ? defaultOwner : reference.substring(0, slash),
                requireName(slash <= 0 ? reference : reference.substring(slash + 1)));
    }

    @CanIgnoreReturnValue
    public static String requireName(String name) {
        if (!NAME.matcher(name).matches()) {
            throw Refusal.invalid(
                    "stream",
                    Refusal.quote(name) + " is not a name of up to 64 letters, digits and _ . -, such as \"orders\"");
        }
        return name;
    }

    public boolean builtIn() {
        return name.equals(RUNS);
    }

    /** {@code OWNER/NAME}. */
    @Override
    public String toString() {
        return owner + "/" + name;
    }
}
