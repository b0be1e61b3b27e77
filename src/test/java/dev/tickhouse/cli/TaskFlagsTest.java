package dev.tickhouse.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class TaskFlagsTest {
    private final TestServer server = TestServer.shared();

    @Test
    void anEditOfOnePartOfOnKeepsTheOthers() {
        String name = "flags_" + Ulid.next(Instant.now());
        String id = task("create", "--name", name, "--prompt", "p", "--on", "flags", "--where", "data.n > 1")
                .path("id")
                .asText();

        assertThat(task("edit", id, "--debounce", "1m").path("on"))
                .isEqualTo(ApiClient.json("{'stream': 'flags', 'where': 'data.n > 1', 'debounce': '1m'}"));
        assertThat(task("edit", id, "--on", "other", "--where", "").path("on"))
                .isEqualTo(ApiClient.json("{'stream': 'other', 'debounce': '1m'}"));
        assertThat(server.cli("task", "list", "--search", name).ok()).contains("of other");
        assertThat(task("edit", id, "--on", "", "--interval", "900h").path("on").isNull())
                .isTrue();
        assertThat(server.cli("task", "edit", id, "--where", "data.n > 2").failure())
                .contains("name one with --on");
    }

    @Test
    void forIsSetAndRemoved() {
        JsonNode alert = task(
                "create",
                "--name",
                "alert_" + Ulid.next(Instant.now()),
                "--interval",
                "900h",
                "--query",
                "SELECT 1",
                "--for",
                "0s");
        assertThat(alert.path("for").asText()).isEqualTo("0s");
        assertThat(task("edit", alert.path("id").asText(), "--for", "")
                        .path("for")
                        .isNull())
                .isTrue();
    }

    private JsonNode task(String command, String... arguments) {
        return Json.parse(server.cli(Stream.concat(Stream.of("task", command, "--json"), Stream.of(arguments))
                        .toArray(String[]::new))
                .ok());
    }
}
