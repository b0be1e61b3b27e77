package dev.tickhouse.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class AbsenceTest {
    @Test
    void itDoublesWhileTheFaultComesBackAndStartsAfreshAfterAQuietTime() {
        Absence absence = new Absence(Duration.ofMinutes(10));
        assertThat(absence.begin(minute(0))).hasMinutes(10);
        assertThat(absence.over(minute(9))).isFalse();
        assertThat(absence.over(minute(10))).isTrue();
        assertThat(absence.begin(minute(11))).hasMinutes(20);
        assertThat(absence.begin(minute(32))).hasMinutes(30);
        assertThat(absence.begin(minute(100))).hasMinutes(10);
    }

    private static long minute(int count) {
        return Duration.ofMinutes(count).toNanos();
    }
}
