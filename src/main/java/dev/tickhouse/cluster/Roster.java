package dev.tickhouse.cluster;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The {@code leases} table at the database's time {@code now}. */
public record Roster(Instant now, Map<String, Member> members, Map<Integer, String> holders) {
    static final Roster EMPTY = new Roster(Instant.EPOCH, Map.of(), Map.of());

    /** A server, and the end of its lease. */
    public record Member(String id, String url, Instant expiresAt) {}

    /** The server that holds a partition, unless its lease has ended. */
    public Optional<Member> holderOf(int partition) {
        return Optional.ofNullable(members.get(holders.getOrDefault(partition, "")))
                .filter(this::alive);
    }

    public List<Member> living() {
        return members.values().stream().filter(this::alive).toList();
    }

    public Partitions heldBy(String id) {
        return Partitions.ALL.stream()
                .filter(partition -> id.equals(holders.get(partition)))
                .mapToObj(Partitions::only)
                .reduce(Partitions.NONE, Partitions::with);
    }

    private boolean alive(Member member) {
        return member.expiresAt().isAfter(now);
    }
}
