package dev.tickhouse.disk;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DiskStatusTest {
    @ParameterizedTest
    @CsvSource({
        "OK, 451, OK",
        "OK, 450, LOW",
        "LOW, 460, LOW",
        "LOW, 476, OK",
        "LOW, 151, LOW",
        "OK, 150, FULL",
        "FULL, 175, FULL",
        "FULL, 176, LOW",
        "FULL, 1000, OK"
    })
    void aLevelIsLeftOnlyWithRoomToSpare(DiskStatus.DiskLevel before, long free, DiskStatus.DiskLevel after) {
        assertThat(DiskStatus.of(before, free, 150, 100).level()).isEqualTo(after);
    }
}
