package dev.tickhouse.db.schema;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.support.Resources;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads {@code sql/grants.sql}, the one list of what Tickhouse may do on a ClickHouse and of what users' SQL may read. */
public final class Grants {
    /** The service works without it, but cannot keep its reserve on the disk. */
    public static final String DISKS = "SELECT(name, free_space, total_space) ON system.disks";

    private static final Pattern GRANT = Pattern.compile("(?m)^GRANT (.*) TO (\\w+);$");
    private static final String PUBLISHED = "-- Published";
    private static final String READ = "SELECT ON ";

    private Grants() {}

    /** The tables that users' SQL may read, as {@code database.table}. */
    public static List<String> publishedTables() {
        return grants("grants.sql", true)
                .map(grant -> grant.group(1).substring(READ.length()))
                .toList();
    }

    /** What the service cannot work without, each as it stands between GRANT and TO. */
    static List<String> required(String file) {
        return grants(file, false)
                .filter(grant -> grant.group(2).equals("tickhouse_service"))
                .map(grant -> grant.group(1))
                .filter(rights -> !rights.equals(DISKS))
                .toList();
    }

    /** Whether the connection's user has the rights, such as {@code SELECT ON logs.*}. They must be no user's text. */
    public static boolean held(Database database, String rights) {
        return database.query("CHECK GRANT " + rights, Map.of(), RowReader::bool)
                .contains(true);
    }

    private static Stream<MatchResult> grants(String file, boolean published) {
        return Pattern.compile("\\R\\R")
                .splitAsStream(Resources.text("sql/" + file))
                .filter(paragraph -> paragraph.startsWith(PUBLISHED) == published)
                .flatMap(paragraph -> GRANT.matcher(paragraph).results());
    }
}
