package dev.tickhouse.task;

import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The rule that turns a name as typed into the stored one. */
public final class TaskNames {
    public static final int MAX_LENGTH = 128;

    private static final String PREFIX = "user_";

    /** Marks belong to the word they follow: without them, different words of Indic scripts would be one. */
    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{N}\\p{M}]*");

    private static final Pattern VARIATION_SELECTORS = Pattern.compile("[\\uFE00-\\uFE0F]");

    private TaskNames() {}

    /** Refuses a name that is too long or has nothing to make a name of. */
    static String require(String typed) {
        String name = stored(typed);
        int extra = name.equals(typed) ? PREFIX.length() : 0;
        if (typed.codePointCount(0, typed.length()) > MAX_LENGTH + extra) {
            throw Refusal.invalid(
                    "name", "is longer than " + MAX_LENGTH + " characters; a short one is \"Weather Report\"");
        }
        if (name.equals(PREFIX)) {
            throw Refusal.invalid("name", "needs a letter or a digit, for example \"Weather Report\"");
        }
        return name;
    }

    static String stored(String typed) {
        String plain = VARIATION_SELECTORS
                .matcher(Text.abbreviate(typed, 4 * MAX_LENGTH))
                .replaceAll("");
        String words = WORD.matcher(Normalizer.normalize(plain.toLowerCase(Locale.ROOT), Normalizer.Form.NFC))
                .results()
                .map(word -> word.group())
                .collect(Collectors.joining("_"));
        return words.startsWith(PREFIX) ? words : PREFIX + words;
    }
}
