package dev.tickhouse.usersql;

import dev.tickhouse.support.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A ClickHouse type, as far as it decides how many bytes a column takes in the Native format.
 *
 * @param width the bytes of one value, or 0 if that varies
 */
record NativeType(String name, int width, List<NativeType> nested) {
    private static final Pattern SIZED = Pattern.compile("(?:U?Int|B?Float|Enum|Date|DateTime|Time)(\\d+)");

    /** What comes before the type of a named tuple's element. */
    private static final Pattern LABEL = Pattern.compile("^(?:[\\w.]+|`(?:[^`\\\\]|\\\\.)*+`) ");

    /** {@code text} is as ClickHouse prints a type. */
    static NativeType parse(String text) {
        int open = text.indexOf('(');
        String name = open < 0 ? text : text.substring(0, open);
        List<String> arguments = open < 0 ? List.of() : split(text.substring(open + 1, text.length() - 1));
        return switch (name) {
            case "Nullable", "Array", "Map", "Tuple", "LowCardinality", "Variant" ->
                arguments.isEmpty() ? fixed(1) : of(name, arguments.stream());
            case "JSON" -> of(name, arguments.stream().filter(argument -> !argument.matches("(?s)SKIP .*|\\w+=\\d+")));
            case "String", "Dynamic" -> of(name, Stream.empty());
            case "SimpleAggregateFunction" -> parse(arguments.get(1));
            case "Nested" -> parse("Array(Tuple" + text.substring(open) + ")");
            case "Point" -> parse("Tuple(Float64, Float64)");
            case "Ring", "LineString" -> parse("Array(Point)");
            case "Polygon", "MultiLineString" -> parse("Array(Ring)");
            case "MultiPolygon" -> parse("Array(Polygon)");
            case "Bool", "Nothing" -> fixed(1);
            case "Date" -> fixed(2);
            case "DateTime", "Time", "IPv4" -> fixed(4);
            case "UUID", "IPv6" -> fixed(16);
            case "FixedString" -> fixed(Integer.parseInt(arguments.getFirst()));
            case "Decimal" -> {
                int digits = Integer.parseInt(arguments.getFirst());
                yield fixed(digits <= 9 ? 4 : digits <= 18 ? 8 : digits <= 38 ? 16 : 32);
            }
            default -> {
                Matcher sized = SIZED.matcher(name);
                if (!sized.matches() && !name.startsWith("Interval")) {
                    throw Refusal.invalid(
                            "query",
                            "a column of the type " + name
                                    + " cannot be sent to this client; convert it with toString");
                }
                yield fixed(sized.matches() ? Integer.parseInt(sized.group(1)) / 8 : 8);
            }
        };
    }

    private static NativeType of(String name, Stream<String> nested) {
        return new NativeType(
                name,
                0,
                nested.map(type -> parse(LABEL.matcher(type).replaceFirst(""))).toList());
    }

    private static NativeType fixed(int width) {
        return new NativeType("", width, List.of());
    }

    /** At the commas that are outside brackets and quotes. */
    private static List<String> split(String list) {
        String masked = SqlText.withoutQuoted(list);
        List<String> parts = new ArrayList<>();
        int depth = 0;
        int from = 0;
        for (int at = 0; at < list.length(); at++) {
            char c = masked.charAt(at);
            depth += c == '(' ? 1 : c == ')' ? -1 : 0;
            if (c == ',' && depth == 0) {
                parts.add(list.substring(from, at).strip());
                from = at + 1;
            }
        }
        if (!list.isEmpty()) {
            parts.add(list.substring(from).strip());
        }
        return parts;
    }
}
