package dev.tickhouse.stream.post;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Reads the rows of a post: any sequence of objects and arrays of objects, which covers JSON and NDJSON. Each row
 * becomes one compact line, with its numbers as they were sent.
 *
 * <p>ClickHouse reads no field of a row that has an integer past 64 bits, a number past a double's range, or half of a
 * surrogate pair. So such an integer gets {@code .0}, such a number becomes a string, and such a half becomes U+FFFD.
 */
public final class RowParser {
    public static final int MAX_ROW_BYTES = 128 << 10;
    public static final int MAX_ROWS = 100_000;
    private static final String EXAMPLE = "{\"total\": 120}";

    private final JsonParser parser;
    private final List<String> rows = new ArrayList<>();
    private final StringBuilder row = new StringBuilder();
    private long bytes;

    /** The line on which the current row begins; 0 between rows. */
    private int line;

    /** {@code bytes} is the rows' size in UTF-8. */
    public record ParsedRows(List<String> rows, long bytes) {}

    private RowParser(JsonParser parser) {
        this.parser = parser;
    }

    public static ParsedRows parse(byte[] body) {
        return parse(body, Map.of());
    }

    /** Each row begins with the fields {@code added}, in place of any of its own with those names. */
    public static ParsedRows parse(byte[] body, Map<String, String> added) {
        try (JsonParser parser = Json.MAPPER.createParser(body)) {
            return new RowParser(parser).readAll(added);
        } catch (IOException e) {
            throw new Refusal(Refusal.Kind.MALFORMED, "body", "not valid JSON text: " + Text.describe(e));
        }
    }

    private ParsedRows readAll(Map<String, String> added) throws IOException {
        try {
            if (parser.nextToken() == null) {
                throw new Refusal(
                        Refusal.Kind.MALFORMED,
                        "body",
                        "is empty; send an object such as " + EXAMPLE + ", an array of objects, or one on each line");
            }
            do {
                if (parser.currentToken() == JsonToken.START_ARRAY) {
                    while (parser.nextToken() != JsonToken.END_ARRAY) {
                        readRow(added);
                    }
                } else {
                    readRow(added);
                }
            } while (parser.nextToken() != null);
            return new ParsedRows(rows, bytes);
        } catch (StreamConstraintsException e) {
            throw refusal(
                    Refusal.Kind.MALFORMED,
                    "nests deeper than " + Json.MAX_DEPTH + " levels, or has an overlong key or number");
        } catch (JsonProcessingException e) {
            throw malformed(e);
        }
    }

    private void readRow(Map<String, String> added) throws IOException {
        line = parser.currentTokenLocation().getLineNr();
        if (parser.currentToken() != JsonToken.START_OBJECT) {
            throw refusal(Refusal.Kind.INVALID, "is not a JSON object, such as " + EXAMPLE);
        }
        if (rows.size() == MAX_ROWS) {
            throw refusal(Refusal.Kind.TOO_LARGE, "is past the limit of " + MAX_ROWS + " rows in a post");
        }
        row.setLength(0);
        copyObject(added);
        String text = row.toString();
        int size = text.getBytes(UTF_8).length;
        requireSize(size);
        rows.add(text);
        bytes += size;
        line = 0;
    }

    private void copyObject(Map<String, String> added) throws IOException {
        row.append('{');
        added.forEach((name, value) -> {
            appendName(name);
            appendString(value);
        });

        while (parser.nextToken() != JsonToken.END_OBJECT) {
            String name = parser.currentName();
            parser.nextToken();
            if (added.containsKey(name)) {
                parser.skipChildren();
                continue;
            }
            if (!wholeCharacters(name).equals(name)) {
                throw refusal(Refusal.Kind.INVALID, "has a key with half of a surrogate pair");
            }
            appendName(name);
            copyValue();
        }
        row.append('}');
    }

    private void copyValue() throws IOException {
        switch (parser.currentToken()) {
            case START_OBJECT -> copyObject(Map.of());
            case START_ARRAY -> {
                row.append('[');
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    separate();
                    copyValue();
                }
                row.append(']');
            }
            case VALUE_STRING -> {
                requireSize(parser.getTextLength());
                appendString(parser.getText());
            }
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> appendNumber(parser.getText());
            default -> row.append(parser.getText());
        }
        requireSize(row.length());
    }

    private void appendNumber(String text) throws IOException {
        boolean integer = parser.currentToken() == JsonToken.VALUE_NUMBER_INT;
        if (integer && fits64Bits()) {
            row.append(text);
        } else if (Double.isInfinite(Double.parseDouble(text))) {
            appendString(text);
        } else {
            row.append(text).append(integer ? ".0" : "");
        }
    }

    private boolean fits64Bits() throws IOException {
        if (parser.getNumberType() != JsonParser.NumberType.BIG_INTEGER) {
            return true;
        }
        BigInteger value = parser.getBigIntegerValue();
        return value.signum() > 0 && value.bitLength() <= Long.SIZE;
    }

    private void appendName(String name) {
        separate();
        Json.quote(name, row);
        row.append(':');
    }

    private void appendString(String text) {
        Json.quote(wholeCharacters(text), row);
    }

    private void separate() {
        char last = row.charAt(row.length() - 1);
        if (last != '{' && last != '[') {
            row.append(',');
        }
    }

    private static String wholeCharacters(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i))) {
                int[] points = text.codePoints()
                        .map(c -> Character.getType(c) == Character.SURROGATE ? 0xFFFD : c)
                        .toArray();
                return new String(points, 0, points.length);
            }
        }
        return text;
    }

    private void requireSize(int size) {
        if (size > MAX_ROW_BYTES) {
            throw refusal(Refusal.Kind.TOO_LARGE, "is larger than the limit of " + (MAX_ROW_BYTES >> 10) + " KiB");
        }
    }

    private Refusal refusal(Refusal.Kind kind, String fault) {
        return new Refusal(
                kind,
                "body",
                "row %d, at line %d, %s; no row was stored"
                        .formatted(
                                rows.size() + 1,
                                line == 0 ? parser.currentLocation().getLineNr() : line,
                                fault));
    }

    private Refusal malformed(JsonProcessingException e) {
        JsonLocation at = Objects.requireNonNullElseGet(e.getLocation(), parser::currentLocation);
        String begun = line == 0 || line == at.getLineNr() ? "" : ", in the row that begins at line " + line;
        // The rest is advice for the parser's programmer.
        String cause = e.getOriginalMessage()
                .split(" \\((start marker|for \\w+ starting|not recognized as one)|: enable `", 2)[0];
        return new Refusal(
                Refusal.Kind.MALFORMED,
                "body",
                "not valid JSON at line %d, column %d%s: %s; no row was stored"
                        .formatted(at.getLineNr(), at.getColumnNr(), begun, Text.abbreviate(cause, 160)));
    }
}
