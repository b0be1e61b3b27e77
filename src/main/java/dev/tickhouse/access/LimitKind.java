package dev.tickhouse.access;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.config.Setting;
import dev.tickhouse.support.Text;
import java.time.Duration;

/** What an owner may use only so much of. Each has a setting, and an override on the user under the same name. */
public enum LimitKind {
    FIRES_PER_MINUTE(30_000, Duration.ofMinutes(1)),
    BYTES_PER_DAY(2L << 30, Duration.ofDays(1)),
    REQUESTS_PER_SECOND(5_000, Duration.ofSeconds(1)),
    OPEN_SOCKETS(2_000, Duration.ZERO),
    RUNS_AT_ONCE(1_000, Duration.ZERO),
    DELIVERIES_PER_MINUTE(30_000, Duration.ofMinutes(1));

    private static final long MAX = 1L << 50;
    private static final long MIN_BYTE_BURST = 32L << 20;

    private final long fallback;
    private final Duration period;

    LimitKind(long fallback, Duration period) {
        this.fallback = fallback;
        this.period = period;
    }

    /** The name of the user's field, such as {@code open_sockets}. */
    public String wire() {
        return Text.wire(this);
    }

    public Setting<Long> setting() {
        return new Setting<>("limits." + wire(), fallback, this::parse);
    }

    /** Whether this limits an amount in a period, and not how many are held at once. */
    boolean isRate() {
        return !period.isZero();
    }

    Duration period() {
        return period;
    }

    /** The most that can be taken at once. A whole day's bytes could fill a disk in seconds. */
    long burst(long limit) {
        return this == BYTES_PER_DAY ? Math.min(limit, Math.max(limit / 24, MIN_BYTE_BURST)) : limit;
    }

    long parse(JsonNode value) {
        // With no requests at all, an operator could not take back their own override.
        long min = this == REQUESTS_PER_SECOND ? 1 : 0;
        String text = value.asText().strip();
        if (!text.matches("\\d{1,16}") || Long.parseLong(text) < min || Long.parseLong(text) > MAX) {
            throw new IllegalArgumentException(
                    "must be a whole number from %d to %d, for example %d".formatted(min, MAX, fallback));
        }
        return Long.parseLong(text);
    }
}
