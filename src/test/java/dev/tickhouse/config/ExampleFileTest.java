package dev.tickhouse.config;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.server.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the example file and docs/configuration.md to the settings that exist. */
class ExampleFileTest {
    private static final Path EXAMPLE = Path.of("packaging/tickhouse.yaml");
    private static final Pattern SETTING = Pattern.compile("#([a-z][\\w.]*):.*");

    @TempDir
    private Path directory;

    @Test
    void theExampleHasEverySettingOnce() throws IOException {
        assertThat(commentsByKey().keySet())
                .as("For a new setting, add a comment line and then \"#KEY: DEFAULT\" to " + EXAMPLE
                        + "; for one that is gone, remove its lines")
                .containsExactlyInAnyOrderElementsOf(keys());
    }

    @Test
    void theManualHasARowForEverySetting() throws IOException {
        List<String> documented = Files.readAllLines(Path.of("docs/configuration.md")).stream()
                .dropWhile(line -> !line.startsWith("| key |"))
                .takeWhile(line -> line.startsWith("|"))
                .flatMap(row -> Pattern.compile("`([^`]+)`")
                        .matcher(row.split("\\|", 3)[1])
                        .results())
                .map(key -> key.group(1))
                .toList();

        assertThat(documented)
                .as("Name each setting once, as `KEY`, in the first column of the table in docs/configuration.md")
                .containsExactlyInAnyOrderElementsOf(keys());
    }

    @Test
    void everyValueShownIsAcceptedAndIsTheDefaultUnlessItIsCalledAnExample() throws IOException {
        Path file = Files.writeString(
                directory.resolve("all.yaml"), Files.readString(EXAMPLE).replaceAll("(?m)^#(?=[a-z]|  )", ""));
        Config shown = new Config(Settings.all(), Map.of(), Map.of(), file);
        Map<String, String> comments = commentsByKey();

        for (Setting<?> setting : Settings.all()) {
            if (!comments.getOrDefault(setting.key(), "").contains("example")) {
                Object value = shown.get(setting);
                assertThat(value)
                        .as(
                                "In %s, show the default of %s, or say \"for example\" in the comment above it",
                                EXAMPLE, setting.key())
                        .isEqualTo(setting.fallback());
            }
        }
    }

    @Test
    void asShippedItSetsNothing() {
        Config config = new Config(Settings.all(), Map.of(), Map.of(), EXAMPLE);

        assertThat(Settings.all()).allMatch(setting -> config.get(setting).equals(setting.fallback()));
    }

    private static List<String> keys() {
        return Settings.all().stream().map(Setting::key).toList();
    }

    private static Map<String, String> commentsByKey() throws IOException {
        Map<String, String> comments = new HashMap<>();
        String comment = "";
        for (String line : Files.readAllLines(EXAMPLE)) {
            Matcher setting = SETTING.matcher(line);
            if (setting.matches()) {
                assertThat(comments.put(setting.group(1), comment))
                        .as(line + " is there twice")
                        .isNull();
            } else if (line.matches("# \\S.*")) {
                comment = line;
            }
        }
        return comments;
    }
}
