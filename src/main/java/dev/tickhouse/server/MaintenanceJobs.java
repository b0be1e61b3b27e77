package dev.tickhouse.server;

import dev.tickhouse.burst.TaskPreloader;
import dev.tickhouse.task.reconcile.Reconciler;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.IntSupplier;

/** The maintenance jobs, and how often each runs. */
final class MaintenanceJobs {
    private static final Duration CLOCK_CHECK = Duration.ofSeconds(10);

    private MaintenanceJobs() {}

    static void start(MaintenanceScheduler maintenance, Components components, Backend backend, String url) {
        Reconciler reconciler = components.reconciler;
        Duration period = components.config.get(Settings.RECONCILE_EVERY);
        // Separate jobs, so that what one cannot repair is still found and reported by the next.
        Duration often = Collections.min(List.of(CLOCK_CHECK, period));
        maintenance.every(
                often, "install the bridge", () -> reconciler.record("installed_files", backend.repairBridge(url)));
        maintenance.every(often, "check the clock", reconciler::repairClock);
        maintenance.every(often, "flag orphans", reconciler::repairFlags);
        maintenance.every(often, "start a failed executor again", components.executors::replaceFailed);
        components.storageWiring.start(maintenance, often, period);
        maintenance.every(period, "apply the zone rules", components.zoneRules::run);
        maintenance.every(often, "save the cursors of stream tasks", components.streamTasks::checkpoint);

        maintenance.every(Duration.ofSeconds(2), "trim the heap", new HeapTrimmer());
        maintenance.every(
                TaskPreloader.PERIOD,
                "read the tasks that are due soon",
                new TaskPreloader(components.taskParts.tasks(), components.taskParts.schedule())::run);
        maintenance.every(often, "renew the clock's index", ifLeading(components, components.clockIndex::renew));
        // A check that is slow because the host is busy should come again soon, unlike one that reads millions of
        // tasks.
        IntSupplier mostPeriods = () -> components.clockIndex.inUse() ? 100 : 10;
        maintenance.atMostEvery(period, mostPeriods, "reconcile the schedule", reconciler::repairSchedule);
        maintenance.atMostEvery(
                period,
                mostPeriods,
                "reconcile the views of SQL tasks",
                () -> reconciler.record("mended_views", components.views.repair(reconciler::flag)));
        maintenance.atMostEvery(
                period,
                mostPeriods,
                "complete the audit",
                ifLeading(
                        components,
                        () -> reconciler.record(
                                "audited_fires",
                                components.audit.complete(
                                        components.clock.instant(), components.triggers::awaitIdle))));
        maintenance.every(
                period.multipliedBy(10),
                "check the change log",
                ifLeading(components, components.changes::retractUnstored));
        maintenance.atMostEvery(
                period.multipliedBy(2), mostPeriods, "remove deleted tasks", ifLeading(components, () -> {
                    components.streamTasks.sweep();
                    reconciler.sweep();
                }));
    }

    private static MaintenanceScheduler.Job ifLeading(Components components, MaintenanceScheduler.Job job) {
        return () -> {
            if (components.owned.leads()) {
                job.run();
            }
        };
    }
}
