package dev.tickhouse.db;

import dev.tickhouse.db.codec.RowReader;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Keeps a server that has lost its lease from writing. Each of its rows carries the end of its lease, and a constraint
 * compares that with the database's clock when the rows arrive, however long the server was frozen before or while
 * sending them.
 */
public interface Fence {
    /** The tables where a late write could undo or duplicate the next holder's work. */
    Set<String> TABLES = Set.of(
            "task_definitions",
            "schedule",
            "messages",
            "run_log",
            "events",
            "checkpoints",
            "user_records",
            "stream_records",
            "stream_rows",
            "stream_claims",
            "stream_cursors",
            "stream_conditions");

    String COLUMN = "lease_until";

    /** The end of the lease, by the database's clock. */
    Instant until();

    /** Permanently false once the lease may have ended. */
    boolean holds();

    /** Adds the column, which {@code SELECT *} hides, and its constraint. Other writers get a default that passes. */
    static void install(Database database) {
        List<String> done = database.query(
                "SELECT table FROM system.columns WHERE database = currentDatabase() AND name = {column:String}",
                Map.of("column", COLUMN),
                RowReader::string);
        TABLES.stream()
                .filter(table -> !done.contains(table))
                .forEach(table -> database.execute("""
                ALTER TABLE %1$s
                    ADD COLUMN IF NOT EXISTS %2$s UInt32 MATERIALIZED 4294967295,
                    ADD CONSTRAINT IF NOT EXISTS fenced CHECK toUInt32(nowInBlock()) < %2$s""".formatted(table, COLUMN)));
    }
}
