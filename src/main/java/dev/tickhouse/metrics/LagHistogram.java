package dev.tickhouse.metrics;

import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.distribution.TimeWindowMax;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.time.Duration;
import java.util.Arrays;

/** The lag of fires. Unlike Micrometer's timer, it takes the thousands of equal lags of a burst in one step. */
final class LagHistogram implements MultiCollector {
    private static final String NAME = "tickhouse_fire_lag_seconds";
    private static final String HELP = "From a slot to the start of its run, with the task's jitter";
    private static final double[] BOUNDS = {
        0.025, 0.05, 0.1, 0.15, 0.25, 0.5, 1, 2.5, 5, 15, 60, Double.POSITIVE_INFINITY
    };

    private final long[] counts = new long[BOUNDS.length];
    private final TimeWindowMax recentMax =
            new TimeWindowMax(Clock.SYSTEM, Duration.ofMinutes(1).toMillis(), 3);
    private long sumMillis;

    synchronized void record(Duration lag, int fires) {
        long millis = lag.toMillis();
        if (millis < 0) {
            return;
        }
        int found = Arrays.binarySearch(BOUNDS, millis / 1e3);
        counts[found >= 0 ? found : -found - 1] += fires;
        sumMillis += millis * fires;
        recentMax.record(millis / 1e3);
    }

    @Override
    public synchronized MetricSnapshots collect() {
        return MetricSnapshots.of(
                HistogramSnapshot.builder()
                        .name(NAME)
                        .help(HELP)
                        .dataPoint(HistogramSnapshot.HistogramDataPointSnapshot.builder()
                                .classicHistogramBuckets(ClassicHistogramBuckets.of(BOUNDS, counts))
                                .sum(sumMillis / 1e3)
                                .build())
                        .build(),
                GaugeSnapshot.builder()
                        .name(NAME + "_max")
                        .help(HELP)
                        .dataPoint(GaugeSnapshot.GaugeDataPointSnapshot.builder()
                                .value(recentMax.poll())
                                .build())
                        .build());
    }
}
