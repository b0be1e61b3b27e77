package dev.tickhouse.statement;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.tickhouse.statement.StatementToken.Form;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads the value of a clause: a string, a bare value such as {@code 15m} or {@code ada/orders}, or a parameter. */
record ClauseValues(StatementScanner scanner, Map<String, String> parameters) {
    /** The signs that a bare value may hold. */
    private static final String SIGNS = ".-+/:@";

    private static final Pattern UNIT =
            Pattern.compile("(?i)[smhdw]|(second|sec|minute|min|hour|hr|day|week|month|year)s?");
    private static final Pattern INTEGER = Pattern.compile("[-+]?\\d{1,18}");

    /** {@code wanted} describes the value, for the error if there is none. */
    String text(String wanted) {
        return read(wanted).text();
    }

    /** A bare whole number, {@code true}, {@code false} or {@code NULL} as that, and anything else as text. */
    JsonNode scalar(String wanted) {
        WrittenValue value = read(wanted);
        String text = value.text();
        if (!value.bare()) {
            return TextNode.valueOf(text);
        } else if (INTEGER.matcher(text).matches()) {
            return Json.parse(String.valueOf(Long.parseLong(text)));
        }
        return text.matches("(?i)true|false|null") ? Json.parse(text.toLowerCase(Locale.ROOT)) : TextNode.valueOf(text);
    }

    /** A string that holds JSON. */
    JsonNode json(String wanted) {
        int start = scanner.peek().start();
        WrittenValue value = read(wanted);
        try {
            JsonNode json = Json.parse(value.bare() ? value.text().toLowerCase(Locale.ROOT) : value.text());
            return json.isMissingNode() ? Json.parse("null") : json;
        } catch (Refusal notJson) {
            throw scanner.mistake(start, notJson.about("this string").getMessage());
        }
    }

    private record WrittenValue(String text, boolean bare) {}

    private WrittenValue read(String wanted) {
        if (scanner.peek().is("INTERVAL") && isLength(scanner.after(scanner.peek()))) {
            scanner.take();
        }
        StatementToken first = scanner.peek();
        if (first.is("{")) {
            return parameter();
        }
        if (first.form() != Form.STRING && !isPiece(first)) {
            throw scanner.mistake("expected " + wanted);
        }
        StringBuilder text = new StringBuilder();
        boolean bare = true;
        StatementToken piece;
        do {
            piece = scanner.take();
            text.append(piece.text());
            bare &= piece.form() == Form.WORD || piece.form() == Form.SIGN;
        } while (first.form() != Form.STRING && scanner.peek().start() == piece.end() && isPiece(scanner.peek()));
        // As in 15 MINUTES, or 1 hour 30 minutes.
        while (Character.isDigit(text.isEmpty() ? ' ' : text.charAt(text.length() - 1)) && isUnit(scanner.peek())) {
            text.append(' ').append(scanner.take().text().toLowerCase(Locale.ROOT));
            if (scanner.peek().startsWithDigit()) {
                text.append(' ').append(scanner.take().text());
            }
        }
        return new WrittenValue(text.toString(), bare);
    }

    private WrittenValue parameter() {
        int start = scanner.take().start();
        String name = scanner.take().text();
        scanner.expect(":");
        String type = scanner.take().text();
        scanner.expect("}");
        String value = parameters.get(name);
        if (value == null) {
            throw scanner.mistake(start, "the parameter " + Refusal.quote(name) + " was given no value");
        }
        return new WrittenValue(StringLiterals.unescape(value, ""), type.matches("U?Int\\d+|Bool"));
    }

    private static boolean isLength(StatementToken token) {
        return token.startsWithDigit() || token.form() == Form.STRING;
    }

    private static boolean isUnit(StatementToken token) {
        return token.form() == Form.WORD && UNIT.matcher(token.text()).matches();
    }

    private static boolean isPiece(StatementToken token) {
        return token.form() == Form.WORD
                || token.form() == Form.QUOTED_NAME
                || (token.form() == Form.SIGN && SIGNS.contains(token.text()));
    }
}
