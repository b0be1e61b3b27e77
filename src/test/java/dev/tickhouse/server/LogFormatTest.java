package dev.tickhouse.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.LogContext;
import java.io.IOException;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import org.junit.jupiter.api.Test;

class LogFormatTest {
    @Test
    void aJsonEntryIsOneLineThatNamesItsRun() {
        LogRecord entry = new LogRecord(Level.WARNING, "two\nlines \"quoted\" \u001b[2J");
        entry.setThrown(new IOException("cause"));

        String line = ScopedValue.where(LogContext.RUN_ID, "run-1")
                .call(() -> LogFormat.JSON.formatter().format(entry));

        assertThat(line).hasLineCount(1).doesNotContain("\u001b");
        JsonNode json = Json.parse(line);
        assertThat(json.path("run_id").asText()).isEqualTo("run-1");
        assertThat(json.path("level").asText()).isEqualTo("warn");
        assertThat(json.path("message").asText()).isEqualTo(entry.getMessage());
        assertThat(json.path("exception").asText()).contains("IOException: cause");
        assertThat(LogFormat.JSON.formatter().format(entry)).doesNotContain("run_id");
    }
}
