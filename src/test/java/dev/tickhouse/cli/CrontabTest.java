package dev.tickhouse.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tickhouse.testing.Console;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CrontabTest {
    @Test
    void commentsZonesMacrosAndPercentSignsAreReadAsCronReadsThem() {
        Crontab crontab = new Crontab("crontab", """
                # Edit this file to introduce tasks.
                # m h  dom mon dow   command
                */5\t*\t* *  mon-FRI\tcheck --disk=/ # kept\r
                PASSWORD = hunter2
                CRON_TZ="europe/berlin"

                # Nightly
                ## copy
                @daily save "$(date +\\%F)"
                cron_tz=
                #0 3 * * * old
                0 4 * * * mail ops%Dear ops,%all is well
                """, null, "UTC");

        assertThat(crontab.tasks()
                        .root()
                        .valueStream()
                        .map(task -> Stream.of("schedule", "timezone", "description", "prompt")
                                .map(field -> task.path(field).asText())
                                .collect(Collectors.joining("|"))))
                .containsExactly(
                        "*/5 * * * mon-FRI|UTC||check --disk=/ # kept",
                        "@daily|Europe/Berlin|Nightly\ncopy|save \"$(date +%F)\"",
                        "0 4 * * *|UTC||mail ops\nDear ops,\nall is well");
        assertThat(String.join("\n", crontab.notes()))
                .contains("line 4: PASSWORD is left out", "line 12: each %")
                .doesNotContain("hunter2");
    }

    @Test
    void aUserColumnGoesToTheDescription(@TempDir Path directory) throws IOException {
        String file = Files.writeString(directory.resolve("jobs"), "17 * * * * root cd / && tidy\n@weekly backup save")
                .toString();

        assertThat(Console.run(Map.of(), "task", "import-crontab", file, "--print", "--user-column")
                        .ok())
                .contains("prompt: cd / && tidy", "Ran as root", "prompt: save", "Ran as backup");
        assertThat(Console.run(Map.of(), "task", "import-crontab", file, "--print", "--no-user-column")
                        .ok())
                .contains("prompt: root cd / && tidy");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            @reboot warm-cache       | @reboot has no counterpart
            0 8 * * *                | and then a command
            @daily                   | and then a command
            export A=1               | five time fields
            0 0 8 * * MON-FRI report | sixth time field
            0 8 * * * root report    | --user-column
            CRON_TZ=Mars/Olympus     | Mars/Olympus
            """)
    void whatCannotBeCarriedOverNamesItsLineAndCause(String line, String cause) {
        assertThatThrownBy(() -> new Crontab("crontab", "@daily fine\n" + line, null, ""))
                .hasMessageContainingAll("crontab, line 2", cause);
    }
}
