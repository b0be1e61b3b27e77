package dev.tickhouse.usersql;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Splits SQL into what is quoted or a comment, and the rest. It validates nothing: that is for {@link Guard}. */
public final class SqlText {
    private SqlText() {}

    /** {@code sql} with {@code change} applied to each part outside strings, quoted names and comments. */
    public static String outsideQuotes(String sql, UnaryOperator<String> change) {
        return pieces(sql).stream()
                .map(piece -> end(piece, 0) > 0 ? piece : change.apply(piece))
                .collect(Collectors.joining());
    }

    /** {@code sql} with an underscore for each character of its strings, quoted names and comments. */
    static String withoutQuoted(String sql) {
        return pieces(sql).stream()
                .map(piece -> end(piece, 0) > 0 ? "_".repeat(piece.length()) : piece)
                .collect(Collectors.joining());
    }

    static Stream<String> quotedNames(String sql) {
        return pieces(sql).stream().filter(piece -> piece.startsWith("`") || piece.startsWith("\""));
    }

    private static List<String> pieces(String sql) {
        List<String> pieces = new ArrayList<>();
        int plainFrom = 0;
        for (int at = 0; at < sql.length(); ) {
            int end = end(sql, at);
            if (end == 0) {
                at++;
            } else {
                pieces.add(sql.substring(plainFrom, at));
                pieces.add(sql.substring(at, end));
                at = end;
                plainFrom = end;
            }
        }
        pieces.add(sql.substring(plainFrom));
        return pieces;
    }

    /** Where the quote or comment that begins at {@code at} ends; 0 if none begins there. */
    private static int end(String sql, int at) {
        if (sql.startsWith("--", at) || sql.startsWith("/*", at)) {
            String closer = sql.charAt(at) == '-' ? "\n" : "*/";
            int close = sql.indexOf(closer, at + 2);
            return close < 0 ? sql.length() : close + closer.length();
        }
        if (at == sql.length() || "'\"`".indexOf(sql.charAt(at)) < 0) {
            return 0;
        }
        int next = at + 1;
        while (next < sql.length() && sql.charAt(next) != sql.charAt(at)) {
            next += sql.charAt(next) == '\\' ? 2 : 1;
        }
        return Math.min(next + 1, sql.length());
    }
}
