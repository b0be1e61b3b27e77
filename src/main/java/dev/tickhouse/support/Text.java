package dev.tickhouse.support;

import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** String helpers that never cut a character in two. */
public final class Text {
    private static final Map<Enum<?>, String> WIRE = new ConcurrentHashMap<>();

    private Text() {}

    /** At most {@code limit} chars, ending in an ellipsis if anything was cut. */
    public static String abbreviate(String text, int limit) {
        if (text.length() <= limit) {
            return text;
        }
        int end = Character.isLowSurrogate(text.charAt(limit - 1)) ? limit - 2 : limit - 1;
        return text.substring(0, end) + "…";
    }

    /** An enum constant's name in JSON and SQL. */
    public static String wire(Enum<?> constant) {
        String known = WIRE.get(constant);
        return known != null
                ? known
                : WIRE.computeIfAbsent(constant, _ -> constant.name().toLowerCase(Locale.ROOT));
    }

    public static <E extends Enum<E>> E fromWire(Class<E> type, String wire) {
        return Enum.valueOf(type, wire.toUpperCase(Locale.ROOT));
    }

    /** An exception's message, or its type when it has none. */
    public static String describe(Throwable failure) {
        String message = failure.getMessage();
        return message == null || message.isBlank() ? failure.getClass().getSimpleName() : message;
    }
}
