package dev.tickhouse.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PluginTest {
    @Test
    void theExampleWorksAndItsTasksOutliveItsJar(@TempDir Path data, @TempDir Path work) throws IOException {
        Path jar = Files.createDirectory(data.resolve("plugins")).resolve("disk.jar");
        String classes = work.resolve("classes").toString();
        run(
                "javac",
                "-proc:none",
                "-cp",
                System.getProperty("java.class.path"),
                "-d",
                classes,
                "examples/disk-route/src/example/DiskRoute.java");
        run("jar", "-cf", jar.toString(), "-C", classes, ".", "-C", "examples/disk-route/resources", ".");
        Files.writeString(jar.resolveSibling("broken.jar"), "not a jar");
        String declared = ApiClient.json("{'df': {'schedule': '900h', 'config': {'path': '%s'}}}", work)
                .toString();

        try (TestServer server =
                new TestServer(data, Map.of("TICKHOUSE_SYSTEM_ENABLED", "true", "TICKHOUSE_SYSTEM_TASKS", declared))) {
            ApiClient api = server.api();
            Path watched = Files.createDirectory(work.resolve("watched"));
            TestTask task = api.create("{'route_id': 'df', 'config': {'path': '%s', 'warn_at': 0}}", watched);
            assertThat(task.runToEnd().path("output").asText()).matches("The disk of .*watched is \\d+% full.");
            assertThat(api.patch(task.path(), ApiClient.json("{'config': {'path': 'here'}}"))
                            .problem(422))
                    .startsWith("config.path: must be absolute");
            api.get("/api/v1/tasks/sys:disk:usage").expect(200);

            Files.delete(watched);
            task.patch("{'description': 'still editable'}");
            task.pause();
            assertThat(api.post(task.path() + "/resume").problem(409)).contains("is not a directory");
            assertThat(task.show().path("state").asText()).isEqualTo("paused");
            Files.createDirectory(watched);
            task.resume();

            server.stop();
            Files.delete(jar);
            server.start();
            assertThat(task.awaitState("orphan").path("schedule_error").asText())
                    .contains("INVALID_ROUTE_ID");
            assertThat(task.runToEnd().path("reason").asText()).isEqualTo("INVALID_ROUTE_ID");
            task.pause();
            api.get("/api/v1/tasks/sys:disk:usage").problem(404);
        }
    }

    private static void run(String tool, String... arguments) {
        assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments))
                .isZero();
    }
}
