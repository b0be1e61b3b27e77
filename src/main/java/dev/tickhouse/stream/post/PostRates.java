package dev.tickhouse.stream.post;

import dev.tickhouse.config.Setting;
import dev.tickhouse.stream.StreamSettings;
import dev.tickhouse.support.Refusal;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;

/** Limits the rows and bytes that each owner's streams take in a second. An idle owner saves up for a burst. Thread-safe. */
public final class PostRates {
    public static final int BURST_SECONDS = 10;

    /** What an owner may still post, as of {@code nanos}. */
    private record Allowance(double rows, double bytes, long nanos) {}

    private final int rowsPerSecond;
    private final int bytesPerSecond;
    private final LongSupplier nanos;
    private final Map<String, Allowance> byOwner = new ConcurrentHashMap<>();

    public PostRates(int rowsPerSecond, int bytesPerSecond, LongSupplier nanos) {
        this.rowsPerSecond = rowsPerSecond;
        this.bytesPerSecond = bytesPerSecond;
        this.nanos = nanos;
    }

    /** Counts a post, or refuses it and counts nothing. */
    void take(String owner, int rows, long bytes) {
        byOwner.compute(owner, (_, before) -> {
            long now = nanos.getAsLong();
            Allowance saved = before == null ? new Allowance(Double.MAX_VALUE, Double.MAX_VALUE, now) : before;
            double seconds = (now - saved.nanos()) / 1e9;
            return new Allowance(
                    spend(
                            saved.rows() + seconds * rowsPerSecond,
                            rows,
                            rowsPerSecond,
                            "rows",
                            StreamSettings.ROWS_PER_SECOND),
                    spend(
                            saved.bytes() + seconds * bytesPerSecond,
                            bytes,
                            bytesPerSecond,
                            "bytes",
                            StreamSettings.BYTES_PER_SECOND),
                    now);
        });
    }

    private static double spend(double saved, long wanted, int perSecond, String unit, Setting<Integer> setting) {
        long burst = (long) perSecond * BURST_SECONDS;
        double left = Math.min(saved, (double) burst) - wanted;
        if (left >= 0) {
            return left;
        }
        String limit = "an owner's streams take %d %s a second (%s), and %d at once"
                .formatted(perSecond, unit, setting.key(), burst);
        throw wanted > burst
                ? new Refusal(
                        Refusal.Kind.TOO_LARGE,
                        "body",
                        "has %d %s, but %s; send smaller posts".formatted(wanted, unit, limit))
                : new Refusal(
                        Refusal.Kind.TOO_MANY,
                        "%s; no row was stored, so send them again in %d s"
                                .formatted(limit, (long) Math.ceil(-left / perSecond)));
    }
}
