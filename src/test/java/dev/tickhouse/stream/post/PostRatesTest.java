package dev.tickhouse.stream.post;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tickhouse.support.Refusal;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class PostRatesTest {
    private final AtomicLong nanos = new AtomicLong();
    private final PostRates rates = new PostRates(10, 1_000, nanos::get);

    @Test
    void anOwnerGetsABurstAndThenTheRate() {
        rates.take("ann", 100, 0);
        assertThatThrownBy(() -> rates.take("ann", 20, 0))
                .hasMessageContainingAll("streams.rows_per_second", "in 2 s")
                .isInstanceOfSatisfying(
                        Refusal.class,
                        refusal -> assertThat(refusal.kind().status()).isEqualTo(429));
        rates.take("bob", 100, 0);

        nanos.addAndGet(Duration.ofSeconds(2).toNanos());
        rates.take("ann", 20, 0);
        assertThatThrownBy(() -> rates.take("ann", 1, 0)).isInstanceOf(Refusal.class);
    }

    @Test
    void aRefusedPostCountsAgainstNeitherLimit() {
        rates.take("ann", 1, 10_000);
        assertThatThrownBy(() -> rates.take("ann", 99, 1)).hasMessageContaining("streams.bytes_per_second");
        rates.take("ann", 99, 0);
    }

    @Test
    void aPostThatNoWaitWouldLetThroughIsTooLarge() {
        assertThatThrownBy(() -> rates.take("ann", 101, 0))
                .isInstanceOfSatisfying(
                        Refusal.class,
                        refusal -> assertThat(refusal.kind().status()).isEqualTo(413));
    }
}
