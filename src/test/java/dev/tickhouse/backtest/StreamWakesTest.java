package dev.tickhouse.backtest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.task.TaskStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StreamWakesTest {
    /** Rows are given by the millisecond of their arrival, and wakes as second:rows. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0 | 100 900 1000 5500                         | 1:2 2:1 6:1
            2 | 100 1500 3900 9000                        | 6:3 12:1
            2 | 0 1500 3000 4500 6000 7500 9000 10500 12000 | 11:8 15:1
            """)
    void rowsWakeATaskOnceTheyHaveSettled(int debounce, String arrivals, String expected) {
        List<StreamWakes.MatchedRow> rows = Stream.of(arrivals.split(" "))
                .map(millis -> row(Long.parseLong(millis), 10))
                .toList();
        assertThat(text(StreamWakes.onRows(new TaskStream("s", "", Duration.ofSeconds(debounce)), rows)))
                .isEqualTo(expected);
    }

    @Test
    void rowsPastARunsCapsGoToTheNextSecond() {
        TaskStream on = new TaskStream("s", "", Duration.ZERO);
        assertThat(text(StreamWakes.onRows(on, Collections.nCopies(2_500, row(100, 10)))))
                .isEqualTo("1:1000 2:1000 3:500");
        assertThat(text(StreamWakes.onRows(on, Collections.nCopies(3, row(100, 64 * 1024)))))
                .isEqualTo("1:2 2:1");
    }

    @Test
    void aDigestWakesAtTheSlotsThatHaveRowsWaiting() {
        List<Instant> slots =
                LongStream.of(10, 20, 30, 40).mapToObj(Instant::ofEpochSecond).toList();
        List<StreamWakes.MatchedRow> rows = new ArrayList<>(Collections.nCopies(1_001, row(10_000, 10)));
        rows.addAll(List.of(row(35_000, 10), row(41_000, 10)));
        assertThat(text(StreamWakes.atSlots(slots, rows))).isEqualTo("10:1000 20:1 40:1");
    }

    private static StreamWakes.MatchedRow row(long millis, int bytes) {
        return new StreamWakes.MatchedRow(0, Instant.ofEpochMilli(millis), bytes);
    }

    private static String text(List<StreamWakes.StreamWake> wakes) {
        return wakes.stream()
                .map(wake -> wake.at().getEpochSecond() + ":" + wake.rows().size())
                .collect(Collectors.joining(" "));
    }
}
