package dev.tickhouse.db;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collection;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Renders Java values as the text that ClickHouse binds to {@code {name:Type}}. They never become SQL. */
final class Parameters {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS", Locale.ROOT).withZone(ZoneOffset.UTC);

    private Parameters() {}

    static Map<String, Object> render(Map<String, ?> values) {
        Map<String, Object> rendered = new HashMap<>();
        values.forEach((name, value) -> rendered.put(name, text(value)));
        return rendered;
    }

    private static String text(Object value) {
        return switch (value) {
            case Instant instant -> TIME.format(instant);
            case Collection<?> items ->
                items.stream()
                        .map(item -> "'" + text(item).replace("'", "\\'") + "'")
                        .collect(Collectors.joining(",", "[", "]"));
            // ClickHouse reads a parameter as a tab-separated cell.
            default ->
                value.toString()
                        .replace("\\", "\\\\")
                        .replace("\t", "\\t")
                        .replace("\n", "\\n")
                        .replace("\r", "\\r")
                        .replace("\0", "\\0");
        };
    }
}
