package dev.tickhouse.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Console;
import dev.tickhouse.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Tag("slow")
@Execution(ExecutionMode.CONCURRENT)
class StreamCommandTest {
    private final TestServer server = TestServer.shared();
    private final String org = "org-" + UUID.randomUUID();
    private final ApiClient owner = server.user("member", org);

    private Console run(ApiClient user, String... args) {
        return Console.run(
                Map.of(
                        "TICKHOUSE_URL",
                        server.url(),
                        "TICKHOUSE_TOKEN",
                        user.token(),
                        "HOME",
                        server.data().toString()),
                Stream.concat(Stream.of("stream"), Stream.of(args)).toArray(String[]::new));
    }

    @Test
    void rowsArePostedAndComeBackAsTheyWereSent(@TempDir Path directory) throws IOException {
        String deep = "{\"data\":" + "[".repeat(63) + "]".repeat(63) + "}";
        String file = Files.writeString(directory.resolve("rows.ndjson"), "{\"name\": \"Zoë 😀\"}\r\n" + deep)
                .toString();

        assertThat(run(owner, "post", "orders", "{\"total\": 1.10}").ok()).contains("Posted 1 row to orders");
        run(owner, "post", "orders", "--file", file, "--idempotency-key", "k").ok();
        assertThat(run(owner, "post", "orders", "--file", file, "--idempotency-key", "k")
                        .ok())
                .contains("2 rows");
        assertThat(run(owner, "post", "orders").failure()).contains("is empty");

        assertThat(run(owner, "peek", "orders").ok().lines().map(line -> line.split("  ", 2)[1]))
                .containsExactly("{\"total\":1.10}", "{\"name\":\"Zoë 😀\"}", deep);
        String first = run(owner, "follow", "orders", "--cursor", "0", "--count", "1", "--json")
                .ok();
        assertThat(first).contains("\"data\":{\"total\":1.10}").hasLineCount(1);
        assertThat(run(
                                owner,
                                "follow",
                                "orders",
                                "--cursor",
                                Json.parse(first).path("cursor").asText(),
                                "--count",
                                "1")
                        .ok())
                .contains("Zoë");
        assertThat(run(owner, "fields", "orders").ok()).containsPattern("total +number");
    }

    @Test
    void aStreamIsHookedSharedAndDeleted() {
        ApiClient colleague = server.user("member", org);
        String reference = owner.name() + "/pushes";

        assertThat(run(owner, "hook", "pushes", "--verify", "github", "--secret", "s")
                        .ok())
                .startsWith(server.url() + "/hooks/")
                .hasLineCount(1);
        assertThat(run(owner, "list").ok()).containsPattern("pushes .* github");
        assertThat(run(colleague, "follow", reference).failure()).contains("not shared with you");
        assertThat(run(owner, "share", "pushes").ok()).contains(reference);
        run(colleague, "peek", reference).ok();
        run(owner, "hook", "pushes", "--remove").ok();
        assertThat(run(owner, "list").ok()).doesNotContain("github");
        run(owner, "delete", "pushes").ok();
        assertThat(run(owner, "peek", "pushes").failure()).contains("there is no stream");
    }
}
