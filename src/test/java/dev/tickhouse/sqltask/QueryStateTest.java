package dev.tickhouse.sqltask;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.route.Reason;
import dev.tickhouse.task.TaskQuery;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueryStateTest {
    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

    /** {@code counts} has the rows of one slot a minute. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0 | 0 1 2 0 0 1 | no_rows wakes still_firing resolved no_rows wakes
            2 | 1 1 1 1 0   | pending pending wakes still_firing resolved
            2 | 1 1 0 1 1 1 | pending pending no_rows pending pending wakes
            1 | 1 2 0 1 1   | pending wakes resolved pending wakes
            """)
    void anAlertFollowsItsRows(int minutes, String counts, String expected) {
        TaskQuery query = TaskQuery.of("SELECT 1", false, "", Duration.ofMinutes(minutes));
        QueryState state = QueryState.INITIAL;
        List<String> outcomes = new ArrayList<>();
        for (String count : counts.split(" ", -1)) {
            QueryState.QueryDecision decision =
                    state.after(query, Long.parseLong(count), "", START.plusSeconds(60L * outcomes.size()));
            state = decision.state();
            outcomes.add(
                    Optional.ofNullable(decision.reason()).map(Reason::wire).orElse("wakes"));
        }
        assertThat(String.join(" ", outcomes)).isEqualTo(expected);
    }

    @Test
    void anEditBeginsTheWaitAgainButKeepsAFiredAlert() {
        QueryState fired = new QueryState("1:a", START, true);
        assertThat(new QueryState("1:a", START, false).afterEdit()).isEqualTo(new QueryState("1:a", null, false));
        assertThat(fired.afterEdit()).isEqualTo(fired);
    }

    @Test
    void aWindowIsStoredWithItsAlertAndAnEarlierReleasesStillReads() {
        QueryWindow window = new QueryWindow(
                "run",
                START,
                START.plusSeconds(1),
                new QueryState("a", START, false),
                new QueryState("b", START, true),
                3);
        assertThat(QueryWindow.decode(window.encode())).isEqualTo(window);
        assertThat(QueryWindow.decode("[\"run\",\"%1$s\",\"%1$s\",\"\",\"1:AB\"]".formatted(START))
                        .after())
                .isEqualTo(new QueryState("1:AB", null, false));
    }
}
