package dev.tickhouse.metrics;

import dev.tickhouse.disk.DiskStatus;
import dev.tickhouse.support.Dependency;
import dev.tickhouse.support.Finding;
import dev.tickhouse.support.Text;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/** What {@code GET /api/v1/status} says, as metrics. */
public record StatusMetrics(
        Supplier<List<Finding>> checks, Supplier<List<Dependency>> dependencies, Supplier<Optional<DiskStatus>> disk) {

    /** Gives what must run before each scrape. */
    Runnable register(MeterRegistry registry) {
        MultiGauge passing = MultiGauge.builder("tickhouse.check.ok")
                .description("1 while a check of /health passes")
                .register(registry);
        MultiGauge degraded = MultiGauge.builder("tickhouse.degraded")
                .description("1 while a model, channel, MCP server or the disk is degraded")
                .register(registry);
        diskGauge(registry, "tickhouse.disk.free.bytes", "Free on the database's disk", DiskStatus::freeBytes);
        diskGauge(
                registry,
                "tickhouse.disk.reserve.bytes",
                "With less than this free, nothing fires",
                DiskStatus::reserveBytes);
        return () -> {
            passing.register(
                    checks.get().stream()
                            .<MultiGauge.Row<?>>map(
                                    check -> MultiGauge.Row.of(Tags.of("check", check.name()), check.ok() ? 1 : 0))
                            .toList(),
                    true);
            degraded.register(
                    dependencies.get().stream()
                            .<MultiGauge.Row<?>>map(used -> MultiGauge.Row.of(
                                    Tags.of("kind", Text.wire(used.kind()), "name", used.name()),
                                    used.degraded() == null ? 0 : 1))
                            .toList(),
                    true);
        };
    }

    private void diskGauge(MeterRegistry registry, String name, String description, ToLongFunction<DiskStatus> bytes) {
        Gauge.builder(
                        name,
                        () -> disk.get()
                                .map(status -> (double) bytes.applyAsLong(status))
                                .orElse(Double.NaN))
                .description(description)
                .register(registry);
    }
}
