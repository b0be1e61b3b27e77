package dev.tickhouse.access;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;

/** Describes changes to users and tokens for the {@link ChangeLog}. The API's JSON has no secret and no hash. */
final class UserChanges {
    private static final String[] PERSONAL = {"email", "external_id"};

    private UserChanges() {}

    static Change created(User user) {
        return Change.between("create", target(user), Json.object(), withoutNulls(fields(user)))
                .hiding(PERSONAL);
    }

    static Change updated(User before, User after) {
        return Change.between("update", target(before), fields(before), fields(after))
                .hiding(PERSONAL);
    }

    /** Only what is kept of a removed user, so that the record does not keep their address. */
    static Change removed(User user) {
        return Change.between("delete", target(user), fields(user).retain("name", "org", "role"), Json.object());
    }

    static Change issued(User user, User.Token token) {
        return Change.between("create", target(user, token), Json.object(), withoutNulls(UserJson.of(token)));
    }

    static Change revoked(User user, User.Token token) {
        return Change.between("revoke", target(user, token), withoutNulls(UserJson.of(token)), Json.object());
    }

    private static ObjectNode fields(User user) {
        return UserJson.of(user).without("tokens");
    }

    private static ObjectNode withoutNulls(ObjectNode json) {
        json.properties().removeIf(field -> field.getValue().isNull());
        return json;
    }

    private static Change.ChangeTarget target(User user) {
        return new Change.ChangeTarget("user", user.name(), user.name(), user.name(), user.org());
    }

    private static Change.ChangeTarget target(User user, User.Token token) {
        return new Change.ChangeTarget("token", token.id(), user.name(), user.name(), user.org());
    }
}
