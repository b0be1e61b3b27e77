package dev.tickhouse.usersql;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.schema.Grants;
import dev.tickhouse.support.Refusal;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The tables that users' SQL may read, each named as {@code database.table}. */
record Published(List<String> added) {
    private static final List<String> BUILT_IN = Grants.publishedTables();
    private static final String OWN_PREFIX = Database.NAME + ".";
    private static final List<String> OWN =
            BUILT_IN.stream().filter(table -> table.startsWith(OWN_PREFIX)).toList();

    boolean has(String table) {
        return BUILT_IN.contains(table) || SqlSettings.lists(added, table);
    }

    Refusal refuse(String table) {
        return new Refusal(
                Refusal.Kind.MALFORMED, "query", Refusal.quote(table) + " is not published; the tables are " + this);
    }

    /** Conditions that keep other tables out of the catalogue too. Every name in them has passed a strict pattern. */
    Map<String, String> catalogueFilters() {
        List<String> patterns = Stream.concat(OWN.stream(), added.stream()).toList();
        String tables = list(patterns.stream());
        String condition = "concat(database, '.', %s) IN " + tables + " OR concat(database, '.*') IN " + tables;
        return Map.of(
                "system.functions",
                "origin = 'System'",
                "system.tables",
                condition.formatted("name"),
                "system.columns",
                condition.formatted("table"),
                "system.parts",
                condition.formatted("table"),
                // The others may hold an operator's addresses and credentials. Metabase asks for cloud_mode.
                "system.settings",
                "match(name, '^(" + ClientSettings.ACCEPTED.replace("\\w", "[a-z0-9_]") + "|cloud_mode)$')",
                "system.databases",
                "name IN "
                        + list(patterns.stream()
                                .map(name -> name.substring(0, name.indexOf('.')))
                                .distinct()));
    }

    @Override
    public String toString() {
        return Stream.concat(OWN.stream().map(table -> table.substring(OWN_PREFIX.length())), added.stream())
                .collect(Collectors.joining(", "));
    }

    private static String list(Stream<String> names) {
        return names.collect(Collectors.joining("', '", "['", "']"));
    }
}
