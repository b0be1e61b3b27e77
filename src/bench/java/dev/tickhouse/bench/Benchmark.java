package dev.tickhouse.bench;

import com.google.errorprone.annotations.FormatMethod;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.logging.LogManager;
import java.util.stream.Stream;

/** Runs the parts named as arguments, or all. A part may be followed by a number, as in {@code burst=50000}. */
public final class Benchmark {
    private interface Measurement {
        void run(int number) throws Exception;
    }

    private record NamedPart(String name, int defaultNumber, Measurement part) {}

    private static final List<NamedPart> PARTS = List.of(
            new NamedPart("real-work", 30_000, RealWork::compare),
            new NamedPart("burst", 100_000, Burst::compare),
            new NamedPart("small-burst", 10_000, Burst::compare),
            new NamedPart("ten-times", 100_000, Burst::tenTimes),
            new NamedPart("restart-burst", 100_000, Burst::afterRestart),
            new NamedPart("rest", 60, IdleCost::fresh),
            new NamedPart("latency", 200, FrameLatency::latency),
            new NamedPart("fan-out", 5_000, FrameLatency::fanOut),
            new NamedPart("slow-model", 1_000, FrameLatency::slowModel),
            new NamedPart("model-rush", 200, ModelRush::run),
            new NamedPart("sql-tasks", 200, SteadyLoad::sqlTasks),
            new NamedPart("streams", 10_000, StreamLoad::run),
            new NamedPart("flood", 200, OwnerFlood::run),
            new NamedPart("runs", 10_000_000, ManyRuns::run),
            new NamedPart("users", 100_000, ManyUsers::run),
            new NamedPart("million", 1_000_000, IdleCost::large),
            new NamedPart("ten-million", 10_000_000, IdleCost::huge),
            new NamedPart("sustained", 600, SteadyLoad::sustained));

    private static final List<NamedPart> EXTRA = List.of(
            new NamedPart("tune-peer", 100_000, count -> Burst.tunePeer(count, false)),
            new NamedPart("tune-real-peer", 30_000, count -> Burst.tunePeer(count, true)),
            new NamedPart(
                    "real-peer",
                    30_000,
                    count -> say(
                            "bare %.0f ms, again %.0f ms; db-scheduler %.0f ms",
                            RealWork.bare(count), RealWork.bare(count), RealWork.peer(Peer.tunedForRequests(), count))),
            new NamedPart("http-bursts", 30, bursts -> RealWork.own(RealWork.Workload.HTTP, 30_000, bursts)),
            new NamedPart("webhook-bursts", 30, bursts -> RealWork.own(RealWork.Workload.WEBHOOK, 30_000, bursts)),
            new NamedPart("agent-bursts", 30, bursts -> RealWork.own(RealWork.Workload.AGENT, 30_000, bursts)),
            new NamedPart("burst-against", 100_000, Burst::againstOther),
            new NamedPart("own-burst", 100_000, count -> Burst.alone(count, 3)));

    private Benchmark() {}

    public static void main(String[] args) throws Exception {
        LogManager.getLogManager().reset();
        List<NamedPart> known = Stream.concat(PARTS.stream(), EXTRA.stream()).toList();
        for (String asked : args.length > 0
                ? List.of(args)
                : PARTS.stream().map(NamedPart::name).toList()) {
            Optional<NamedPart> entry = known.stream()
                    .filter(part -> asked.matches(part.name() + "(=\\d{1,9})?"))
                    .findFirst();
            if (entry.isEmpty()) {
                System.err.println("benchmark: the parts are "
                        + known.stream().map(NamedPart::name).toList());
                System.exit(2);
            }
            System.out.println("== " + asked);
            entry.get()
                    .part()
                    .run(
                            asked.contains("=")
                                    ? Integer.parseInt(asked.substring(asked.indexOf('=') + 1))
                                    : entry.get().defaultNumber());
        }
    }

    @FormatMethod
    static void say(String format, Object... values) {
        System.out.println(String.format(Locale.ROOT, format, values));
    }

    /** The nearest rank. */
    static double percentile(List<Double> samples, int percent) {
        return samples.stream().sorted().toList().get(Math.max(0, Math.ceilDiv(samples.size() * percent, 100) - 1));
    }

    static String spread(List<Double> millis) {
        return String.format(
                Locale.ROOT,
                "median %.0f ms, p99 %.0f ms, worst %.0f ms, of %d",
                percentile(millis, 50),
                percentile(millis, 99),
                percentile(millis, 100),
                millis.size());
    }

    static double millisSince(Instant start) {
        return Duration.between(start, Instant.now()).toNanos() / 1e6;
    }
}
