package dev.tickhouse.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.support.Resources;
import dev.tickhouse.support.Secrets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The files of the {@code trigger_task} UDF, in the directory where ClickHouse looks for them. */
public record BridgeFiles(Path directory) {
    private static final List<String> PACKAGED =
            List.of("tickhouse-bridge.jar", "trigger_task.sh", "trigger_task_function.xml");
    private static final String SETTINGS = "bridge.properties";

    /** Writes the files that are missing or are not this release's, and names them. */
    @CanIgnoreReturnValue
    public List<String> install() throws IOException {
        Files.createDirectories(directory);
        List<String> written = new ArrayList<>();
        for (String name : PACKAGED) {
            byte[] content = Resources.bytes("udf/" + name);
            Path file = directory.resolve(name);
            boolean script = name.endsWith(".sh");
            if (!holds(file, content) || (script && !Files.isExecutable(file))) {
                Path draft = Files.write(directory.resolve(".draft"), content);
                Files.setPosixFilePermissions(
                        draft, PosixFilePermissions.fromString(script ? "rwxr-xr-x" : "rw-r--r--"));
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
                written.add(name);
            }
        }
        return written;
    }

    /** Tells the bridge where the server is, and names the file if it did not say so already. */
    public List<String> point(String url, String secret) throws IOException {
        String settings = "url=" + url + "\nsecret=" + secret + "\n";
        if (holds(directory.resolve(SETTINGS), settings.getBytes(UTF_8))) {
            return List.of();
        }
        Secrets.writePrivate(directory.resolve(SETTINGS), settings);
        return List.of(SETTINGS);
    }

    /** Keeps the bridge from posting to an address that another program may have by now. */
    void unpoint() throws IOException {
        Files.deleteIfExists(directory.resolve(SETTINGS));
    }

    private static boolean holds(Path file, byte[] content) throws IOException {
        return Files.isRegularFile(file) && Arrays.equals(Files.readAllBytes(file), content);
    }
}
