package dev.tickhouse.condition;

import dev.tickhouse.stream.StreamSource;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Secrets;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A checked condition on a row, as SQL. No text of the user's is in that SQL as it was typed.
 *
 * @param sql gives 1, 0 or NULL, from the columns of {@code reads} and the arrays {@code numbers} and {@code texts}
 * @param reads the expressions over a row's {@code data} that it needs, by the names that it calls them
 */
public record RowCondition(String sql, Map<String, String> reads, List<Double> numbers, List<String> texts) {
    public static final int MAX_LENGTH = 4_000;
    public static final int MAX_FIELDS = 16;

    /** So that one query has room for several conditions. */
    private static final int MAX_SQL = 40_000;

    /** A blank text matches every row. A mistake is refused, as one of the field {@code where}. */
    public static RowCondition parse(String where) {
        if (where.length() > MAX_LENGTH) {
            throw Refusal.invalid("where", "is longer than the limit of " + MAX_LENGTH + " characters");
        }
        RowCondition condition = ConditionWriter.write(ConditionParser.parse(where.isBlank() ? "true" : where));
        if (condition.size() > MAX_SQL) {
            throw Refusal.invalid("where", "is too complex; use fewer or shorter fields");
        }
        return condition;
    }

    /** Never 0, and the same for conditions that differ only in their constants. */
    public long shape() {
        return ByteBuffer.wrap(Secrets.sha256(sql)).getLong() >>> 1 | 1;
    }

    /** How many characters it adds to a query. */
    public int size() {
        return sql.length() + columns(reads).length();
    }

    /** {@code reads} as the end of a SELECT list. */
    public static String columns(Map<String, String> reads) {
        return reads.entrySet().stream()
                .map(read -> ", " + read.getValue() + " AS " + read.getKey())
                .collect(Collectors.joining());
    }

    /** The rows of {@code source} that match. */
    public StreamSource select(StreamSource source) {
        String select = """
                SELECT position, received_at, data FROM (
                    SELECT *, CAST([%s], 'Array(Float64)') AS numbers, CAST([%s], 'Array(String)') AS texts%s FROM (%s))
                WHERE ifNull(%s, 0)""";
        return new StreamSource(
                select.formatted(
                        numbers.stream().map(String::valueOf).collect(Collectors.joining(", ")),
                        texts.stream().map(ConditionWriter::literal).collect(Collectors.joining(", ")),
                        columns(reads),
                        source.sql(),
                        sql),
                source.parameters());
    }
}
