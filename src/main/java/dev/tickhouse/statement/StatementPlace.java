package dev.tickhouse.statement;

import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;

/** A place in a statement, which an error names by its line, its column and the text there. */
record StatementPlace(String sql, int offset) {
    private static final int SHOWN = 40;

    Refusal refusal(Refusal.Kind kind, String detail) {
        return new Refusal(kind, "query", describe() + ": " + detail);
    }

    private String describe() {
        // The end of a statement is just after its last character that shows.
        int at = Math.min(offset, sql.stripTrailing().length());
        long line = 1 + sql.chars().limit(at).filter(c -> c == '\n').count();
        int column = 1 + sql.codePointCount(sql.lastIndexOf('\n', at - 1) + 1, at);
        String there = Text.abbreviate(sql.substring(at), SHOWN)
                .lines()
                .findFirst()
                .orElse("")
                .strip();
        return "line " + line + ", column " + column + ", at " + (there.isEmpty() ? "the end" : '"' + there + '"');
    }
}
