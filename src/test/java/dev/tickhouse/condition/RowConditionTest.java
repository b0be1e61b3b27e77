package dev.tickhouse.condition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tickhouse.stream.StreamSource;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.testing.TestServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Conditions on the real engine, against rows that hold all kinds of things. */
@Tag("slow")
class RowConditionTest {
    private static final List<String> ROWS = List.of(
            "{\"total\":150,\"status\":\"paid\",\"tags\":[\"vip\",\"eu\"],\"user\":{\"name\":\"Åsa\"},\"rush\":true,\"cap\":200}",
            "{\"total\":19.99,\"status\":\"open\",\"tags\":[],\"id\":1234567890123456789,\"rush\":false,\"cap\":10}",
            "{\"total\":\"150.10\",\"status\":\"It's 100% done\",\"tags\":[1,2],\"id\":1234567890123456788,\"unit price\":3}",
            "{\"total\":\"n/a\",\"status\":null,\"tags\":\"vip\",\"user\":\"x\",\"zip\":12345}",
            "{\"total\":true,\"status\":7,\"tags\":{\"vip\":1},\"at\":\"2027-01-02T10:00:00Z\"}",
            "{\"total\":[200],\"items\":[{\"sku\":\"a\"},{\"sku\":\"b\"}]}",
            "{\"total\":\"inf\"}",
            "{}");

    private static String matches(String where) {
        String rows = IntStream.range(0, ROWS.size())
                .mapToObj(i -> "(%d, %s)".formatted(i, ConditionWriter.literal(ROWS.get(i))))
                .collect(Collectors.joining(", "));
        StreamSource all = new StreamSource(
                "SELECT materialize(r.1) AS position, 0 AS received_at, materialize(r.2) AS data FROM (SELECT arrayJoin([%s]) AS r)"
                        .formatted(rows),
                Map.of());
        return TestServer.shared().sql(RowCondition.parse(where).select(all).sql()).stream()
                .map(row -> row.path("position").asText())
                .collect(Collectors.joining());
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " -> ", quoteCharacter = '~', textBlock = """
            data.total > 100 -> 02
            NOT data.total > 100 -> 1
            data.total != 150 -> 12
            data.total = 19.99 OR data.total = 150.1 -> 12
            100 < data.total && data.status == "paid" -> 0
            data.total BETWEEN 19 AND 150 -> 01
            data.total * 2 - 1 > 299 -> 2
            data.total / 0 > 1 or data.total % 0 = 0 -> ~~
            data.total % 100 = 50 AND -data.total < -1 -> 0
            round(data.total) = 20 -> 1
            toInt64(data.total) = 150 -> 02
            data.total > data.cap -> 1
            data.status = 'It''s 100% done' -> 2
            data.status IN ('paid', 'open') -> 01
            data.status NOT IN ('paid') -> 124
            data.total IN (150, 19.99) -> 01
            data.id = 1234567890123456789 -> 1
            data.id IN (1234567890123456788, 5) -> 2
            data.zip = '12345' -> 3
            data.zip > '1' -> ~~
            data.at >= '2027-01-01' -> 4
            data.status LIKE 'p%' OR data.status LIKE '%done' -> 02
            data.status LIKE '%0\\%%' -> 2
            data.status ILIKE 'O_EN' -> 1
            data.user.name ILIKE '%åS%' -> 0
            upper(data.user.name) = 'ÅSA' AND length(data.user.name) = 3 -> 0
            has(data.tags, 'vip') -> 0
            NOT has(data.tags, 'vip') -> 12
            2 IN data.tags -> 2
            data.tags CONTAINS 'vip' -> 03
            empty(data.tags) -> 1
            data.items[1].sku = 'a' AND data.items[-1]['sku'] = 'b' -> 5
            data.`unit price` = 3 -> 2
            data.rush -> 0
            data.rush = false -> 1
            data.status IS NULL -> 3567
            ifNull(data.cap, 0) < 100 -> 1234567
            ifNull(data.nope, data.total) > data.cap -> 1
            ifNull(data.nope, data.status) IS NULL -> 3567
            JSONExtractFloat(data, 'total') > 100 AND JSONHas(data, 'user', 'name') -> 0
            data LIKE '%sku%' -> 5
            data['a'') OR 1 --'] = '{x:String} \\\\' -> ~~
            ~ ~ -> 01234567
            """)
    void aRowMatchesOnlyIfItsFieldsCanBeCompared(String where, String rows) {
        assertThat(matches(where)).isEqualTo(rows);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " -> ", quoteCharacter = '~', textBlock = """
            data.total > (SELECT count() FROM tasks) -> a subquery or a table is not allowed
            data.id IN (SELECT id FROM tasks) -> a subquery or a table is not allowed
            data.id IN tasks -> a table is not allowed
            dictGet('d', 'a', 1) = 1 -> the function dictGet is not allowed
            sleep(3) = 0 -> the function sleep is not allowed
            file('/etc/passwd') != '' -> the function file is not allowed
            total > 100 -> write a field as data.total
            data.total > -> but found the end (at character 13)
            data.total > 1; DROP TABLE tasks -> but found ";"
            data.total > 1 -- x -> but found "--"
            data.status = 'open -> never closed
            data.total + 1 -> this is a number, where true or false is needed
            lower(data.a) > 1 -> this is a number, where a text is needed
            data.a = NULL -> write IS NULL
            data.items[0] = 1 -> 1 for the first item
            data.a IN (1, 'b') -> this is a text, where a number is needed
            data.a LIKE 'a_\\\\' -> lone backslash
            """)
    void anythingElseIsRefusedWithItsCause(String where, String cause) {
        assertThatThrownBy(() -> RowCondition.parse(where))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining(cause);
    }

    @Test
    void aConditionIsBounded() {
        assertThatThrownBy(() -> RowCondition.parse("(".repeat(3_000))).hasMessageContaining("more than 64");
        assertThatThrownBy(() -> RowCondition.parse("NOT ".repeat(900) + "true"))
                .hasMessageContaining("more than 64");
        assertThatThrownBy(() -> RowCondition.parse("1".repeat(4_001))).hasMessageContaining("4000 characters");
        assertThatThrownBy(() -> RowCondition.parse(
                        IntStream.range(0, 17).mapToObj(i -> "data.f" + i).collect(Collectors.joining(" OR "))))
                .hasMessageContaining("more than 16 fields");
    }

    @Test
    void conditionsThatDifferOnlyInConstantsShareAShape() {
        long shape =
                RowCondition.parse("data.total > 100 AND data.city LIKE 'Os%'").shape();

        assertThat(RowCondition.parse("data.total>7.5 and data['city'] like 'Be%'")
                        .shape())
                .isEqualTo(shape);
        assertThat(RowCondition.parse("data.total < 100 AND data.city LIKE 'Os%'")
                        .shape())
                .isNotEqualTo(shape);
    }

    @Test
    void whateverIsAcceptedRunsOnEveryRow() {
        Random random = new Random(19);
        List<String> accepted = new ArrayList<>();
        while (accepted.size() < 60) {
            String where = randomExpression(random, 3);
            try {
                if (!RowCondition.parse(where).reads().isEmpty()) {
                    accepted.add(where);
                }
            } catch (Refusal refused) {
                assertThat(refused.field()).isEqualTo("where");
            }
        }
        assertThat(accepted)
                .allSatisfy(where -> assertThat(matches(where)).as(where).matches("[0-7]*"));
    }

    private static String randomExpression(Random random, int depth) {
        List<String> leaves = List.of(
                "data.total", "data.tags", "data.status", "data", "0", "-2.5", "1e308", "'%\\\\_'", "''", "true");
        List<String> forms = List.of(
                "($ AND $)",
                "NOT $",
                "($ = $)",
                "($ > $)",
                "($ % $)",
                "($ / $)",
                "($ * $)",
                "($ LIKE $)",
                "($ IN ($, $))",
                "has($, $)",
                "contains($, $)",
                "position($, $)",
                "ifNull($, $)",
                "length($)",
                "toInt64($)",
                "trim($)",
                "round($)",
                "isNull($)");
        return depth == 0 || random.nextInt(3) == 0
                ? leaves.get(random.nextInt(leaves.size()))
                : Pattern.compile("\\$")
                        .matcher(forms.get(random.nextInt(forms.size())))
                        .replaceAll(_ -> Matcher.quoteReplacement(randomExpression(random, depth - 1)));
    }
}
