package dev.tickhouse.stream.post;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tickhouse.support.Refusal;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RowParserTest {
    private static List<String> rows(String body) {
        return RowParser.parse(body.getBytes(UTF_8)).rows();
    }

    private static void assertRefused(String body, Refusal.Kind kind, String... texts) {
        assertThatThrownBy(() -> rows(body))
                .hasMessageContainingAll(texts)
                .isInstanceOfSatisfying(
                        Refusal.class, refusal -> assertThat(refusal.kind()).isEqualTo(kind));
    }

    @Test
    void arraysLinesAndPrettyObjectsGiveTheSameRows() {
        for (String body : List.of(
                "[{\"a\": 1}, {\"b\": [true, null, {}]}]",
                "\uFEFF{\"a\": 1}\r\n\r\n{\"b\": [true, null, {}]}\r\n",
                "{\n  \"a\": 1\n}\n{\n  \"b\": [\n true, null, {}]\n}")) {
            assertThat(rows(body)).containsExactly("{\"a\":1}", "{\"b\":[true,null,{}]}");
        }
        assertThat(RowParser.parse("{\"a\": \"é\"}".getBytes(StandardCharsets.UTF_16))
                        .rows())
                .containsExactly("{\"a\":\"é\"}");
        assertThat(rows("[]")).isEmpty();
    }

    @Test
    void numbersStayAsSentAndTextStaysOnOneLine() {
        String row =
                "{\"n\":[1.10,1E+2,-0.0,9007199254740993,0.1234567890123456789012345],\"text\":\"a\\nb\\\"\\u0000😀\"}";
        assertThat(rows(row)).containsExactly(row);
    }

    @Test
    void anAddedFieldReplacesTheRowsOwnAtTheTopOnly() {
        assertThat(RowParser.parse(
                                "{\"_event\": {\"a\": 1}, \"b\": {\"_event\": 2}}".getBytes(UTF_8),
                                Map.of("_event", "push"))
                        .rows())
                .containsExactly("{\"_event\":\"push\",\"b\":{\"_event\":2}}");
    }

    @Test
    void aRefusalNamesTheLine() {
        assertRefused(" \n", Refusal.Kind.MALFORMED, "is empty");
        assertRefused("{}\n\n{\"a\": oops}", Refusal.Kind.MALFORMED, "line 3");
        assertRefused("{}\n{\"a\": 1\n{}", Refusal.Kind.MALFORMED, "begins at line 2");
        assertRefused("[{},\n{}", Refusal.Kind.MALFORMED, "line 2");
        assertRefused("{}\n{\"a\": 1, \"a\": 2}", Refusal.Kind.MALFORMED, "line 2", "Duplicate");
        assertRefused("{}\n{\"\\ud800\": 1}", Refusal.Kind.MALFORMED, "line 2", "surrogate");
        assertRefused("[{},\n7]", Refusal.Kind.INVALID, "row 2, at line 2", "not a JSON object");
        assertRefused("{}\n{\"a\":" + "[".repeat(100_000), Refusal.Kind.MALFORMED, "line 2", "64 levels");
    }

    @Test
    void theLimitsCountBytesAndRows() {
        String text = "é".repeat((RowParser.MAX_ROW_BYTES - 8) / 2);
        assertThat(rows("{ \"a\": \"" + text + "\" }")).hasSize(1);
        assertRefused("{}\n{\"a\":\"x" + text + "\"}", Refusal.Kind.TOO_LARGE, "line 2", "128 KiB");
        assertThat(rows("{}".repeat(RowParser.MAX_ROWS))).hasSize(RowParser.MAX_ROWS);
        assertRefused("{}".repeat(RowParser.MAX_ROWS + 1), Refusal.Kind.TOO_LARGE, "100000 rows");
    }
}
