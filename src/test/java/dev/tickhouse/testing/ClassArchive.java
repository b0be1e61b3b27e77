package dev.tickhouse.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import org.apache.commons.io.file.PathUtils;

/**
 * Lets the tests' child JVMs share their loaded classes, as the launcher's later starts do. Making the archive takes a
 * start of its own, so only a run with {@code -Dtests.classArchive} makes one.
 */
final class ClassArchive {
    private static List<String> options;

    private ClassArchive() {}

    /** The options that give a child JVM the tests' classes. */
    static synchronized List<String> options() {
        if (options == null) {
            try {
                options = Boolean.getBoolean("tests.classArchive")
                        ? create()
                        : List.of("-cp", System.getProperty("java.class.path"));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return options;
    }

    private static List<String> create() throws IOException {
        Path directory = Files.createTempDirectory("tickhouse-classes");
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            try {
                PathUtils.deleteDirectory(directory);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }));
        String classPath = asJars(directory);
        Path archive = directory.resolve("classes.jsa");
        List<String> recording = List.of("-XX:ArchiveClassesAtExit=" + archive, "-cp", classPath);
        try (ServerProcess server = new ServerProcess(directory, Map.of(), () -> recording)) {
            server.start().api().create("{'schedule': '1s'}").awaitRuns("succeeded", 1);
        }
        assertThat(archive).isNotEmptyFile();
        // The JVM would add remarks on the archive to the output that tests read.
        return List.of("-Xlog:disable", "-XX:SharedArchiveFile=" + archive, "-cp", classPath);
    }

    /** The tests' class path with each directory packed into a jar, since the JVM archives only what comes from jars. */
    private static String asJars(Path directory) {
        ToolProvider tool = ToolProvider.findFirst("jar").orElseThrow();
        List<String> entries = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (Files.isRegularFile(Path.of(entry))) {
                entries.add(entry);
            } else if (!entry.isEmpty() && Files.isDirectory(Path.of(entry))) {
                String jar = directory.resolve(entries.size() + ".jar").toString();
                assertThat(tool.run(System.out, System.err, "-c0Mf", jar, "-C", entry, "."))
                        .isZero();
                entries.add(jar);
            }
        }
        return String.join(File.pathSeparator, entries);
    }
}
