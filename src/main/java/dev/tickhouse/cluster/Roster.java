package dev.tickhouse.cluster;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The {@code leases} table at the database's time {@code now}. */
public record Roster(Instant now, Map<String, Member> members, Map<Integer, String> holders) {
    static final Roster EMPTY = new Roster(Instant.EPOCH, Map.of(), Map.of());

    /** {@code url} is empty while the server stands aside: it keeps its lease and answers requests, but takes no partition. */
    public record Member(String id, String url, Instant expiresAt) {
        boolean works() {
            return !url.isEmpty();
        }
    }

    /** The server that holds a partition, unless its lease has ended. */
    public Optional<Member> holderOf(int partition) {
        return Optional.ofNullable(members.get(holders.getOrDefault(partition, "")))
                .filter(member -> alive(member) && member.works());
    }

    /** Whether a server other than this one takes partitions. */
    boolean hasWorkerBesides(String id) {
        return living().stream()
                .anyMatch(member -> member.works() && !member.id().equals(id));
    }

    public List<Member> living() {
        return members.values().stream().filter(this::alive).toList();
    }

    /** How many partitions a server should hold. The oldest get those that do not divide evenly. */
    int shareOf(String id) {
        List<String> ids =
                living().stream().filter(Member::works).map(Member::id).sorted().toList();
        return ids.contains(id)
                ? Partitions.COUNT / ids.size() + (ids.indexOf(id) < Partitions.COUNT % ids.size() ? 1 : 0)
                : 0;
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
