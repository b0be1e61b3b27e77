package dev.tickhouse.config;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Json;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One setting. The key {@code retention.runs} is {@code runs} under {@code retention} in the file, and {@code
 * TICKHOUSE_RETENTION_RUNS} in the environment.
 *
 * @param parser reads the value, and throws {@link IllegalArgumentException} with the cause if it is wrong
 */
public record Setting<T>(String key, T fallback, Function<JsonNode, T> parser) {
    public static Setting<String> text(String key, String fallback) {
        return new Setting<>(key, fallback, Setting::scalar);
    }

    /** Empty if it is not set. It is fit for a header and a properties file, and no message quotes it. */
    public static Setting<String> secret(String key) {
        return new Setting<>(key, "", value -> {
            if (!scalar(value).matches("[!-~&&[^\\\\]]{16,512}")) {
                throw new IllegalArgumentException("must be 16 to 512 ASCII characters without spaces or backslashes;"
                        + " 'openssl rand -hex 24' makes one");
            }
            return scalar(value);
        });
    }

    public static Setting<Integer> integer(String key, int fallback, int min, int max) {
        return new Setting<>(key, fallback, value -> {
            String text = scalar(value);
            if (!text.matches("-?\\d{1,10}") || Long.parseLong(text) < min || Long.parseLong(text) > max) {
                throw new IllegalArgumentException(
                        "must be a whole number from %d to %d, for example %d".formatted(min, max, fallback));
            }
            return Integer.valueOf(text);
        });
    }

    public static Setting<Boolean> bool(String key, boolean fallback) {
        return new Setting<>(key, fallback, value -> switch (scalar(value).toLowerCase(Locale.ROOT)) {
            case "true" -> true;
            case "false" -> false;
            default -> throw new IllegalArgumentException("must be true or false");
        });
    }

    public static Setting<Duration> duration(String key, Duration fallback, Duration min) {
        return new Setting<>(key, fallback, value -> {
            Duration duration = Durations.parse(scalar(value));
            if (duration.compareTo(min) < 0) {
                throw new IllegalArgumentException("must be at least " + Durations.format(min));
            }
            return duration;
        });
    }

    /** A list in the file; separated by commas in the environment. */
    public static Setting<List<String>> list(String key) {
        return new Setting<>(key, List.of(), value -> {
            Stream<String> items = value.isArray()
                    ? value.valueStream().map(Setting::scalar)
                    : Arrays.stream(scalar(value).split(",", -1));
            return items.map(String::strip).filter(item -> !item.isEmpty()).toList();
        });
    }

    /** A mapping or a list of any depth; in the environment it is written as JSON. */
    public static <T> Setting<T> tree(String key, T fallback, Function<JsonNode, T> parser) {
        return new Setting<>(key, fallback, value -> parser.apply(value.isTextual() ? json(value.asText()) : value));
    }

    public String variable() {
        return "TICKHOUSE_" + key.toUpperCase(Locale.ROOT).replace('.', '_');
    }

    /** The parser's own message would quote the text, which may hold a key. */
    private static JsonNode json(String text) {
        try {
            return Json.MAPPER.readTree(text);
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            throw new IllegalArgumentException("is not valid JSON"
                    + (at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr()));
        }
    }

    private static String scalar(JsonNode value) {
        if (value.isContainerNode()) {
            throw new IllegalArgumentException("must be a single value");
        }
        return value.asText().strip();
    }
}
