package dev.tickhouse.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DurationsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            90s                   | 90      | 1m30s
            1H30M                 | 5400    | 1h30m
            1 hour and 30 minutes | 5400    | 1h30m
            1.5h                  | 5400    | 1h30m
            5 minutes             | 300     | 5m
            PT5M                  | 300     | 5m
            P1DT1S                | 86401   | 1d1s
            2w                    | 1209600 | 14d
            0s                    | 0       | 0s
            """)
    void readsAndWrites(String text, long seconds, String written) {
        assertThat(Durations.parse(text)).hasSeconds(seconds);
        assertThat(Durations.format(Durations.parse(text))).isEqualTo(written);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            30                       | needs a unit
            1h30                     | needs a unit
            -5m                      | negative
            0.5s                     | whole number of seconds
            500ms                    | the unit 'ms'
            1M                       | minutes or months
            P1M                      | vary in length
            2 years                  | vary in length
            5m1h                     | largest first
            36526d                   | 100 years
            99999999999999999999999d | 100 years
            PT                       | not a duration
            """)
    void refusesWithTheCause(String text, String cause) {
        assertThatThrownBy(() -> Durations.parse(text))
                .isInstanceOf(ScheduleException.class)
                .hasMessageContaining(cause);
    }
}
