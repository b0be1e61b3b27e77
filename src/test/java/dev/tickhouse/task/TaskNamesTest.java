package dev.tickhouse.task;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TaskNamesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Weather Report      | user_weather_report
            --Weather!! report? | user_weather_report
            user_weather_report | user_weather_report
            User Weather        | user_weather
            username            | user_username
            天气                | user_天气
            Größe 2             | user_größe_2
            दिन                 | user_दिन
            a/b.c               | user_a_b_c
            """)
    void aNameIsStoredInOneForm(String typed, String stored) {
        assertThat(TaskNames.require(typed, "")).isEqualTo(stored);
        assertThat(TaskNames.require(stored, "")).isEqualTo(stored);
    }

    @Test
    void composedAndDecomposedLettersAreOneName() {
        assertThat(TaskNames.require("Cafe\u0301", "")).isEqualTo(TaskNames.require("Caf\u00e9", ""));
    }

    @Test
    void aNameNeedsALetterAndHasALimit() {
        assertThatThrownBy(() -> TaskNames.require("?!", "")).hasMessageContaining("needs a letter");
        assertThatThrownBy(() -> TaskNames.require("a".repeat(129), "")).hasMessageContaining("128");
        assertThat(TaskNames.require(TaskNames.require("a".repeat(128), ""), ""))
                .hasSize(133);
    }
}
