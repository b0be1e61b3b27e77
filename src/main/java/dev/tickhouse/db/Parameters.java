package dev.tickhouse.db;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** Prepares values for {@code {name:Type}} parameters. They travel beside the SQL, and never become part of it. */
final class Parameters {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS", Locale.ROOT).withZone(ZoneOffset.UTC);

    private Parameters() {}

    /** The driver escapes text and lists itself, but has no form for an instant. */
    static Map<String, Object> render(Map<String, ?> values) {
        Map<String, Object> rendered = new HashMap<>(values);
        rendered.replaceAll((_, value) -> value instanceof Instant instant ? TIME.format(instant) : value);
        return rendered;
    }
}
