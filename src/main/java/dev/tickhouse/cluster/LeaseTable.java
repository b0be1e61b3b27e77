package dev.tickhouse.cluster;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.schema.Migrations;
import dev.tickhouse.support.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Reads and writes {@code leases}. Every change is a compare-and-set: in strict mode Keeper applies it only if the row
 * has not changed since the condition was read. Only the database's clock is used, never a server's.
 */
record LeaseTable(Database database, Duration length) {
    private static final String STRICT = " SETTINGS keeper_map_strict_mode = 1 ";
    private static final String SERVER = "server:";
    private static final String PARTITION = "partition:";

    private record LeaseRow(String name, String holder, String url, Instant expiresAt, Instant now) {}

    void create() {
        Migrations.statements("leases.sql").forEach(database::execute);
        Roster roster = read();
        Partitions.ALL.stream()
                .filter(partition -> !roster.holders().containsKey(partition))
                .forEach(partition -> tryChange(
                        "INSERT INTO leases (name)" + STRICT + "SELECT {name:String}",
                        Map.of("name", PARTITION + partition)));
    }

    Roster read() {
        List<LeaseRow> rows = database.query(
                "SELECT name, holder, url, expires_at, now64(3) FROM leases",
                Map.of(),
                row -> new LeaseRow(row.string(), row.string(), row.string(), row.instant(), row.instant()));
        Map<String, Roster.Member> members = new HashMap<>();
        Map<Integer, String> holders = new HashMap<>();
        for (LeaseRow row : rows) {
            if (row.name().startsWith(SERVER)) {
                members.put(row.holder(), new Roster.Member(row.holder(), row.url(), row.expiresAt()));
            } else {
                holders.put(Integer.valueOf(row.name().substring(PARTITION.length())), row.holder());
            }
        }
        return new Roster(rows.isEmpty() ? Instant.EPOCH : rows.getFirst().now(), members, holders);
    }

    void join(String id, String url) {
        database.execute(
                "INSERT INTO leases" + STRICT + "SELECT {name:String}, {id:String}, {url:String}, now64(3) + "
                        + length.toSeconds(),
                Map.of("name", SERVER + id, "id", id, "url", url));
    }

    /** An expired lease is not renewed. */
    void renew(String id, String url) {
        database.execute(
                "ALTER TABLE leases UPDATE expires_at = now64(3) + %d, url = {url:String} WHERE name = {name:String} AND expires_at > now64(3)"
                                .formatted(length.toSeconds())
                        + STRICT,
                Map.of("name", SERVER + id, "url", url));
    }

    /** Removes a server whose lease ends before {@code time}, which frees its partitions. */
    void remove(String id, Instant time) {
        tryChange(
                "ALTER TABLE leases DELETE WHERE name = {name:String} AND expires_at < {time:DateTime64(3, 'UTC')}"
                        + STRICT,
                Map.of("name", SERVER + id, "time", time));
    }

    /** Queries again: a roster is not read atomically, so it may show a partition but not the server that holds it. */
    boolean isGone(String id) {
        return database.queryFirst(
                        "SELECT name FROM leases WHERE name = {name:String}",
                        Map.of("name", SERVER + id),
                        RowReader::string)
                .isEmpty();
    }

    void transfer(int partition, String from, String to) {
        tryChange(
                "ALTER TABLE leases UPDATE holder = {to:String} WHERE name = {name:String} AND holder = {from:String}"
                        + STRICT,
                Map.of("name", PARTITION + partition, "from", from, "to", to));
    }

    /** For a change that another server may have made first. The next roster shows who won. */
    private void tryChange(String sql, Map<String, ?> parameters) {
        try {
            database.execute(sql, parameters);
        } catch (DatabaseException e) {
            if (!Text.describe(e).contains("KEEPER_EXCEPTION")) {
                throw e;
            }
        }
    }
}
