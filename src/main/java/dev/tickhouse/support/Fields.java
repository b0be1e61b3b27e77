package dev.tickhouse.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the fields of a JSON object strictly: each mistake is refused with the field's name and an example. */
public final class Fields {
    public static final Instant LAST_INSTANT = Instant.parse("2199-12-31T23:59:59Z");

    private final ObjectNode object;

    private Fields(ObjectNode object) {
        this.object = object;
    }

    /** Refuses anything but an object, showing {@code example}. */
    public static Fields of(JsonNode node, String example) {
        if (node instanceof ObjectNode object) {
            return new Fields(object);
        }
        throw new Refusal(Refusal.Kind.MALFORMED, "expected a JSON object, for example " + example);
    }

    /** Refuses a field that is not among {@code known}, so that a misspelt one is never silently dropped. */
    @CanIgnoreReturnValue
    public Fields only(Collection<String> known) {
        return only(known, Set.of());
    }

    /** As {@link #only(Collection)}, but {@code tolerated} fields pass too, without being advertised. */
    @CanIgnoreReturnValue
    public Fields only(Collection<String> known, Collection<String> tolerated) {
        for (Map.Entry<String, JsonNode> field : object.properties()) {
            if (!known.contains(field.getKey()) && !tolerated.contains(field.getKey())) {
                String advice = known.isEmpty() ? "none is expected" : "the fields are " + String.join(", ", known);
                throw Refusal.invalid(Text.abbreviate(field.getKey(), 80), "unknown field; " + advice);
            }
        }
        return this;
    }

    /** The fields of {@code base}, each replaced by this object's field of that name if there is one, even a null. */
    public Fields over(ObjectNode base) {
        ObjectNode merged = Json.object();
        base.forEachEntry((name, value) -> merged.set(name, has(name) ? object.get(name) : value));
        return new Fields(merged);
    }

    /** Whether the field is there at all, even as null. */
    public Set<String> names() {
        return object.propertyStream().map(Map.Entry::getKey).collect(Collectors.toSet());
    }

    /** A copy with one field set. */
    public Fields with(String name, JsonNode value) {
        ObjectNode copy = Json.object().setAll((ObjectNode) object);
        return of(copy.set(name, value), "{}");
    }

    public boolean has(String name) {
        return object.has(name);
    }

    /** The field's value; null when it is absent or null. */
    public @Nullable JsonNode node(String name) {
        JsonNode value = object.get(name);
        return value == null || value.isNull() ? null : value;
    }

    public @Nullable String text(String name, String example) {
        JsonNode value = node(name);
        if (value == null) {
            return null;
        }
        if (!value.isTextual()) {
            throw Refusal.invalid(name, "must be a string, for example \"" + example + "\"");
        }
        String text = value.textValue();
        if (text.codePoints().anyMatch(c -> Character.getType(c) == Character.SURROGATE)) {
            throw Refusal.invalid(name, "holds half of a surrogate pair, which is not text; send whole characters");
        }
        return text;
    }

    /** Text of at most {@code maxBytes} in UTF-8. */
    public @Nullable String text(String name, String example, int maxBytes) {
        String text = text(name, example);
        if (text != null && text.length() > maxBytes / 3 && text.getBytes(UTF_8).length > maxBytes) {
            throw new Refusal(Refusal.Kind.TOO_LARGE, name, "is longer than the limit of " + maxBytes / 1024 + " KiB");
        }
        return text;
    }

    @CanIgnoreReturnValue
    public String requiredText(String name, String example) {
        String text = text(name, example);
        if (text == null || text.isBlank()) {
            throw missing(name, example);
        }
        return text;
    }

    public static Refusal missing(String name, String example) {
        return Refusal.invalid(name, "is required, for example \"" + example + "\"");
    }

    /** A list of one to {@code max} texts, each once. */
    public List<String> ids(String name, int max) {
        JsonNode list = node(name);
        if (list == null
                || !list.isArray()
                || list.isEmpty()
                || !list.valueStream().allMatch(JsonNode::isTextual)) {
            throw Refusal.invalid(name, "must be a list of ids, for example [\"01K5QZ3V8N4T2M6X9B7C1D0EFG\"]");
        }
        if (list.size() > max) {
            throw new Refusal(
                    Refusal.Kind.TOO_LARGE, name, "has %d ids; a request takes up to %d".formatted(list.size(), max));
        }
        return list.valueStream().map(JsonNode::asText).distinct().toList();
    }

    public @Nullable Boolean bool(String name) {
        JsonNode value = node(name);
        if (value != null && !value.isBoolean()) {
            throw Refusal.invalid(name, "must be true or false");
        }
        return value == null ? null : value.booleanValue();
    }

    public int integer(String name, int min, int max, int fallback) {
        JsonNode value = node(name);
        if (value == null) {
            return fallback;
        }
        if (!value.canConvertToExactIntegral()
                || !value.canConvertToInt()
                || value.intValue() < min
                || value.intValue() > max) {
            throw Refusal.invalid(
                    name, "must be a whole number from %d to %d, for example %d".formatted(min, max, fallback));
        }
        return value.intValue();
    }

    public @Nullable Instant instant(String name) {
        String example = "2027-02-15T14:00:00Z";
        String text = text(name, example);
        if (text == null) {
            return null;
        }
        Instant instant = TimeText.withOffset(text)
                .orElseThrow(() -> Refusal.invalid(
                        name, Refusal.quote(text) + " is not a time with an offset, for example \"" + example + "\""));
        if (instant.isBefore(Instant.EPOCH) || instant.isAfter(LAST_INSTANT)) {
            throw Refusal.invalid(name, "must lie in the years 1970 to 2199, for example \"" + example + "\"");
        }
        return instant;
    }

    public <E extends Enum<E>> E choice(String name, E fallback) {
        String text = text(name, Text.wire(fallback));
        if (text == null) {
            return fallback;
        }
        List<E> options = List.of(fallback.getDeclaringClass().getEnumConstants());
        return options.stream()
                .filter(option -> option.name().equalsIgnoreCase(text.strip()))
                .findFirst()
                .orElseThrow(() -> Refusal.invalid(
                        name,
                        Refusal.quote(text) + " is not one of "
                                + options.stream().map(Text::wire).collect(Collectors.joining(", "))));
    }

    /** Runs a parser of the field's value, and turns its exception into a refusal that names the field. */
    public static <T> T parsing(String name, Supplier<T> parser) {
        try {
            return parser.get();
        } catch (IllegalArgumentException e) {
            throw Refusal.invalid(name, Text.describe(e));
        }
    }
}
