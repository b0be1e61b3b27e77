package dev.tickhouse.access;

import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Resources;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Decides what a token with scopes may do, by the table in {@code scopes.txt}. What it does not list is refused. */
public final class ScopeRules {
    private static final Map<String, Set<TokenScope>> ALLOWING = Resources.text("scopes.txt")
            .lines()
            .filter(line -> !line.isBlank() && !line.startsWith("#"))
            .map(line -> List.of(line.split("\\s+", -1)))
            .collect(Collectors.toUnmodifiableMap(
                    words -> words.get(0) + " " + words.get(1), words -> scopes(words.subList(2, words.size()))));

    private ScopeRules() {}

    /** {@code kind} and {@code name} are the table's first two columns, such as a method and a path. */
    public static boolean allow(Caller caller, String kind, String name) {
        Credential credential = caller.credential();
        return !credential.scoped() || !Collections.disjoint(credential.scopes(), allowing(kind, name));
    }

    public static void require(Caller caller, String kind, String name) {
        if (!allow(caller, kind, name)) {
            throw refusal(caller, allowing(kind, name));
        }
    }

    public static void requireUnscoped(Caller caller) {
        if (caller.credential().scoped()) {
            throw refusal(caller, Set.of());
        }
    }

    private static Refusal refusal(Caller caller, Set<TokenScope> allowing) {
        return new Refusal(
                Refusal.Kind.FORBIDDEN,
                "this needs %s, and the token has only %s"
                        .formatted(
                                allowing.isEmpty()
                                        ? "a token without scopes"
                                        : "the scope " + TokenScope.join(allowing, " or "),
                                TokenScope.join(caller.credential().scopes(), ", ")));
    }

    private static Set<TokenScope> allowing(String kind, String name) {
        return ALLOWING.getOrDefault(kind + " " + name, Set.of());
    }

    private static Set<TokenScope> scopes(List<String> names) {
        return names.equals(List.of("any"))
                ? Set.of(TokenScope.values())
                : names.stream().map(TokenScope::parse).collect(Collectors.toUnmodifiableSet());
    }
}
