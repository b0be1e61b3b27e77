package dev.tickhouse.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tickhouse.config.Config;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class OwnerLimitsTest {
    private final AtomicLong nanos = new AtomicLong();
    private final OwnerLimits limits = new OwnerLimits(
            new Config(OwnerLimits.SETTINGS, Map.of("limits.fires_per_minute", "60"), Map.of(), null),
            name -> name.isEmpty()
                    ? Optional.empty()
                    : Optional.of(
                            User.blank(name, "shop", name.equals("root") ? Role.OPERATOR : Role.MEMBER, Instant.EPOCH)),
            nanos::get);

    @Test
    void aRateComesBackWithTimeAndBindsNeitherOthersNorOperators() {
        assertThat(limits.tryTake("ann", LimitKind.FIRES_PER_MINUTE, 60)).isTrue();
        assertThatThrownBy(() -> limits.require("ann", LimitKind.FIRES_PER_MINUTE, 1))
                .hasMessageContaining("fires_per_minute of 60");
        assertThat(limits.tryTake("bob", LimitKind.FIRES_PER_MINUTE, 60)).isTrue();
        assertThat(limits.tryTake("root", LimitKind.FIRES_PER_MINUTE, 61)).isTrue();
        assertThat(limits.tryTake("", LimitKind.FIRES_PER_MINUTE, 61)).isTrue();

        nanos.set(Duration.ofMillis(2_500).toNanos());

        assertThat(limits.tryTake("ann", LimitKind.FIRES_PER_MINUTE, 3)).isFalse();
        assertThat(limits.tryTake("ann", LimitKind.FIRES_PER_MINUTE, 2)).isTrue();
    }

    @Test
    void aDaysBytesCannotComeAtOnceAndADebtIsPaidOff() {
        limits.charge("ann", LimitKind.BYTES_PER_DAY, (2L << 30) / 8);

        assertThat(limits.untilRoom("ann", LimitKind.BYTES_PER_DAY).toMinutes()).isEqualTo(120);
        nanos.set(Duration.ofMinutes(121).toNanos());
        assertThat(limits.hasRoom("ann", LimitKind.BYTES_PER_DAY)).isTrue();
    }
}
