package dev.tickhouse.metrics;

import dev.tickhouse.agent.model.Models;
import dev.tickhouse.cluster.OwnedPartitions;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.run.Run;
import dev.tickhouse.run.RunStatus;
import dev.tickhouse.run.executor.RunExecutors;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.reconcile.ClockView;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** This server's metrics. Counters cover the runs that it stored; the rest is read at each scrape. Thread-safe. */
public final class Metrics {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Database database;
    private final ClockView clockView;
    private final Map<RunStatus, Counter> outcomes = new EnumMap<>(RunStatus.class);
    private final Counter tokens;
    private final Timer lag = Timer.builder("tickhouse.fire.lag")
            .description("From a slot to the start of its run, with the task's jitter")
            .serviceLevelObjectives(IntStream.of(25, 50, 100, 150, 250, 500, 1_000, 2_500, 5_000, 15_000, 60_000)
                    .mapToObj(Duration::ofMillis)
                    .toArray(Duration[]::new))
            .register(registry);
    private final MultiGauge deliveries;
    private final Runnable readStatus;
    private volatile double clockAge = Double.NaN;

    public Metrics(
            Database database,
            ClockView clockView,
            RunExecutors executors,
            OwnedPartitions owned,
            Models models,
            StatusMetrics health) {
        this.database = database;
        this.clockView = clockView;
        Stream.of(RunStatus.values())
                .filter(RunStatus::isFinal)
                .forEach(status -> outcomes.put(
                        status,
                        Counter.builder("tickhouse.runs")
                                .description("Finished runs")
                                .tag("status", Text.wire(status))
                                .register(registry)));
        tokens = Counter.builder("tickhouse.tokens")
                .description("Model tokens spent by finished runs")
                .register(registry);

        deliveries = MultiGauge.builder("tickhouse.deliveries")
                .description("Stored deliveries, of all servers")
                .register(registry);
        gauge("tickhouse.queue.depth", "Runs that wait", () -> executors.load().queued());
        gauge("tickhouse.runs.running", "Runs at work", () -> executors.load().running());
        gauge(
                "tickhouse.partitions.held",
                "Of " + Partitions.COUNT,
                () -> owned.held().stream().count());
        gauge("tickhouse.clock.age.seconds", "Since the clock last ticked; NaN if that is not known", () -> clockAge);
        ModelMetrics.register(models, registry);
        readStatus = health.register(registry);
        executors.onStored(this::record);
    }

    /** In Prometheus's text format. It also works while the database is unreachable. */
    public synchronized String scrape() {
        readStatus.run();
        try {
            Duration age = clockView.read().age();
            clockAge = age == null ? Double.NaN : age.toSeconds();
            deliveries.register(
                    database.<MultiGauge.Row<?>>query(
                            "SELECT toString(channel), toString(status), count() FROM deliveries GROUP BY ALL",
                            Map.of(),
                            row -> MultiGauge.Row.of(
                                    Tags.of("channel", row.string(), "status", row.string()), row.int64())),
                    true);
        } catch (DatabaseException e) {
            clockAge = Double.NaN;
        }
        return registry.scrape();
    }

    private void record(List<Run> batch) {
        long spent = 0;
        for (Run run : batch) {
            Counter outcome = outcomes.get(run.status());
            Instant started = run.startedAt();
            if (outcome != null) {
                outcome.increment();
                spent += run.report().tokenCount();
                if (started != null && run.scheduled() && run.attempt() == 1) {
                    lag.record(
                            started.toEpochMilli() - run.fire().scheduledFor().toEpochMilli(), TimeUnit.MILLISECONDS);
                }
            }
        }
        tokens.increment((double) spent);
    }

    private void gauge(String name, String description, Supplier<Number> value) {
        Gauge.builder(name, value).description(description).register(registry);
    }
}
