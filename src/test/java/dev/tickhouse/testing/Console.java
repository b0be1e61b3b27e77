package dev.tickhouse.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.cli.Main;
import dev.tickhouse.cli.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.Map;

/** What a command printed, and its exit status. */
public record Console(int status, String out, String err) {
    public static Console run(Map<String, String> environment, String... args) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Terminal terminal = new Terminal(
                InputStream.nullInputStream(),
                new PrintStream(out, true, UTF_8),
                new PrintStream(err, true, UTF_8),
                environment);
        int status = Main.run(terminal, args);
        return new Console(status, out.toString(UTF_8), err.toString(UTF_8));
    }

    /** Checks that the command succeeded, and gives its output. */
    @CanIgnoreReturnValue
    public String ok() {
        assertThat(status).as(err).isZero();
        return out;
    }

    /** Checks that the command failed, and gives its complaint. */
    public String failure() {
        assertThat(status).as(out).isNotZero();
        return err;
    }
}
