package dev.tickhouse.stream;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Infers a stream's fields from some of its rows. */
public final class StreamFields {
    public static final int MAX_FIELDS = 200;

    private StreamFields() {}

    /**
     * Each field's dotted path with the JSON types that it had, in the order of their first appearance. An object is
     * given by its fields, and an array's elements are not looked at. Past {@link #MAX_FIELDS}, the deepest are left out.
     */
    public static Map<String, Set<String>> of(List<StreamRow> rows) {
        Map<String, Set<String>> fields = new LinkedHashMap<>();
        rows.forEach(row -> collect("", Json.parse(row.data()), fields));
        fields.keySet()
                .retainAll(fields.keySet().stream()
                        .sorted(Comparator.comparingLong(
                                path -> path.chars().filter(c -> c == '.').count()))
                        .limit(MAX_FIELDS)
                        .collect(Collectors.toSet()));
        return fields;
    }

    private static void collect(String prefix, JsonNode object, Map<String, Set<String>> fields) {
        object.forEachEntry((name, value) -> {
            if (value.isObject() && !value.isEmpty()) {
                collect(prefix + name + ".", value, fields);
            } else {
                fields.computeIfAbsent(prefix + name, _ -> new TreeSet<>()).add(Text.wire(value.getNodeType()));
            }
        });
    }
}
