package dev.tickhouse.access;

import dev.tickhouse.support.Refusal;

/**
 * Who may see and change a user. An operator manages everyone, an admin the members and admins of their org, and anyone
 * their own zone, address and tokens. An agent's token and one with scopes manage nothing, or they could issue
 * themselves more rights.
 */
final class UserRights {
    private UserRights() {}

    static User permitted(Caller caller, User before, User after) {
        // Other systems trust an external id, so a member cannot choose their own.
        if (after.role() != before.role()
                || !after.externalId().equals(before.externalId())
                || !before.name().equals(caller.name())) {
            requireManager(caller, after);
        }
        if (after.role() != before.role() && before.name().equals(Users.OPERATOR)) {
            throw new Refusal(Refusal.Kind.CONFLICT, "role", "the first operator stays an operator");
        }
        if (!after.limits().equals(before.limits()) && caller.role() != Role.OPERATOR) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "only an operator sets " + String.join(", ", UserJson.LIMITS));
        }
        return after;
    }

    /** An analyst reads every org's rows, so an admin may not create or become one. */
    static void requireManager(Caller caller, User user) {
        boolean asAdmin = caller.role() == Role.ADMIN
                && caller.org().equals(user.org())
                && (user.role() == Role.MEMBER || user.role() == Role.ADMIN);
        if (caller.role() != Role.OPERATOR && !asAdmin) {
            throw new Refusal(
                    Refusal.Kind.FORBIDDEN,
                    "an admin manages the members and admins of their own org, and an operator everyone");
        }
    }

    static void requireFullToken(Caller caller) {
        ScopeRules.requireUnscoped(caller);
        if (!caller.agent().isEmpty()) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "an agent's token cannot manage users or tokens");
        }
    }

    /** A token with scopes sees only its own user. */
    static boolean sees(Caller caller, User user) {
        return caller.name().equals(user.name())
                || (!caller.credential().scoped() && caller.reaches(user.name(), user.org()));
    }
}
