package dev.tickhouse.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.support.Secrets;
import java.io.IOException;
import java.io.Reader;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Properties;

/** Where the embedded engine listens. Kept in a private file, for the operator's own SQL. */
public record EngineAddress(int port, String password) {
    private static final String FILE = "address.properties";

    /** The address of the engine running in {@code directory}, if there is one. */
    public static Optional<EngineAddress> read(Path directory) throws IOException {
        Properties properties = new Properties();
        try (Reader reader = Files.newBufferedReader(directory.resolve(FILE))) {
            properties.load(reader);
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
        return Optional.of(new EngineAddress(
                URI.create(properties.getProperty("url", "")).getPort(), properties.getProperty("password", "")));
    }

    public String url() {
        return "http://127.0.0.1:" + port;
    }

    public String jdbcUrl() {
        return "jdbc:clickhouse:" + url() + "?compress=false&user=default&password="
                + URLEncoder.encode(password, UTF_8);
    }

    void write(Path directory) throws IOException {
        Secrets.writePrivate(directory.resolve(FILE), "url=" + url() + "\npassword=" + password + "\n");
    }

    static void erase(Path directory) throws IOException {
        Files.deleteIfExists(directory.resolve(FILE));
    }

    @Override
    public String toString() {
        return url();
    }
}
