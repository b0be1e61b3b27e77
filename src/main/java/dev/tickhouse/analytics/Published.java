package dev.tickhouse.analytics;

import dev.tickhouse.db.Database;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The tables that users' SQL may read, each named as {@code database.table}. */
record Published(List<String> added) {
    static final List<String> OWN = List.of(
            "tasks",
            "schedule",
            "task_triggers",
            "messages",
            "events",
            "runs",
            "deliveries",
            "query_results",
            "token_usage",
            "fire_lag",
            "task_health",
            "token_spend",
            "skipped_slots",
            "failed_deliveries");

    /** What SQL clients ask to fill their menus. */
    private static final Set<String> CATALOGUE = Set.of(
            "system.one",
            "system.numbers",
            "system.databases",
            "system.tables",
            "system.columns",
            "system.data_type_families",
            "system.functions");

    boolean has(String table) {
        String own = Database.NAME + ".";
        return table.startsWith(own)
                ? OWN.contains(table.substring(own.length()))
                : CATALOGUE.contains(table) || SqlSettings.lists(added, table);
    }

    /** Conditions that keep other tables out of the catalogue too. Every name in them has passed a strict pattern. */
    Map<String, String> catalogueFilters() {
        List<String> patterns = Stream.concat(OWN.stream().map(table -> Database.NAME + "." + table), added.stream())
                .toList();
        String tables = list(patterns.stream());
        String condition = "concat(database, '.', %s) IN " + tables + " OR concat(database, '.*') IN " + tables;
        return Map.of(
                "system.functions",
                "origin = 'System'",
                "system.tables",
                condition.formatted("name"),
                "system.columns",
                condition.formatted("table"),
                "system.databases",
                "name IN "
                        + list(patterns.stream()
                                .map(name -> name.substring(0, name.indexOf('.')))
                                .distinct()));
    }

    @Override
    public String toString() {
        return Stream.concat(OWN.stream(), added.stream()).collect(Collectors.joining(", "));
    }

    private static String list(Stream<String> names) {
        return names.collect(Collectors.joining("', '", "['", "']"));
    }
}
