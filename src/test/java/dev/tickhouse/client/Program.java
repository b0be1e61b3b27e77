package dev.tickhouse.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** Runs Node.js and npm for the client's tests. */
final class Program {
    private Program() {}

    /** Gives what the command printed, and fails unless it succeeded. */
    @CanIgnoreReturnValue
    static String run(Path directory, Map<String, String> environment, String... command) throws IOException {
        Process process = start(directory, environment, command);
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.onExit().join().exitValue()).as(output).isZero();
        return output;
    }

    static Process start(Path directory, Map<String, String> environment, String... command) throws IOException {
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(directory.toFile()).redirectErrorStream(true);
        builder.environment().putAll(environment);
        return builder.start();
    }
}
