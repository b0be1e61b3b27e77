package dev.tickhouse.statement;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.support.ControlCharacters;
import java.io.ByteArrayOutputStream;
import java.util.HexFormat;

/** Text as it stands between quotes, with ClickHouse's escapes, which its drivers also use for a bound value. */
final class StringLiterals {
    private static final String LETTERS = "abefnrtv0";
    private static final String CONTROLS = "\007\b\033\f\n\r\t\013\0";

    private StringLiterals() {}

    /** {@code text} between two of {@code mark}. It can be shown on a terminal and copied from there. */
    static String quote(String text, char mark) {
        StringBuilder quoted = new StringBuilder().append(mark);
        text.codePoints().mapToObj(Character::toString).forEach(character -> {
            if (ControlCharacters.occurIn(character)) {
                quoted.append(HexFormat.of().withPrefix("\\x").formatHex(character.getBytes(UTF_8)));
            } else {
                quoted.repeat(character, character.charAt(0) == mark || character.equals("\\") ? 2 : 1);
            }
        });
        return quoted.append(mark).toString();
    }

    /** A backslash that escapes nothing stays, as in {@code \d}. {@code mark} stands twice for once, unless it is empty. */
    static String unescape(String escaped, String mark) {
        StringBuilder text = new StringBuilder();
        for (int at = 0; at < escaped.length(); ) {
            char c = escaped.charAt(at);
            if (isByte(escaped, at)) {
                ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                for (; isByte(escaped, at); at += 4) {
                    bytes.write(HexFormat.fromHexDigits(escaped, at + 2, at + 4));
                }
                text.append(bytes.toString(UTF_8));
            } else if (c == '\\' && at + 1 < escaped.length()) {
                char next = escaped.charAt(at + 1);
                int control = LETTERS.indexOf(next);
                if (control < 0 && next >= ' ' && "\\'\"`/=".indexOf(next) < 0) {
                    text.append(c);
                }
                text.append(control < 0 ? next : CONTROLS.charAt(control));
                at += 2;
            } else {
                text.append(c);
                at += mark.indexOf(c) < 0 ? 1 : 2;
            }
        }
        return text.toString();
    }

    private static boolean isByte(String text, int at) {
        return text.startsWith("\\x", at)
                && at + 4 <= text.length()
                && HexFormat.isHexDigit(text.charAt(at + 2))
                && HexFormat.isHexDigit(text.charAt(at + 3));
    }
}
