package dev.tickhouse.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Refusal;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds and changes users and their tokens, within {@link UserRights}. Expired tokens are not shown. */
public record UserService(Users users, ChangeLog changes, InstantSource clock) {
    public static final int MAX_BATCH = 10_000;

    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N}._@+ -]{0,63}");
    private static final String ME = "me";
    private static final String EXAMPLE = "{\"name\": \"ops-bot\", \"role\": \"member\"}";
    private static final List<String> FIELDS = Stream.concat(
                    Stream.of("name", "role", "org", "timezone", "email", "external_id"), UserJson.LIMITS.stream())
            .toList();

    /** A new token. {@code secret} is never shown again. */
    public record Issued(User user, User.Token token, String secret) {}

    /**
     * The users that the caller sees, by name, from the first past {@code after}.
     *
     * @param org empty for any
     * @param externalId null for any
     */
    public Stream<User> list(Caller caller, String org, @Nullable String externalId, String after) {
        Stream<User> found = externalId != null
                ? users.index()
                        .withExternalId(externalId)
                        .filter(user -> user.name().compareTo(after) > 0)
                : users.index().after(caller.role() == Role.OPERATOR ? org : caller.org(), after);
        Instant now = now();
        return found.filter(user -> UserRights.sees(caller, user) && (org.isEmpty() || org.equals(user.org())))
                .map(user -> user.withoutTokensExpiredAt(now));
    }

    /** {@code me} names the caller. */
    public User require(Caller caller, String name) {
        String wanted = resolve(caller, name);
        if (!wanted.equals(caller.name())) {
            ScopeRules.requireUnscoped(caller);
        }
        return users.find(wanted)
                .filter(user -> UserRights.sees(caller, user))
                .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, "no user is named " + Refusal.quote(name)))
                .withoutTokensExpiredAt(now());
    }

    /** {@code triedAt} is when an earlier try of this request began, whose answer was lost; otherwise null. */
    public Issued create(Caller caller, JsonNode json, @Nullable Instant triedAt) {
        UserRights.requireFullToken(caller);
        return add(caller, List.of(draft(caller, Fields.of(json, EXAMPLE))), triedAt, (refusal, _) -> refusal)
                .getFirst();
    }

    /** Creates all of the {@code users} in the JSON, or none. They are members unless they name a role. */
    public List<Issued> createAll(Caller caller, JsonNode json, @Nullable Instant triedAt) {
        UserRights.requireFullToken(caller);
        String example = "{\"users\": [" + EXAMPLE + "]}";
        JsonNode items = Fields.of(json, example).only(List.of("users")).node("users");
        if (items == null || !items.isArray() || items.isEmpty()) {
            throw Refusal.invalid("users", "must list at least one user, as in " + example);
        }
        if (items.size() > MAX_BATCH) {
            throw new Refusal(
                    Refusal.Kind.TOO_LARGE,
                    "users",
                    "has more than the limit of " + MAX_BATCH + "; send several batches");
        }
        BiFunction<Refusal, Integer, Refusal> placed = (refusal, i) -> refusal.under("users[" + i + "]");
        List<Issued> drafts = new ArrayList<>();
        for (JsonNode item : items) {
            try {
                Fields fields = Fields.of(item, EXAMPLE);
                drafts.add(
                        draft(caller, fields.has("role") ? fields : fields.with("role", TextNode.valueOf("member"))));
            } catch (Refusal e) {
                throw placed.apply(e, drafts.size());
            }
        }
        return add(caller, drafts, triedAt, placed);
    }

    public User update(Caller caller, String name, JsonNode json) {
        Fields fields = Fields.of(json, "{\"role\": \"admin\"}").only(FIELDS, List.of("tokens", "created_at"));
        String externalId = Objects.requireNonNullElse(fields.text("external_id", "auth0|42"), "");
        return managing(caller, name, externalId, user -> {
            Map.of("name", user.name(), "org", user.org()).forEach((field, value) -> {
                if (!value.equals(Objects.requireNonNullElse(fields.text(field, value), value))) {
                    throw Refusal.invalid(field, "cannot be changed; create another user instead");
                }
            });
            User changed = UserRights.permitted(caller, user, UserJson.patch(user, fields));
            if (!changed.equals(user)) {
                requireFreeExternalId(changed);
                changes.record(caller, List.of(UserChanges.updated(user, changed)));
                users.store(List.of(changed));
            }
            return changed;
        });
    }

    /**
     * Revokes their tokens, forgets their address and frees their external id. Their tasks stay visible to admins, and
     * fail until the circuit breaker stops them.
     */
    public void remove(Caller caller, String name) {
        var _ = managing(caller, name, "", user -> {
            if (user.name().equals(Users.OPERATOR)) {
                throw new Refusal(Refusal.Kind.CONFLICT, "the first operator cannot be removed");
            }
            UserRights.requireManager(caller, user);
            changes.record(caller, List.of(UserChanges.removed(user)));
            users.remove(user);
            return user;
        });
    }

    public Issued issueToken(Caller caller, String name, TokenRequest request) {
        return managing(
                caller,
                name,
                "",
                user -> storeTokens(caller, List.of(request.issue(caller, user, now())))
                        .getFirst());
    }

    public void revokeToken(Caller caller, String name, String tokenId) {
        var _ = managing(caller, name, "", user -> {
            User.Token revoked = user.tokens().stream()
                    .filter(token -> token.id().equals(tokenId))
                    .findFirst()
                    .orElseThrow(() -> new Refusal(
                            Refusal.Kind.NOT_FOUND,
                            user.name() + " has no token with the id " + Refusal.quote(tokenId)));
            changes.record(caller, List.of(UserChanges.revoked(user, revoked)));
            users.store(List.of(user.with(user.tokens().stream()
                    .filter(token -> !token.equals(revoked))
                    .toList())));
            return revoked;
        });
    }

    /** Runs {@code change} on a user whom the caller is or manages, with that user and {@code externalId} locked. */
    private <T> T managing(Caller caller, String name, String externalId, Function<User, T> change) {
        UserRights.requireFullToken(caller);
        return users.locking(keys(resolve(caller, name), externalId).collect(Collectors.toSet()), () -> {
            User user = require(caller, name);
            if (!user.name().equals(caller.name())) {
                UserRights.requireManager(caller, user);
            }
            return change.apply(user);
        });
    }

    private Issued draft(Caller caller, Fields fields) {
        fields.only(FIELDS);
        String name = identifier("name", fields.requiredText("name", "ops-bot"));
        String org = identifier("org", Objects.requireNonNullElse(fields.text("org", "sales"), caller.org()));
        fields.requiredText("role", "member");
        Instant now = now();
        User blank = User.blank(name, org, Role.MEMBER, now);
        return TokenRequest.first(caller, UserRights.permitted(caller, blank, UserJson.patch(blank, fields)), now);
    }

    /** {@code placed} adds to a refusal which of the drafts it is about. */
    private List<Issued> add(
            Caller caller,
            List<Issued> drafts,
            @Nullable Instant triedAt,
            BiFunction<Refusal, Integer, Refusal> placed) {
        List<User> added = drafts.stream().map(Issued::user).toList();
        Set<String> keys = added.stream()
                .flatMap(user -> keys(user.name(), user.externalId()))
                .collect(Collectors.toSet());
        return users.locking(keys, () -> {
            if (triedAt != null && added.stream().allMatch(user -> madeSince(user, triedAt))) {
                // Their secrets were lost with the answer, so they get new ones.
                return storeTokens(
                        caller,
                        added.stream()
                                .map(user -> TokenRequest.first(caller, require(caller, user.name()), now()))
                                .toList());
            }
            Set<String> names = new HashSet<>();
            Set<List<String>> externalIds = new HashSet<>();
            for (int i = 0; i < added.size(); i++) {
                User user = added.get(i);
                try {
                    if (!names.add(user.name())) {
                        throw conflict("name", user.name(), "is in the batch twice");
                    }
                    if (!user.externalId().isEmpty() && !externalIds.add(List.of(user.org(), user.externalId()))) {
                        throw conflict("external_id", user.externalId(), "is in the batch twice");
                    }
                    requireFreeName(user.name());
                    requireFreeExternalId(user);
                } catch (Refusal e) {
                    throw placed.apply(e, i);
                }
            }
            changes.record(
                    caller,
                    drafts.stream()
                            .flatMap(draft -> Stream.of(
                                    UserChanges.created(draft.user()), UserChanges.issued(draft.user(), draft.token())))
                            .toList());
            users.store(added);
            return drafts;
        });
    }

    private boolean madeSince(User draft, Instant since) {
        return users.find(draft.name())
                .filter(user -> !user.createdAt().isBefore(since)
                        && user.org().equals(draft.org())
                        && user.role() == draft.role()
                        && user.externalId().equals(draft.externalId()))
                .isPresent();
    }

    private List<Issued> storeTokens(Caller caller, List<Issued> issued) {
        changes.record(
                caller,
                issued.stream()
                        .map(each -> UserChanges.issued(each.user(), each.token()))
                        .toList());
        users.store(issued.stream().map(Issued::user).toList());
        return issued;
    }

    private void requireFreeName(String name) {
        Optional<UserRow> row = users.index().row(name);
        if (row.isPresent() || name.equals(ME)) {
            String why = row.filter(UserRow::removed).isPresent()
                    ? "belonged to a removed user, whose history stays under it"
                    : "is taken";
            throw conflict("name", name, why + "; choose another");
        }
    }

    private void requireFreeExternalId(User user) {
        users.index()
                .withExternalId(user.externalId())
                .filter(other -> other.org().equals(user.org()) && !other.name().equals(user.name()))
                .findFirst()
                .ifPresent(other -> {
                    throw conflict("external_id", user.externalId(), "belongs to " + other.name() + " already");
                });
    }

    private static Refusal conflict(String field, String value, String why) {
        return new Refusal(Refusal.Kind.CONFLICT, field, Refusal.quote(value) + " " + why);
    }

    private static Stream<String> keys(String name, String externalId) {
        return externalId.isEmpty() ? Stream.of("name " + name) : Stream.of("name " + name, "external " + externalId);
    }

    private static String resolve(Caller caller, String name) {
        return name.equals(ME) ? caller.name() : name;
    }

    private static String identifier(String field, String text) {
        if (!NAME.matcher(text).matches() || text.endsWith(" ")) {
            throw Refusal.invalid(field, "takes up to 64 letters, digits and . _ @ + -, for example \"ops-bot\"");
        }
        return text;
    }

    private Instant now() {
        return clock.instant().truncatedTo(ChronoUnit.MILLIS);
    }
}
