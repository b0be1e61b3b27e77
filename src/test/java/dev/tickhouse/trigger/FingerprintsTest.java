package dev.tickhouse.trigger;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.support.Ulid;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FingerprintsTest {
    @Test
    void itKnowsEveryIdThatWasAddedAndNoOther() {
        List<String> ids =
                Stream.generate(() -> Ulid.next(Instant.EPOCH)).limit(40_000).toList();
        Fingerprints known = new Fingerprints();
        ids.subList(0, 20_000).forEach(known::add);

        assertThat(ids.stream().filter(known::mayHave).toList()).isEqualTo(ids.subList(0, 20_000));
    }
}
