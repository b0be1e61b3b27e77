package dev.tickhouse.task;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.db.Inspection;
import dev.tickhouse.db.Migrations;
import dev.tickhouse.db.RowReader;
import dev.tickhouse.db.Views;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The scheduled query that fires tasks, with the view that advances them: whether they work, and putting them back. */
public final class ClockView {
    private static final String CLOCK = "clock";
    private static final String ADVANCE = "advance";

    /** One failed refresh, as when the bridge has just been killed, is no stall. */
    private static final Duration FAILING_AFTER = Duration.ofSeconds(3);

    private static final Duration STALLED_AFTER = Duration.ofSeconds(60);

    /** {@code age} is the time since a refresh last succeeded; null if none has since the database started. */
    public record Reading(@Nullable String fault, @Nullable Duration age) {}

    private record Refresh(String status, long ageSeconds, String exception, boolean advances) {}

    private final Database database;
    private volatile @Nullable String udfFault;

    public ClockView(Database database) {
        this.database = database;
    }

    public static String definition() {
        return Migrations.statements("clock.sql").getFirst();
    }

    /** Asks the database now. The UDF's part of the answer is that of the last {@link #probeUdf}. */
    public Reading read() {
        String sql = """
                SELECT toString(status), toInt64(if(last_success_time IS NULL, -1, greatest(0, ifNull(now() - last_success_time, 0)))), exception,
                       (SELECT count() FROM system.tables WHERE database = currentDatabase() AND name = 'advance') > 0
                           ? true : false
                FROM system.view_refreshes WHERE database = currentDatabase() AND view = 'clock'""";
        Optional<Refresh> found = database.queryFirst(
                sql, Map.of(), row -> new Refresh(row.string(), row.int64(), row.string(), row.bool()));
        if (found.isEmpty()) {
            return new Reading("the clock view is missing; the reconciler will create it", null);
        }
        Refresh refresh = found.get();
        Duration age = refresh.ageSeconds() == -1 ? null : Duration.ofSeconds(refresh.ageSeconds());
        return new Reading(fault(refresh, age), age);
    }

    /** Whether a trigger for no task gets through the UDF. This also keeps a bridge warm for the next real one. */
    boolean probeUdf() {
        // A bridge that was killed while idle fails one call, which is no fault of the UDF.
        udfFault = callUdf()
                .flatMap(fault -> {
                    if (fault.contains("UNKNOWN_FUNCTION")) {
                        reloadFunctions();
                    }
                    return callUdf();
                })
                .orElse(null);
        return udfFault == null;
    }

    /** Waits for the refresh under way, however it ends. */
    public void awaitTick() {
        try {
            database.execute("SYSTEM WAIT VIEW " + CLOCK);
        } catch (DatabaseException e) {
            if (!e.answered()) {
                throw e;
            }
        }
    }

    /** Creates the views that are missing, stuck or not this release's, and names them. A stopped clock stays stopped. */
    List<String> mend() {
        if (waitsForAPastTime()) {
            database.execute("DROP VIEW IF EXISTS " + CLOCK + " SYNC");
        }
        List<String> mended = new ArrayList<>();
        for (String view : List.of(ADVANCE, CLOCK)) {
            if (Views.ensure(
                    database, view, Migrations.statements(view + ".sql").getFirst())) {
                mended.add(view);
            }
        }
        return mended;
    }

    /** Refreshes now, unless the clock was stopped on purpose. */
    void nudge() {
        if (database.queryFirst(
                        "SELECT view FROM system.view_refreshes"
                                + " WHERE database = currentDatabase() AND view = 'clock' AND status = 'Scheduled'",
                        Map.of(),
                        RowReader::string)
                .isPresent()) {
            database.execute("SYSTEM REFRESH VIEW " + CLOCK);
        }
    }

    /** The embedded engine does not notice that the function's file is back. A server does, and grants no right to this. */
    private void reloadFunctions() {
        if (database.query("CHECK GRANT SYSTEM RELOAD FUNCTION ON *.*", Map.of(), RowReader::bool)
                .contains(true)) {
            database.execute("SYSTEM RELOAD FUNCTIONS");
        }
    }

    private Optional<String> callUdf() {
        try {
            database.execute(Inspection.BRIDGE_PROBE);
            return Optional.empty();
        } catch (DatabaseException e) {
            if (!e.answered()) {
                throw e;
            }
            return Optional.of("the trigger_task UDF fails: " + Inspection.bridgeFault(Text.describe(e)));
        }
    }

    /** After the machine's clock has stepped back, ClickHouse would not refresh until it had made up for the step. */
    private boolean waitsForAPastTime() {
        String sql = """
        SELECT view FROM system.view_refreshes
        WHERE database = currentDatabase() AND view = 'clock' AND status = 'Scheduled' AND next_refresh_time > now() + 5""";
        return database.queryFirst(sql, Map.of(), RowReader::string).isPresent();
    }

    private @Nullable String fault(Refresh refresh, @Nullable Duration age) {
        if (refresh.status().equals("Disabled")) {
            return "the clock view is stopped; start it with SYSTEM START VIEW " + Database.NAME + "." + CLOCK;
        }
        if (!refresh.advances()) {
            return "the advance view is missing; the reconciler will create it";
        }
        if (!refresh.exception().isEmpty() && (age == null || age.compareTo(FAILING_AFTER) > 0)) {
            return "the clock view fails: " + DatabaseException.tidy(refresh.exception());
        }
        if (age != null && age.compareTo(STALLED_AFTER) > 0) {
            return "the clock view has not finished a refresh for " + Durations.format(age);
        }
        return udfFault;
    }
}
