package dev.tickhouse.task.reconcile;

import static java.util.Objects.requireNonNull;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.db.SettingsProfile;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.schema.Grants;
import dev.tickhouse.db.schema.Inspection;
import dev.tickhouse.db.schema.Migrations;
import dev.tickhouse.db.schema.Views;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Checks and repairs the clock view, which fires tasks, and the advance view. Repairs hold the reconciler's lock. */
public final class ClockView {
    private static final String CLOCK = "clock";
    private static final String ADVANCE = "advance";
    private static final List<String> VIEWS = List.of(ADVANCE, CLOCK);

    /** One failed refresh, as when the bridge has just been killed, is no stall. */
    private static final Duration FAILING_AFTER = Duration.ofSeconds(3);

    private static final Duration STALLED_AFTER = Duration.ofSeconds(60);

    /** {@code age} is the time since a refresh last succeeded; null if none has since the database started. */
    public record ClockStatus(
            @Nullable String fault, @Nullable Duration age) {}

    /**
     * @param waitsAhead after the machine's clock has stepped back, ClickHouse would not refresh until it had made up for the step
     * @param views the name and the comment of each of the two that exists, with a space between
     */
    private record Refresh(
            String status, @Nullable Duration age, String exception, boolean waitsAhead, List<String> views) {
        static Refresh read(RowReader row) {
            String status = row.string();
            long seconds = row.int64();
            return new Refresh(
                    status,
                    seconds == -1 ? null : Duration.ofSeconds(seconds),
                    row.string(),
                    row.bool(),
                    row.strings());
        }
    }

    private final Database database;
    private final ClockIndex index;
    private final Map<String, String> scanning;
    private final Map<String, String> indexed;
    private volatile @Nullable String udfFault;

    public ClockView(Database database, ClockIndex index) {
        this.database = database;
        this.index = index;
        // A refresh runs under the profile of the user who made the view, and without the settings of a request.
        Map<String, String> settings = new TreeMap<>(database.profile().forOwnStatements());
        settings.remove("async_insert");
        String clock = definition() + (settings.isEmpty() ? "" : ", " + SettingsProfile.clause(settings));
        scanning = Map.of(ADVANCE, definitionOf(ADVANCE), CLOCK, clock);
        indexed = Map.of(ADVANCE, definitionOf(ADVANCE), CLOCK, ClockIndex.addTo(clock));
    }

    public static String definition() {
        return definitionOf(CLOCK);
    }

    /** Asks the database now. The UDF's part of the answer is that of the last {@link #probeUdf}. */
    public ClockStatus read() {
        return refresh()
                .map(refresh -> new ClockStatus(fault(refresh), refresh.age()))
                .orElseGet(() -> new ClockStatus("the clock view is missing; the reconciler will create it", null));
    }

    /** Whether both views are this release's and the clock ticks, so that no repair is needed. It takes one query. */
    boolean inOrder() {
        return refresh()
                .filter(refresh -> fault(refresh) == null
                        && refresh.age() != null
                        && !refresh.waitsAhead()
                        && definitions().entrySet().stream()
                                .allMatch(view -> refresh.views()
                                        .contains(view.getKey() + " " + Views.stamp(database, view.getValue()))))
                .isPresent();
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

    /** Waits for the refresh in progress, however it ends. */
    public void awaitTick() {
        try {
            database.execute("SYSTEM WAIT VIEW " + CLOCK);
        } catch (DatabaseException e) {
            if (!e.answered()) {
                throw e;
            }
        }
    }

    /** Recreates the views that are missing, stuck or outdated, and returns their names. A stopped clock stays so. */
    List<String> repair() {
        if (refresh().filter(Refresh::waitsAhead).isPresent()) {
            database.execute("DROP VIEW IF EXISTS " + CLOCK + " SYNC");
        }
        List<String> repaired = new ArrayList<>();
        for (String view : VIEWS) {
            if (Views.ensure(database, view, requireNonNull(definitions().get(view)))) {
                repaired.add(view);
            }
        }
        return repaired;
    }

    /** Refreshes now, unless the clock was stopped on purpose. */
    public void refreshNow() {
        if (database.queryFirst(
                        "SELECT view FROM system.view_refreshes"
                                + " WHERE database = currentDatabase() AND view = 'clock' AND status != 'Disabled'",
                        Map.of(),
                        RowReader::string)
                .isPresent()) {
            database.execute("SYSTEM REFRESH VIEW " + CLOCK);
        }
    }

    /** The embedded engine does not notice that the function's file is back. A server does, and grants no right to this. */
    private void reloadFunctions() {
        if (Grants.held(database, "SYSTEM RELOAD FUNCTION ON *.*")) {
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

    private Optional<Refresh> refresh() {
        String sql = """
                SELECT toString(status), toInt64(if(last_success_time IS NULL, -1, greatest(0, ifNull(now() - last_success_time, 0)))),
                    exception, toBool(ifNull(status = 'Scheduled' AND next_refresh_time > now() + 5, 0)),
                    (SELECT groupArray(concat(name, ' ', comment)) FROM system.tables
                     WHERE database = currentDatabase() AND name IN ('advance', 'clock'))
                FROM system.view_refreshes WHERE database = currentDatabase() AND view = 'clock'""";
        return database.queryFirst(sql, Map.of(), Refresh::read);
    }

    private Map<String, String> definitions() {
        return index.inUse() ? indexed : scanning;
    }

    private static String definitionOf(String view) {
        return Migrations.statements(view + ".sql").getFirst();
    }

    private @Nullable String fault(Refresh refresh) {
        Duration age = refresh.age();
        if (refresh.status().equals("Disabled")) {
            return "the clock view is stopped; start it with SYSTEM START VIEW " + Database.NAME + "." + CLOCK;
        }
        if (refresh.views().stream().noneMatch(view -> view.startsWith(ADVANCE))) {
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
