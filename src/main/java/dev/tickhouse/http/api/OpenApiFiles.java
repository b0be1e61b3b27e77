package dev.tickhouse.http.api;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Document;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Resources;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** Reads the resources under {@code openapi/}. They are found by listing, so a new area only adds its file. */
final class OpenApiFiles {
    private static final String FOLDER = "openapi/";

    private OpenApiFiles() {}

    /** All the files as one. A schema or a route that two of them have is an error. */
    static ObjectNode merged() {
        ObjectNode all = Json.object();
        for (String name :
                names().stream().filter(name -> name.endsWith(".yaml")).sorted().toList()) {
            Document.parse(name, Resources.text(name)).root().forEachEntry((section, content) -> {
                if (!section.equals("schemas") && !section.equals("routes")) {
                    all.set(section, content);
                    return;
                }
                content.forEachEntry((key, value) -> {
                    if (all.withObjectProperty(section).replace(key, value) != null) {
                        throw new IllegalStateException(name + " describes " + key + ", and so does another file");
                    }
                });
            });
        }
        return all;
    }

    private static List<String> names() {
        URL base = requireNonNull(OpenApiFiles.class.getResource("/" + FOLDER + "base.yaml"));
        try {
            if (base.openConnection() instanceof JarURLConnection connection) {
                // A cached jar is shared with other readers, and must not be closed.
                connection.setUseCaches(false);
                try (JarFile jar = connection.getJarFile()) {
                    return jar.stream()
                            .map(JarEntry::getName)
                            .filter(name -> name.startsWith(FOLDER))
                            .toList();
                }
            }
            try (Stream<Path> files = Files.list(Path.of(base.toURI().resolve(".")))) {
                return files.map(file -> FOLDER + file.getFileName()).toList();
            }
        } catch (IOException | URISyntaxException e) {
            throw new IllegalStateException("cannot list " + FOLDER, e);
        }
    }
}
