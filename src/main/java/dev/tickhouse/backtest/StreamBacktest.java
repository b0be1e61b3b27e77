package dev.tickhouse.backtest;

import dev.tickhouse.access.Caller;
import dev.tickhouse.condition.RowCondition;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.db.SettingsProfile;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.route.Reason;
import dev.tickhouse.sqltask.QueryPermits;
import dev.tickhouse.stream.StreamCatalog;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.stream.StreamSource;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.TaskStream;
import dev.tickhouse.usersql.SqlSettings;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Replays a task that waits for rows, from the times at which the matching rows were received. */
public record StreamBacktest(Database database, Config config, StreamCatalog catalog, QueryPermits permits) {
    static final int MAX_MATCHES = 200_000;

    private static final Pattern PAST_A_CAP =
            Pattern.compile("\\((TIMEOUT_EXCEEDED|TOO_SLOW|MEMORY_LIMIT_EXCEEDED)\\)");

    private static final String IN_RANGE =
            "received_at BETWEEN {backtest_from:DateTime64(3, 'UTC')} AND {backtest_to:DateTime64(3, 'UTC')}";

    /** Makes the checks that need no scan, and gives the work that remains. */
    Runnable prepare(Caller caller, BacktestPlan plan, BacktestReport report) {
        StreamKey key = plan.on().key(plan.owner());
        catalog.require(caller, key);
        StreamSource all = StreamSource.of(caller.actingAs(plan.agent()), key, 0);
        StreamSource matching = condition(plan.on()).select(all);
        List<Instant> slots = plan.slots(Backtests.MAX_SLOTS);
        return () -> {
            List<StreamWakes.MatchedRow> rows = matches(plan, all, matching);
            if (rows.isEmpty()
                    && scan(plan, all, "SELECT position", "LIMIT 1", RowReader::int64)
                            .isEmpty()) {
                report.warn("the stream " + Refusal.quote(plan.on().stream()) + " has no rows in the range");
            }
            rows.forEach(row -> report.rows(row.receivedAt(), 1));
            List<StreamWakes.StreamWake> wakes =
                    plan.schedule() == null ? StreamWakes.onRows(plan.on(), rows) : digest(slots, rows, report);
            Map<Long, String> data = samples(plan, all, wakes);
            wakes.forEach(wake -> report.wake(
                    wake.at(),
                    wake.rows().size(),
                    sampleOf(wake)
                            .map(row -> data.get(row.position()))
                            .filter(Objects::nonNull)
                            .toList()));
        };
    }

    private static RowCondition condition(TaskStream on) {
        try {
            return RowCondition.parse(on.where());
        } catch (Refusal refusal) {
            throw refusal.under(TaskStream.FIELD);
        }
    }

    private static List<StreamWakes.StreamWake> digest(
            List<Instant> slots, List<StreamWakes.MatchedRow> rows, BacktestReport report) {
        List<StreamWakes.StreamWake> wakes = StreamWakes.atSlots(slots, rows);
        report.slots(slots.size());
        for (int quiet = wakes.size(); quiet < slots.size(); quiet++) {
            report.skip(Reason.NO_ROWS);
        }
        int waiting = rows.size()
                - wakes.stream().mapToInt(wake -> wake.rows().size()).sum();
        if (waiting > 0) {
            report.warn("%d of the rows would still be waiting for a slot at the end of the range".formatted(waiting));
        }
        return wakes;
    }

    private List<StreamWakes.MatchedRow> matches(BacktestPlan plan, StreamSource all, StreamSource matching) {
        List<StreamWakes.MatchedRow> rows;
        try {
            rows = scan(
                    plan,
                    matching,
                    "SELECT position, received_at, length(data)",
                    "ORDER BY received_at, position LIMIT " + (MAX_MATCHES + 1),
                    row -> new StreamWakes.MatchedRow(row.int64(), row.instant(), row.int64()));
        } catch (DatabaseException e) {
            throw PAST_A_CAP.matcher(Text.describe(e)).find() ? tooCostly(plan, all) : e;
        }
        if (rows.size() > MAX_MATCHES) {
            throw BacktestPlan.tooLong(
                    "has more than %d matching rows".formatted(MAX_MATCHES),
                    rows.getLast().receivedAt().minusMillis(1));
        }
        return rows;
    }

    /** Names the end of the range's first few rows. Finding it reads only their times, which is far cheaper than matching. */
    private Refusal tooCostly(BacktestPlan plan, StreamSource all) {
        long total = scan(plan, all, "SELECT count()", "", RowReader::int64).getFirst();
        String last = "ORDER BY received_at LIMIT 1 OFFSET " + Math.min(total / 10, MAX_MATCHES - 1);
        return BacktestPlan.tooLong(
                "has %d rows, too many to match within sql.timeout and sql.max_memory_mb".formatted(total),
                scan(plan, all, "SELECT received_at", last, RowReader::instant).stream()
                        .findFirst()
                        .orElse(plan.to()));
    }

    /** The data of the rows that the report has room for, by position. */
    private Map<Long, String> samples(BacktestPlan plan, StreamSource all, List<StreamWakes.StreamWake> wakes) {
        StringJoiner positions = new StringJoiner(",");
        long bytes = 0;
        for (StreamWakes.MatchedRow row : wakes.stream()
                .limit(BacktestReport.MAX_LISTED)
                .flatMap(StreamBacktest::sampleOf)
                .toList()) {
            bytes += row.bytes();
            if (bytes <= BacktestReport.MAX_SAMPLE_BYTES) {
                positions.add(String.valueOf(row.position()));
            }
        }
        Map<Long, String> data = new HashMap<>();
        if (positions.length() > 0) {
            scan(
                            plan,
                            all,
                            "SELECT position, data",
                            "AND position IN (" + positions + ")",
                            row -> Map.entry(row.int64(), row.string()))
                    .forEach(row -> data.put(row.getKey(), row.getValue()));
        }
        return data;
    }

    private static Stream<StreamWakes.MatchedRow> sampleOf(StreamWakes.StreamWake wake) {
        return wake.rows().stream().limit(BacktestReport.SAMPLE_ROWS);
    }

    /** Reads the rows of {@code source} that lie in the range, under the caps of a SQL task. */
    private <T> List<T> scan(
            BacktestPlan plan, StreamSource source, String select, String rest, Function<RowReader, T> decoder) {
        String sql = "%s FROM (%s) WHERE %s %s SETTINGS %s"
                .formatted(select, source.sql(), IN_RANGE, rest, SettingsProfile.clause(SqlSettings.caps(config)));
        Map<String, Object> parameters = new HashMap<>(source.parameters());
        parameters.put("backtest_from", plan.from());
        parameters.put("backtest_to", plan.to());
        return permits.holding(() -> database.query(sql, parameters, decoder));
    }
}
