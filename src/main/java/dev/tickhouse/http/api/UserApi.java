package dev.tickhouse.http.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.tickhouse.access.Credential;
import dev.tickhouse.access.OwnerLimits;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.TokenRequest;
import dev.tickhouse.access.TokenUses;
import dev.tickhouse.access.User;
import dev.tickhouse.access.UserJson;
import dev.tickhouse.access.UserService;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Idempotency;
import dev.tickhouse.http.Reply;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Page;
import io.helidon.http.Method;
import java.io.IOException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The endpoints for users and their tokens. */
public record UserApi(UserService users, OwnerLimits limits, TokenUses uses, Idempotency idempotency) implements Api {
    @Override
    public List<Endpoint> endpoints() {
        String user = "/api/v1/users/{user}";
        return List.of(
                new Endpoint(
                        Method.POST, "/api/v1/users", Role.ADMIN, "Create a user, with a first token", this::create),
                new Endpoint(
                        Method.POST,
                        "/api/v1/users/batch",
                        Role.ADMIN,
                        "Create many users, all or none",
                        this::createAll),
                new Endpoint(Method.GET, "/api/v1/users", Role.ADMIN, "List users", this::list),
                new Endpoint(Method.GET, user, Role.ANYONE, "Show a user; me is the caller", this::show),
                new Endpoint(
                        Method.GET,
                        user + "/limits",
                        Role.MEMBER,
                        "Show a user's limits and their use",
                        this::showLimits),
                new Endpoint(Method.PATCH, user, Role.MEMBER, "Change a user", this::update),
                new Endpoint(Method.POST, user + "/tokens", Role.MEMBER, "Issue a token", this::issue),
                new Endpoint(Method.DELETE, user + "/tokens/{token}", Role.MEMBER, "Revoke a token", this::revoke));
    }

    private Reply create(Call call) throws IOException {
        JsonNode request = call.json();
        return once(call, triedAt -> withSecret(users.create(call.caller(), request, triedAt)));
    }

    private Reply createAll(Call call) throws IOException {
        JsonNode request = call.json();
        return once(call, triedAt -> {
            ObjectNode json = Json.object();
            // As text, since ten thousand users would be large as trees.
            ArrayNode created = json.putArray("users");
            users.createAll(call.caller(), request, triedAt)
                    .forEach(issued -> created.addRawValue(new RawValue(Json.text(withSecret(issued)))));
            return json;
        });
    }

    private Reply once(Call call, Function<@Nullable Instant, JsonNode> create) throws IOException {
        return idempotency.once(
                call,
                attempt -> new Idempotency.KeyedAnswer(
                        201, create.apply(attempt.resumed() ? attempt.startedAt() : null), List.of()),
                answer -> {
                    requireLastsAsLong(call.caller().credential(), answer.body());
                    return Reply.bytes(answer.status(), "application/json", Json.bytes(answer.body()));
                });
    }

    /** A repeat may come with another token of the same user than the one that the stored tokens were made to last as long as. */
    private static void requireLastsAsLong(Credential shown, JsonNode answer) {
        for (JsonNode user : answer.has("users") ? answer.path("users") : List.of(answer)) {
            user.path("tokens")
                    .valueStream()
                    .filter(token -> token.path("id").equals(user.path("token_id")))
                    .forEach(token -> shown.requireLastsUntil(
                            Credential.of(token).expiresAt(), "be given the first answer, whose tokens outlive it"));
        }
    }

    private static ObjectNode withSecret(UserService.Issued issued) {
        return UserJson.of(issued.user())
                .put("token", issued.secret())
                .put("token_id", issued.token().id());
    }

    /** Without {@code limit} and {@code cursor}, the one page has every user. */
    private Reply list(Call call) {
        String cursor = call.query("cursor");
        int limit = cursor.isEmpty() && call.query("limit").isEmpty() ? Integer.MAX_VALUE : call.limit();
        String externalId = call.hasQuery("external_id") ? call.query("external_id") : null;
        List<User> found = users.list(call.caller(), call.query("org"), externalId, nameIn(cursor))
                .limit(limit + 1L)
                .toList();
        Page<User> page = Page.of(
                found, limit, user -> HexFormat.of().formatHex(user.name().getBytes(UTF_8)));
        Map<String, Instant> lastUsed = lastUsed(page.items());
        return Reply.page("users", page, user -> UserJson.of(user, lastUsed));
    }

    private Reply shown(User user) {
        return Reply.ok(UserJson.of(user, lastUsed(List.of(user))));
    }

    private Map<String, Instant> lastUsed(List<User> holders) {
        return uses.lastUsed(holders.stream()
                .flatMap(user -> user.tokens().stream())
                .map(User.Token::id)
                .toList());
    }

    private static String nameIn(String cursor) {
        try {
            return new String(HexFormat.of().parseHex(cursor), UTF_8);
        } catch (IllegalArgumentException e) {
            throw Refusal.invalid(
                    "cursor", Refusal.quote(cursor) + " is not a cursor; send the next_cursor of the page before");
        }
    }

    private Reply show(Call call) {
        return shown(users.require(call.caller(), call.path("user")));
    }

    private Reply showLimits(Call call) {
        User user = users.require(call.caller(), call.path("user"));
        ObjectNode json = Json.object().put("user", user.name());
        ArrayNode all = json.putArray("limits");
        for (OwnerLimits.LimitUse use : limits.snapshot(user)) {
            all.addObject()
                    .put("name", use.kind().wire())
                    .put("limit", orNull(use.limit()))
                    .put("overridden", use.overridden())
                    .put("used", use.used())
                    .put("burst", orNull(use.burst()));
        }
        return Reply.ok(json);
    }

    private static @Nullable Long orNull(OptionalLong value) {
        return value.isPresent() ? Long.valueOf(value.getAsLong()) : null;
    }

    private Reply update(Call call) throws IOException {
        return shown(users.update(call.caller(), call.path("user"), call.json()));
    }

    private Reply issue(Call call) throws IOException {
        TokenRequest request = TokenRequest.of(call.optionalFields("{\"label\": \"laptop\"}"));
        UserService.Issued issued = users.issueToken(call.caller(), call.path("user"), request);
        return Reply.json(201, UserJson.of(issued.token()).put("token", issued.secret()));
    }

    private Reply revoke(Call call) {
        users.revokeToken(call.caller(), call.path("user"), call.path("token"));
        return Reply.ok(Json.object().put("id", call.path("token")).put("revoked", true));
    }
}
