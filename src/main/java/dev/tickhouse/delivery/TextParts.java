package dev.tickhouse.delivery;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts long text between paragraphs, lines or words where it can, and never inside a character. */
public final class TextParts {
    private static final Pattern CHARACTER = Pattern.compile("\\X");

    private TextParts() {}

    /** At least one part, each of at most {@code limit} UTF-16 units. Together they are the text. */
    public static List<String> split(String text, int limit) {
        List<String> parts = new ArrayList<>();
        int start = 0;
        while (text.length() - start > limit) {
            int end = start + cut(text.substring(start, Math.min(text.length(), start + limit + 2)), limit);
            parts.add(text.substring(start, end));
            start = end;
        }
        parts.add(text.substring(start));
        return parts;
    }

    /** {@code window} reaches past the limit, to show whether the last character goes on. */
    private static int cut(String window, int limit) {
        for (String gap : List.of("\n\n", "\n", " ")) {
            int at = window.lastIndexOf(gap, limit - gap.length());
            if (at > limit * 3 / 4) {
                return at + gap.length();
            }
        }
        int end = 0;
        for (Matcher character = CHARACTER.matcher(window); character.find() && character.end() <= limit; ) {
            end = character.end();
        }
        // One letter under thousands of accents has to be cut somewhere.
        return end > 0 ? end : Character.isLowSurrogate(window.charAt(limit)) ? limit - 1 : limit;
    }
}
