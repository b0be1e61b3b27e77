package dev.tickhouse.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A part of the API to which a token can be confined. */
public enum TokenScope {
    NOTIFICATIONS,
    CHAT,
    TASKS_READ,
    TASKS_WRITE,
    STREAMS_READ,
    STREAMS_WRITE;

    /** The name in the API, such as {@code tasks:read}. */
    public String wire() {
        return Text.wire(this).replace('_', ':');
    }

    public static TokenScope parse(String text) {
        return Stream.of(values())
                .filter(scope -> scope.wire().equals(text))
                .findFirst()
                .orElseThrow(() -> Refusal.invalid(
                        "scopes", Refusal.quote(text) + " is not one of " + join(List.of(values()), ", ")));
    }

    /** Null for no scopes, which is how JSON shows a token that is not confined. */
    static @Nullable JsonNode toJson(Set<TokenScope> scopes) {
        ArrayNode names = Json.array();
        scopes.stream().sorted().map(TokenScope::wire).forEach(names::add);
        return scopes.isEmpty() ? null : names;
    }

    static Set<TokenScope> fromJson(JsonNode names) {
        return names.valueStream().map(name -> parse(name.asText())).collect(Collectors.toUnmodifiableSet());
    }

    public static String join(Collection<TokenScope> scopes, String separator) {
        return scopes.stream().sorted().map(TokenScope::wire).collect(Collectors.joining(separator));
    }
}
