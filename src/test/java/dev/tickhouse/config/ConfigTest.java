package dev.tickhouse.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.support.Json;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigTest {
    private static final Setting<Integer> PORT = Setting.integer("port", 8000, 0, 65_535);
    private static final Setting<Duration> KEEP =
            Setting.duration("retention.runs", Duration.ofDays(90), Duration.ofHours(1));
    private static final String YAML = "port: 1\nretention:\n  runs: 2h\n";

    @TempDir
    private Path directory;

    @Test
    void aFlagBeatsTheEnvironmentWhichBeatsTheFile() throws IOException {
        Path file = Files.writeString(directory.resolve("a.yaml"), YAML);
        Map<String, String> environment = Map.of("TICKHOUSE_PORT", "2");

        assertThat(new Config(List.of(PORT, KEEP), Map.of(), Map.of(), null).get(PORT))
                .isEqualTo(8000);
        assertThat(new Config(List.of(PORT, KEEP), Map.of(), Map.of(), file).get(PORT))
                .isEqualTo(1);
        assertThat(new Config(List.of(PORT, KEEP), Map.of(), environment, file).get(PORT))
                .isEqualTo(2);
        assertThat(new Config(List.of(PORT, KEEP), Map.of("port", "3"), environment, file).get(PORT))
                .isEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aFileFromWindowsReadsTheSame(String charset) throws IOException {
        assertThat(load(("\uFEFF" + YAML.replace("\n", "\r\n")).getBytes(Charset.forName(charset)))
                        .get(KEEP))
                .hasHours(2);
    }

    @Test
    void wrongJsonIsPlacedButNotQuoted() {
        Setting<JsonNode> models = Setting.tree("models", Json.object(), json -> json);
        assertThatThrownBy(() -> new Config(
                                List.of(models), Map.of(), Map.of("TICKHOUSE_MODELS", "{\"key\": sesame}"), null)
                        .get(models))
                .hasMessageContainingAll("TICKHOUSE_MODELS", "not valid JSON at line 1")
                .hasMessageNotContaining("sesame");
    }

    @Test
    void aMistakeNamesItsKeyOrItsLine() {
        assertThatThrownBy(() -> load("retention:\n  rnus: 2h".getBytes(UTF_8)))
                .hasMessageContainingAll("retention.rnus", "runs");
        assertThatThrownBy(() -> load("port: hunter2: x".getBytes(UTF_8)))
                .hasMessageContaining("line 1")
                .hasMessageNotContaining("hunter2");
        assertThatThrownBy(() -> load("port: many".getBytes(UTF_8))).hasMessageContainingAll("port", "whole number");
        assertThatThrownBy(() -> load("port: 1\nport: 2".getBytes(UTF_8))).hasMessageContaining("line 2");
    }

    private Config load(byte[] yaml) throws IOException {
        return new Config(List.of(PORT, KEEP), Map.of(), Map.of(), Files.write(directory.resolve("a.yaml"), yaml));
    }
}
