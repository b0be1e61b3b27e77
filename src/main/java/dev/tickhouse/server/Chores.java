package dev.tickhouse.server;

import dev.tickhouse.task.Reconciler;
import java.time.Duration;
import java.util.Collections;
import java.util.List;

/** Which chores there are, and how often each is done. */
final class Chores {
    private static final Duration CLOCK_CHECK = Duration.ofSeconds(10);

    /** So that a burst need not wait while its tasks are read. */
    private static final Duration PRELOAD_EVERY = Duration.ofSeconds(30);

    private static final int MAX_PRELOADED = 250_000;

    private Chores() {}

    static void start(Upkeep upkeep, Core core, Backend backend, String url) {
        Reconciler reconciler = core.reconciler;
        Duration period = core.config.get(Settings.RECONCILE_EVERY);
        // Chores of their own, so that what one cannot mend is still found and reported by the next.
        Duration often = Collections.min(List.of(CLOCK_CHECK, period));
        upkeep.every(often, "install the bridge", () -> reconciler.record("installed_files", backend.mendBridge(url)));
        upkeep.every(often, "check the clock", reconciler::mendClock);
        upkeep.every(often, "flag orphans", reconciler::mendFlags);
        upkeep.every(often, "start a failed executor again", core.executors::replaceFailed);
        upkeep.every(often, "check the storage", core.storage::probe);
        upkeep.every(period, "try a write", core.storage::write);
        upkeep.every(CLOCK_CHECK, "trim the heap", new HeapTrimmer());
        upkeep.every(
                PRELOAD_EVERY,
                "read the tasks that are due soon",
                () -> core.taskParts
                        .tasks()
                        .preload(core.taskParts
                                .schedule()
                                .dueSoon(core.holding.held(), PRELOAD_EVERY.multipliedBy(2), MAX_PRELOADED)));
        upkeep.sparingly(period, "reconcile the schedule", reconciler::mendSchedule);
        upkeep.sparingly(
                period, "reconcile the views of SQL tasks", () -> reconciler.record("mended_views", core.views.mend()));
        upkeep.sparingly(
                period,
                "complete the audit",
                ifLeading(core, () -> reconciler.record("audited_fires", core.audit.complete(core.clock.instant()))));
        upkeep.sparingly(period.multipliedBy(2), "remove deleted tasks", ifLeading(core, reconciler::sweep));
    }

    private static Upkeep.Chore ifLeading(Core core, Upkeep.Chore chore) {
        return () -> {
            if (core.holding.leads()) {
                chore.run();
            }
        };
    }
}
