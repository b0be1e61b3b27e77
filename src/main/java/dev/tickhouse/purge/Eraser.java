package dev.tickhouse.purge;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Takes the steps of {@link PurgeTables}. They are mutations, which write each affected part again without the rows; a
 * {@code DELETE FROM} would only hide them. The other rows keep their block numbers and offsets, so cursors stay valid.
 */
record Eraser(Database database) {
    /** The keys change between two runs of one query. */
    private static final String UNCACHED = " SETTINGS use_query_condition_cache = 0";

    /** Takes each step that has rows once, and returns whether any had. */
    boolean erase(List<Purge> purges) {
        Map<String, Object> scope = scope(purges);
        PurgeTables.KEYS.forEach(keys -> storeKeys(keys.getKey(), keys.getValue(), scope));
        boolean found = false;
        for (PurgeTables.PurgeStep step : PurgeTables.STEPS) {
            String any = "SELECT true FROM %s WHERE %s LIMIT 1".formatted(step.table(), step.condition());
            // A mutation replaces every part, even if it matches nothing.
            if (database.queryFirst(PurgeTables.expand(any) + UNCACHED, scope, RowReader::bool)
                    .isPresent()) {
                mutate(step.table(), PurgeTables.expand(step.command()), scope);
                found = true;
            }
        }
        return found;
    }

    /** Rewrites the parts in which earlier deletes have only hidden rows. No query can tell whose those are. */
    void dropHiddenRows() {
        String sql = """
                SELECT DISTINCT table FROM system.parts
                WHERE database = currentDatabase() AND table IN {tables:Array(String)} AND active AND has_lightweight_delete""";
        database.query(sql, Map.of("tables", PurgeTables.changed()), RowReader::string)
                .forEach(table -> mutate(table, "APPLY DELETED MASK", Map.of()));
    }

    /** The parts that have been replaced, and whose files ClickHouse has yet to remove. */
    Set<String> replacedParts() {
        // Only a query that reads _state is shown the parts that are being removed.
        String sql = """
                SELECT concat(table, '/', name) FROM system.parts
                WHERE database = currentDatabase() AND table IN {tables:Array(String)}
                  AND _state IN ('Outdated', 'Deleting', 'DeleteOnDestroy')""";
        return Set.copyOf(database.query(sql, Map.of("tables", PurgeTables.changed()), RowReader::string));
    }

    private void storeKeys(String kind, String query, Map<String, Object> scope) {
        String sql = """
                INSERT INTO purge_keys (purge, kind, key)
                SELECT DISTINCT purge, '%s', key FROM (%s)
                WHERE key != '' AND (purge, key) NOT IN (SELECT purge, key FROM purge_keys WHERE purge IN {purges:Array(String)})""";
        database.execute(PurgeTables.expand(sql.formatted(kind, query)) + UNCACHED, scope);
    }

    private void mutate(String table, String command, Map<String, ?> scope) {
        // Replicas refuse a subquery unless it is allowed. A key is only ever added, and a later pass finds what one
        // missed.
        String replicas = database.dialect().replicated() ? ", allow_nondeterministic_mutations = 1" : "";
        database.execute("ALTER TABLE %s %s SETTINGS mutations_sync = 1%s".formatted(table, command, replicas), scope);
    }

    private static Map<String, Object> scope(List<Purge> purges) {
        return Map.of(
                "purges", purges.stream().map(Purge::label).toList(),
                "users", subjects(purges, Purge.PurgeKind.USER),
                "tasks", subjects(purges, Purge.PurgeKind.TASK),
                "owners",
                        Stream.concat(Stream.of(""), purges.stream().map(Purge::owner))
                                .distinct()
                                .toList());
    }

    static List<String> subjects(List<Purge> purges, Purge.PurgeKind kind) {
        return purges.stream()
                .filter(purge -> purge.kind() == kind)
                .map(Purge::subject)
                .toList();
    }
}
