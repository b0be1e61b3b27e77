package dev.tickhouse.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.support.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs the scripts of {@code src/test/node}, which use clients from npm. */
public final class NodeScripts {
    private static final Path DIRECTORY = Path.of("src/test/node").toAbsolutePath();
    private static boolean installed;

    private NodeScripts() {}

    /** Gives the JSON that the script printed. */
    public static JsonNode run(Map<String, String> environment, String script, List<String> args) throws IOException {
        install();
        return Json.parse(output(
                environment,
                Stream.concat(Stream.of("node", script), args.stream()).toList()));
    }

    private static synchronized void install() throws IOException {
        if (!installed) {
            output(
                    Map.of(),
                    List.of(
                            "npm",
                            "ci",
                            "--prefer-offline",
                            "--ignore-scripts",
                            "--no-audit",
                            "--no-fund",
                            "--loglevel=error"));
            installed = true;
        }
    }

    @CanIgnoreReturnValue
    private static String output(Map<String, String> environment, List<String> command) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(command).directory(DIRECTORY.toFile());
        builder.environment().putAll(environment);
        Process process = builder.start();
        CompletableFuture<String> errors = CompletableFuture.supplyAsync(
                () -> process.errorReader(UTF_8).lines().collect(Collectors.joining("\n")), Thread::startVirtualThread);
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.onExit().join().exitValue()).as(errors.join()).isZero();
        return output;
    }
}
