package dev.tickhouse.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class UlidTest {
    @Test
    void idsOfOneMillisecondKeepTheirOrderWhateverIsMadeInBetween() {
        Instant time = Instant.parse("2027-02-15T14:00:00Z");
        List<String> batch = new ArrayList<>();
        for (int i = 1; i <= 100; i++) {
            batch.add(Ulid.next(time));
            assertThat(Ulid.next(time.plusMillis(i))).isGreaterThan(batch.getLast());
        }

        assertThat(batch).isSorted().doesNotHaveDuplicates();
    }
}
