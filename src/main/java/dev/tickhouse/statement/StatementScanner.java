package dev.tickhouse.statement;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.statement.StatementToken.Form;
import dev.tickhouse.support.Refusal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a statement's tokens in order. Strings, quoted names and comments are written as in ClickHouse. */
final class StatementScanner {
    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}\\p{M}_]*+");
    private static final Pattern HEREDOC = Pattern.compile("\\$\\w*+\\$");

    private final String sql;
    private StatementToken current;

    StatementScanner(String sql) {
        this.sql = sql;
        this.current = scan(0);
    }

    StatementToken peek() {
        return current;
    }

    /** The token after {@code token}, which need not be the current one. */
    StatementToken after(StatementToken token) {
        return scan(token.end());
    }

    @CanIgnoreReturnValue
    StatementToken take() {
        StatementToken taken = current;
        current = after(taken);
        return taken;
    }

    /** Takes {@code words}, which are separated by spaces, if all of them come next. */
    @CanIgnoreReturnValue
    boolean skip(String words) {
        StatementToken token = current;
        for (String word : words.split(" ", -1)) {
            if (!token.is(word)) {
                return false;
            }
            token = after(token);
        }
        current = token;
        return true;
    }

    void expect(String words) {
        if (!skip(words)) {
            throw mistake("expected " + words);
        }
    }

    String source(int start, int end) {
        return sql.substring(start, end);
    }

    /** A syntax error at the current token. */
    Refusal mistake(String detail) {
        return mistake(current.start(), detail);
    }

    Refusal mistake(int offset, String detail) {
        return new StatementPlace(sql, offset).refusal(Refusal.Kind.MALFORMED, detail);
    }

    private StatementToken scan(int from) {
        int start = skipBlank(from);
        if (start == sql.length()) {
            return new StatementToken(Form.END, "", start, start);
        }
        char first = sql.charAt(start);
        if (first == '\'' || first == '"' || first == '`') {
            return quoted(start, first);
        }
        Matcher word = WORD.matcher(sql).region(start, sql.length());
        if (word.lookingAt()) {
            return new StatementToken(Form.WORD, word.group(), start, word.end());
        }
        Matcher heredoc = HEREDOC.matcher(sql).region(start, sql.length());
        if (heredoc.lookingAt()) {
            int close = sql.indexOf(heredoc.group(), heredoc.end());
            if (close < 0) {
                throw mistake(start, "this string is never closed");
            }
            return new StatementToken(
                    Form.STRING,
                    sql.substring(heredoc.end(), close),
                    start,
                    close + heredoc.group().length());
        }
        int end = sql.offsetByCodePoints(start, 1);
        return new StatementToken(Form.SIGN, sql.substring(start, end), start, end);
    }

    private StatementToken quoted(int start, char mark) {
        for (int at = start + 1; at < sql.length(); at++) {
            char c = sql.charAt(at);
            if (c == '\\' || (c == mark && at + 1 < sql.length() && sql.charAt(at + 1) == mark)) {
                at++;
            } else if (c == mark) {
                String text = StringLiterals.unescape(sql.substring(start + 1, at), String.valueOf(mark));
                return new StatementToken(mark == '\'' ? Form.STRING : Form.QUOTED_NAME, text, start, at + 1);
            }
        }
        throw mistake(start, "this quote is never closed; write a quote inside it twice, as in 'It''s time'");
    }

    private int skipBlank(int from) {
        int at = from;
        while (at < sql.length()) {
            char c = sql.charAt(at);
            if (Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\uFEFF') {
                at++;
            } else if (sql.startsWith("--", at) || sql.startsWith("# ", at) || sql.startsWith("#!", at)) {
                int lineEnd = sql.indexOf('\n', at);
                at = lineEnd < 0 ? sql.length() : lineEnd;
            } else if (sql.startsWith("/*", at)) {
                at = commentEnd(at);
            } else {
                break;
            }
        }
        return at;
    }

    /** Comments nest. */
    private int commentEnd(int start) {
        int depth = 0;
        for (int at = start; at < sql.length(); at++) {
            if (sql.startsWith("/*", at) || sql.startsWith("*/", at)) {
                depth += sql.charAt(at++) == '/' ? 1 : -1;
                if (depth == 0) {
                    return at + 1;
                }
            }
        }
        throw mistake(start, "this comment is never closed");
    }
}
