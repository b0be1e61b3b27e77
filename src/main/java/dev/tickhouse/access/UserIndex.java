package dev.tickhouse.access;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The users in memory. A change costs the same however many there are. Reads take no lock; writes hold this object's. */
final class UserIndex {
    private final Map<String, UserRow> rows = new ConcurrentHashMap<>();
    private final Map<String, Caller> byHash = new ConcurrentHashMap<>();
    private final NavigableSet<String> names = new ConcurrentSkipListSet<>();
    private final Map<String, NavigableSet<String>> namesByOrg = new ConcurrentHashMap<>();
    private final Map<String, Set<String>> namesByExternalId = new ConcurrentHashMap<>();
    private final NavigableSet<String> operators = new ConcurrentSkipListSet<>();

    Optional<User> find(String name) {
        UserRow row = rows.get(name);
        return row == null || row.removed() ? Optional.empty() : Optional.of(row.user());
    }

    Optional<UserRow> row(String name) {
        return Optional.ofNullable(rows.get(name));
    }

    Optional<Caller> byHash(String hash) {
        return Optional.ofNullable(byHash.get(hash));
    }

    /** In the order of their names, from the first past {@code after}. The empty {@code org} means every org. */
    Stream<User> after(String org, String after) {
        NavigableSet<String> among =
                org.isEmpty() ? names : namesByOrg.getOrDefault(org, Collections.emptyNavigableSet());
        return users(among.tailSet(after, false));
    }

    Stream<User> withExternalId(String id) {
        return users(namesByExternalId.getOrDefault(id, Set.of()));
    }

    Stream<User> operators() {
        return users(operators);
    }

    /** Keeps the row unless a later one is known. Returns whether listeners must hear of it. */
    synchronized boolean put(UserRow row) {
        User user = row.user();
        String name = user.name();
        UserRow old = rows.get(name);
        if (old != null && old.version() >= row.version()) {
            return false;
        }
        rows.put(name, row);
        // What stays is replaced in place, so that a request at this moment finds it.
        user.tokens()
                .forEach(token -> byHash.put(
                        token.hash(), user.caller().actingAs(token.agent()).with(token.credential())));
        include(names, name, !row.removed());
        include(namesByOrg.computeIfAbsent(user.org(), _ -> new ConcurrentSkipListSet<>()), name, !row.removed());
        include(operators, name, !row.removed() && user.role() == Role.OPERATOR);
        if (!user.externalId().isEmpty()) {
            namesByExternalId
                    .computeIfAbsent(user.externalId(), _ -> new ConcurrentSkipListSet<>())
                    .add(name);
        }
        if (old == null) {
            return true;
        }
        if (!old.user().externalId().equals(user.externalId())) {
            namesByExternalId.computeIfPresent(
                    old.user().externalId(),
                    (_, holders) -> holders.remove(name) && holders.isEmpty() ? null : holders);
        }
        Set<String> kept = user.tokens().stream().map(User.Token::hash).collect(Collectors.toSet());
        List<User.Token> gone = old.user().tokens().stream()
                .filter(token -> !kept.contains(token.hash()))
                .toList();
        gone.forEach(token -> byHash.remove(token.hash()));
        // A new token, and the expired ones that it pushes out, take no right from anybody.
        Instant newest = user.tokens().isEmpty()
                ? Instant.EPOCH
                : user.tokens().getLast().createdAt();
        return row.removed() != old.removed()
                || !old.user().with(user.tokens()).equals(user)
                || gone.stream().anyMatch(token -> !token.credential().expiredAt(newest));
    }

    private Stream<User> users(Set<String> among) {
        return among.stream().flatMap(name -> find(name).stream());
    }

    private static void include(Set<String> set, String name, boolean included) {
        if (included) {
            set.add(name);
        } else {
            set.remove(name);
        }
    }
}
