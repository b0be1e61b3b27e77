package dev.tickhouse.condition;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.support.Refusal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Splits a condition into words, numbers, quoted texts and signs, one at a time. */
final class ConditionTokens {
    enum TokenKind {
        WORD,
        NUMBER,
        QUOTED,
        BACKQUOTED,
        SIGN,
        END
    }

    record ConditionToken(TokenKind kind, String text, int at) {}

    private static final Pattern PLAIN = Pattern.compile(
            "(?<word>[\\p{L}_$][\\p{L}\\p{M}\\p{N}_$]*)|(?<number>\\d+(\\.\\d+)?([eE][+-]?\\d+)?)|<=|>=|<>|!=|==|&&|\\|\\||--|/\\*|\\X");

    private final String text;
    private final Matcher plain;
    private int offset;
    private ConditionToken next;

    ConditionTokens(String text) {
        this.text = text;
        this.plain = PLAIN.matcher(text);
        this.next = read();
    }

    static Refusal refuse(int at, String cause) {
        return Refusal.invalid("where", cause + " (at character " + (at + 1) + ")");
    }

    ConditionToken peek() {
        return next;
    }

    @CanIgnoreReturnValue
    ConditionToken take() {
        ConditionToken taken = next;
        next = read();
        return taken;
    }

    /** Takes the next token if it is one of these signs or words, in any letter case. */
    boolean accept(String... spellings) {
        boolean found = sees(spellings);
        if (found) {
            take();
        }
        return found;
    }

    boolean sees(String... spellings) {
        return (next.kind() == TokenKind.WORD || next.kind() == TokenKind.SIGN)
                && Stream.of(spellings).anyMatch(next.text()::equalsIgnoreCase);
    }

    void expect(String spelling) {
        if (!accept(spelling)) {
            throw unexpected(spelling);
        }
    }

    Refusal unexpected(String wanted) {
        if (sees("select", "with", "from", "union", "exists")) {
            return refuse(
                    next.at(),
                    "a subquery or a table is not allowed; write one expression over the row, such as data.total > 100");
        }
        String found = next.kind() == TokenKind.END ? "the end" : Refusal.quote(next.text());
        return refuse(next.at(), "expected " + wanted + ", but found " + found);
    }

    private ConditionToken read() {
        while (offset < text.length()
                && (Character.isWhitespace(text.charAt(offset)) || Character.isSpaceChar(text.charAt(offset)))) {
            offset++;
        }
        int at = offset;
        if (at == text.length()) {
            return new ConditionToken(TokenKind.END, "", at);
        }
        char first = text.charAt(at);
        if (first == '\'' || first == '"' || first == '`') {
            return new ConditionToken(first == '`' ? TokenKind.BACKQUOTED : TokenKind.QUOTED, quoted(first), at);
        }
        if (!plain.region(at, text.length()).lookingAt()) {
            throw refuse(at, "this character has no meaning here");
        }
        offset = plain.end();
        TokenKind kind = plain.group("word") != null
                ? TokenKind.WORD
                : plain.group("number") != null ? TokenKind.NUMBER : TokenKind.SIGN;
        return new ConditionToken(kind, plain.group(), at);
    }

    /** As in ClickHouse, a quote is doubled or follows a backslash, and a backslash before % or _ stays for LIKE. */
    private String quoted(char quote) {
        int start = offset++;
        StringBuilder value = new StringBuilder();
        while (offset < text.length()) {
            char c = text.charAt(offset++);
            boolean more = offset < text.length();
            if (c == '\\' && more) {
                char escaped = text.charAt(offset++);
                switch (escaped) {
                    case 'n' -> value.append('\n');
                    case 'r' -> value.append('\r');
                    case 't' -> value.append('\t');
                    case '\\', '\'', '"', '`' -> value.append(escaped);
                    default -> value.append(c).append(escaped);
                }
            } else if (c != quote) {
                value.append(c);
            } else if (more && text.charAt(offset) == quote) {
                value.append(text.charAt(offset++));
            } else {
                return value.toString();
            }
        }
        throw refuse(start, "the quote " + quote + " is never closed");
    }
}
