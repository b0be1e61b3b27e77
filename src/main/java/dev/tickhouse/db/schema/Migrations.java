package dev.tickhouse.db.schema;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.Dialect;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.RowWriter;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Resources;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Brings the schema up to this release by running the numbered files of {@code sql/} that it has not had yet. */
public final class Migrations {
    /** A file's position, from 1, is the schema version that it leads to. Released files never change. */
    public static final List<String> FILES = List.of(
            "001_core.sql",
            "002_users.sql",
            "003_agent.sql",
            "004_deliveries.sql",
            "005_sql_tasks.sql",
            "006_analyst_views.sql",
            "007_token_details.sql",
            "008_schedule_soon.sql",
            "009_cron_question_marks.sql",
            "010_streams.sql",
            "011_stream_tasks.sql",
            "012_access.sql",
            "013_notifications.sql",
            "014_purges.sql",
            "015_changes.sql",
            "016_traces.sql");

    /** What a replicated database needs after the migration of a version. */
    private static final Map<Integer, String> WHEN_REPLICATED =
            Map.of(1, "replicated.sql", 10, "replicated_streams.sql");

    /**
     * An insert returns only after fsync. So does a merge, which lets its sources go soon after; otherwise a busy table
     * would keep thousands of dead parts.
     */
    private static final String DURABLE = """
            fsync_after_insert = 1, fsync_part_directory = 1, min_rows_to_fsync_after_merge = 1, \
            old_parts_lifetime = 10, cleanup_delay_period = 10, max_cleanup_delay_period = 30, \
            materialize_ttl_recalculate_only = 1""";

    /**
     * Rows keep the position that cursors refer to. Empty parts stay, because block numbers start again from the
     * highest part after a restart: a stream that had expired whole would otherwise reuse them.
     */
    private static final String STREAM =
            "enable_block_number_column = 1, enable_block_offset_column = 1, remove_empty_parts = 0";

    private static final Table<Integer> APPLIED = new Table<>("schema_migrations", "version", RowWriter::int32);

    private Migrations() {}

    /** Creates the database if need be, and connects to it at the current schema version. */
    public static Database open(String jdbcUrl, Dialect.Preferences preferences) {
        Dialect dialect;
        try (Database server = Database.bare(jdbcUrl)) {
            dialect = Dialect.of(server, preferences);
            // A statement ON CLUSTER waits for every replica, so it is not sent when there is nothing to create.
            if (!server.query("EXISTS DATABASE " + Database.NAME, Map.of(), RowReader::bool)
                    .contains(true)) {
                server.execute(Dialect.createDatabase(preferences.cluster()));
            }
        }
        Database database = new Database(jdbcUrl, Database.NAME, dialect);
        try {
            database.readProfile();
            migrate(database);
            return database;
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
    }

    private static void migrate(Database database) {
        Dialect dialect = database.dialect();
        database.execute(dialect.table("""
                CREATE TABLE IF NOT EXISTS schema_migrations (version UInt32, applied_at DateTime('UTC') DEFAULT now())
                ENGINE = MergeTree ORDER BY version SETTINGS %s""".formatted(DURABLE)));
        for (int version = storedVersion(database) + 1; version <= FILES.size(); version++) {
            statements(FILES.get(version - 1)).forEach(statement -> database.execute(dialect.table(statement)));
            String extra = WHEN_REPLICATED.get(version);
            if (extra != null && dialect.replicated()) {
                statements(extra).forEach(database::execute);
            }
            database.insert(APPLIED, List.of(version));
        }
    }

    /** 0 before the first start. Refuses data from a newer release. */
    static int storedVersion(Database database) {
        String table = Database.NAME + "." + APPLIED.name();
        if (!database.query("EXISTS TABLE " + table, Map.of(), RowReader::bool).contains(true)) {
            return 0;
        }
        int stored = database.query("SELECT max(version) FROM " + table, Map.of(), RowReader::int32)
                .getFirst();
        if (stored > FILES.size()) {
            throw new Refusal(
                    Refusal.Kind.CONFLICT,
                    "the data is from a newer Tickhouse (schema version %d; this one knows %d), so upgrade Tickhouse"
                            .formatted(stored, FILES.size()));
        }
        return stored;
    }

    /** The statements of a file in {@code sql/}, without its comment lines. */
    public static List<String> statements(String file) {
        String sql = Resources.text("sql/" + file)
                .replaceAll("(?m)^\\s*--.*\\R", "")
                .replace("${durable}", DURABLE)
                .replace("${stream}", STREAM);
        return Pattern.compile(";\\s*\\R")
                .splitAsStream(sql)
                .map(String::strip)
                .filter(statement -> !statement.isEmpty())
                .toList();
    }
}
