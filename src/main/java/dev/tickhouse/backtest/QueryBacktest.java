package dev.tickhouse.backtest;

import dev.tickhouse.route.Reason;
import dev.tickhouse.sqltask.QueryReplay;
import dev.tickhouse.sqltask.QueryState;
import dev.tickhouse.support.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;

/** Replays a SQL task: runs its query for each slot, and decides on the result as a run does. */
record QueryBacktest(QueryReplay replay, InstantSource clock) {
    static final int MAX_SLOTS = 2_500;
    static final Duration MAX_TIME = Duration.ofSeconds(60);

    /** The first slots may find the caches cold, so the pace is judged only after this long. */
    private static final Duration TRIAL = Duration.ofSeconds(3);

    void run(BacktestPlan plan, List<Instant> slots, BacktestReport report) {
        report.slots(slots.size());
        replay.warnings().forEach(report::warn);
        Instant began = clock.instant();
        QueryState state = QueryState.INITIAL;
        for (int i = 0; i < slots.size(); i++) {
            requireTime(slots, i, Duration.between(began, clock.instant()));
            Instant slot = slots.get(i);
            QueryReplay.WindowResult result = read(i == 0 ? plan.from() : slots.get(i - 1), slot);
            QueryState.QueryDecision decision = state.after(plan.query(), result.count(), result.digest(), slot);
            state = decision.state();
            report.rows(slot, result.count());
            switch (decision.reason()) {
                case null -> report.wake(slot, result.count(), result.sample());
                case RESOLVED -> report.resolve(slot);
                case Reason reason -> report.skip(reason);
            }
        }
    }

    /** Refuses as soon as the pace of the {@code done} slots shows that the rest would not fit. */
    static void requireTime(List<Instant> slots, int done, Duration spent) {
        if (done > 0 && spent.compareTo(TRIAL) >= 0) {
            long fitting = MAX_TIME.multipliedBy(done).dividedBy(spent);
            if (fitting < slots.size()) {
                // Half, so that the shorter range passes at a slower pace too.
                throw BacktestPlan.tooLong(
                        "would take more than %d seconds, at %d ms for each of its %d slots"
                                .formatted(MAX_TIME.toSeconds(), spent.toMillis() / done, slots.size()),
                        slots.get((int) Math.max(0, fitting / 2 - 1)));
            }
        }
    }

    private QueryReplay.WindowResult read(Instant lastRun, Instant slot) {
        try {
            return replay.read(lastRun, slot, BacktestReport.SAMPLE_ROWS);
        } catch (Refusal failed) {
            throw new Refusal(
                    failed.kind(),
                    "query",
                    "fails for the slot " + slot + ": " + failed.getMessage().replaceFirst("^query: ", ""));
        }
    }
}
