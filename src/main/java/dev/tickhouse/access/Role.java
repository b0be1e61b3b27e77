package dev.tickhouse.access;

import dev.tickhouse.support.Refusal;
import java.util.stream.Stream;

/** What a user may do. Each of member, admin and operator includes the one before; an analyst stands apart. */
public enum Role {
    /** No user has this role: it is what a route asks for when any user will do. */
    ANYONE,
    ANALYST,
    MEMBER,
    ADMIN,
    OPERATOR;

    /** A role that a user can have. */
    public static Role parse(String text) {
        return Stream.of(MEMBER, ADMIN, OPERATOR, ANALYST)
                .filter(role -> role.name().equalsIgnoreCase(text.strip()))
                .findFirst()
                .orElseThrow(() -> Refusal.invalid(
                        "role", Refusal.quote(text) + " is not one of member, admin, operator, analyst"));
    }

    public boolean includes(Role needed) {
        return needed == ANALYST ? this == ANALYST || this == OPERATOR : compareTo(needed) >= 0;
    }
}
