package dev.tickhouse.access;

/** What a user may do. Each of member, admin and operator includes the one before; an analyst stands apart. */
public enum Role {
    /** No user has this role: it is what a route asks for when any user will do. */
    ANYONE,
    ANALYST,
    MEMBER,
    ADMIN,
    OPERATOR;

    public boolean includes(Role needed) {
        return needed == ANALYST ? this == ANALYST || this == OPERATOR : compareTo(needed) >= 0;
    }
}
