package dev.tickhouse.access;

import java.time.ZoneId;
import java.util.HashMap;
import java.util.Map;

/**
 * A user with their current rights.
 *
 * @param agent the identity that their token acts for, or empty
 */
public record Caller(String name, String org, Role role, ZoneId zone, String agent, Credential credential) {
    /** The server itself, which owns the system tasks. */
    public static final Caller SYSTEM = new Caller("", "", Role.OPERATOR, ZoneId.of("UTC"), "");

    /** A caller who showed no token. */
    public Caller(String name, String org, Role role, ZoneId zone, String agent) {
        this(name, org, role, zone, agent, Credential.NONE);
    }

    public Caller with(Credential shown) {
        return new Caller(name, org, role, zone, agent, shown);
    }

    /** The same caller, whose request came by {@code way}. {@link Credential#via} lists the ways. */
    public Caller via(String way) {
        return with(new Credential(credential.tokenId(), credential.scopes(), credential.expiresAt(), way));
    }

    /** An agent has at most a member's rights, whatever its user has. */
    public Caller actingAs(String identity) {
        return new Caller(
                name, org, identity.isEmpty() || role == Role.ANALYST ? role : Role.MEMBER, zone, identity, credential);
    }

    /** The prefix of every task name that this caller can access. */
    public String namespace() {
        return namespace(agent);
    }

    public static String namespace(String agent) {
        return agent.isEmpty() ? "" : "agent:" + agent + ":";
    }
    /** Whether the caller may access what {@code owner} owns. Only operators may access what has no owner. */
    public boolean reaches(String owner, String ownerOrg) {
        return switch (role) {
            case OPERATOR -> true;
            case ADMIN -> name.equals(owner) || (!owner.isEmpty() && org.equals(ownerOrg));
            case MEMBER -> name.equals(owner);
            case ANALYST, ANYONE -> false;
        };
    }

    /** {@link #reaches} as a condition on {@code owner} and {@code org} columns, with {@link #reachParameters}. */
    public String reachSql() {
        return switch (role) {
            case OPERATOR -> "1";
            case ADMIN -> "(owner = {caller:String} OR owner != '' AND org = {caller_org:String})";
            case MEMBER -> "owner = {caller:String}";
            case ANALYST, ANYONE -> "0";
        };
    }

    public Map<String, Object> reachParameters() {
        return new HashMap<>(Map.of("caller", name, "caller_org", org));
    }
}
