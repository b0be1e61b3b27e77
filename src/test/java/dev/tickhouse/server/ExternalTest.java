package dev.tickhouse.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.ExternalEngine;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server with {@code --clickhouse}, on a separately started engine. */
class ExternalTest {
    @TempDir
    static Path directory;

    private static ExternalEngine engine;
    private static TestServer server;

    @BeforeAll
    static void start() throws IOException {
        engine = new ExternalEngine(directory);
        server = new TestServer(directory.resolve("server"), engine.settings());
        engine.point(server);
    }

    @AfterAll
    static void stop() {
        server.close();
        engine.close();
    }

    @Test
    void aTaskFiresOnADatabaseThatTheServerDidNotStart() {
        server.api()
                .post(
                        "/api/v1/tasks",
                        ApiClient.json("{'name': 'outside', 'schedule': '1s', 'prompt': 'Hello', 'max_runs': 1}"))
                .expect(201);

        Waiting.patiently()
                .until(() -> server.count("runs WHERE task_name = 'user_outside' AND output = 'Hello'") == 1);
        assertThat(server.data().resolve("engine")).doesNotExist();
    }
}
