package dev.tickhouse.backtest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.tickhouse.route.Reason;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Collects what a backtest finds, in the order of time. Its size is bounded however often the task wakes. */
final class BacktestReport {
    static final int SAMPLE_ROWS = 3;
    static final int MAX_LISTED = 1_000;
    static final int MAX_SAMPLE_BYTES = 1 << 20;

    private static final int MAX_STEPS = 120;
    private static final List<Duration> STEPS = Stream.of(
                    "1s", "5s", "15s", "1m", "5m", "15m", "1h", "3h", "6h", "1d", "7d", "30d", "365d", "730d")
            .map(Durations::parse)
            .toList();

    private final BacktestPlan plan;
    private final Duration step;
    private final long[] wakesByStep;
    private final long[] rowsByStep;
    private final List<ObjectNode> listed = new ArrayList<>();
    private final Map<Reason, Long> skipped = new EnumMap<>(Reason.class);
    private final List<String> warnings;
    private long wakes;
    private long resolved;
    private long sampleBytes;
    private int slots;

    BacktestReport(BacktestPlan plan) {
        this.plan = plan;
        this.warnings = new ArrayList<>(plan.warnings());
        Duration range = Duration.between(plan.from(), plan.to());
        this.step = STEPS.stream()
                .filter(length -> length.multipliedBy(MAX_STEPS).compareTo(range) >= 0)
                .findFirst()
                .orElseThrow();
        int count = (int) range.minusMillis(1).dividedBy(step) + 1;
        this.wakesByStep = new long[count];
        this.rowsByStep = new long[count];
    }

    void slots(int count) {
        slots = count;
    }

    void warn(String warning) {
        warnings.add(warning);
    }

    /** Counts rows that a query gave or that a condition matched, whether or not they woke the task. */
    void rows(Instant at, long count) {
        rowsByStep[stepOf(at)] += count;
    }

    /** {@code sample} has some of the rows, each a JSON object. */
    void wake(Instant at, long rows, List<String> sample) {
        wakes++;
        wakesByStep[stepOf(at)]++;
        if (listed.size() < MAX_LISTED) {
            ObjectNode wake = Json.object().put("at", at.toString()).put("rows", rows);
            ArrayNode shown = wake.putArray("sample");
            for (String row : sample) {
                sampleBytes += row.getBytes(UTF_8).length;
                if (sampleBytes <= MAX_SAMPLE_BYTES) {
                    shown.addRawValue(new RawValue(row));
                }
            }
            listed.add(plan.query().alert() ? wake.putNull("resolved_at") : wake);
        }
    }

    /** Ends the alert of the last wake. */
    void resolve(Instant at) {
        resolved++;
        if (wakes <= MAX_LISTED) {
            listed.getLast().put("resolved_at", at.toString());
        }
    }

    void skip(Reason reason) {
        skipped.merge(reason, 1L, Long::sum);
    }

    ObjectNode toJson() {
        ObjectNode json = Json.object()
                .put("wakes", wakes)
                .put("from", plan.from().toString())
                .put("to", plan.to().toString())
                .put("slots", slots)
                .put("rows", LongStream.of(rowsByStep).sum())
                .put("resolved", resolved);
        ObjectNode reasons = json.putObject("skipped");
        skipped.forEach((reason, count) -> reasons.put(reason.wire(), count));
        json.putArray("when").addAll(listed);
        json.put("truncated", wakes > listed.size()).put("step", Durations.format(step));
        ArrayNode timeline = json.putArray("timeline");
        for (int i = 0; i < wakesByStep.length; i++) {
            timeline.addObject()
                    .put("from", plan.from().plus(step.multipliedBy(i)).toString())
                    .put("wakes", wakesByStep[i])
                    .put("rows", rowsByStep[i]);
        }
        warnings.forEach(json.putArray("warnings")::add);
        return json;
    }

    /** A step includes its end, as a window does. The last one also has the wakes that come just after the range. */
    private int stepOf(Instant at) {
        long index = (Duration.between(plan.from(), at).toMillis() - 1) / step.toMillis();
        return Math.clamp(index, 0, wakesByStep.length - 1);
    }
}
