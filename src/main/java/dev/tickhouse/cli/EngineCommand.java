package dev.tickhouse.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.engine.EngineAddress;
import dev.tickhouse.engine.EngineLibrary;
import dev.tickhouse.server.DataDirectory;
import dev.tickhouse.support.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "engine", description = "Work with the embedded ClickHouse.")
final class EngineCommand {
    @Spec
    private CommandSpec spec;

    @Command(description = "Fetch the engine now, unless it is there already, and print its path.")
    void fetch() throws IOException {
        Terminal terminal = Main.terminal(spec);
        terminal.say(EngineLibrary.locate(DataDirectory.cache(terminal.environment()), terminal.err())
                .toString());
    }

    @Command(description = "Run any statement on the engine of the local server, with every right.")
    void sql(
            @Parameters(paramLabel = "SQL", description = "The statement.") String sql,
            @Option(
                            names = "--file",
                            paramLabel = "FILE",
                            description = "The rows of an INSERT that ends in FORMAT NAME.")
                    @Nullable
                    Path file,
            @Option(
                            names = "--format",
                            paramLabel = "FORMAT",
                            defaultValue = "PrettyCompactNoEscapes",
                            description = "A ClickHouse output format.")
                    String format,
            @Option(names = "--data", paramLabel = "DIR", description = "The data directory of the local server.")
                    @Nullable
                    String data)
            throws IOException {
        Terminal terminal = Main.terminal(spec);
        DataDirectory directory = terminal.data(data);
        IOException absent =
                new IOException("no server is running on " + directory.root() + "; start one, or give --data");
        EngineAddress address = EngineAddress.read(directory.engine()).orElseThrow(() -> absent);
        HttpRequest request = HttpRequest.newBuilder(URI.create(
                        address.url() + "/?database=" + Database.NAME + "&default_format=" + Client.encode(format)
                                + "&async_insert=0" + (file == null ? "" : "&query=" + Client.encode(sql))))
                .header("X-ClickHouse-Key", address.password())
                .POST(file == null ? HttpRequest.BodyPublishers.ofString(sql) : HttpRequest.BodyPublishers.ofFile(file))
                .build();
        try {
            HttpResponse<InputStream> response = Client.HTTP.send(request, HttpResponse.BodyHandlers.ofInputStream());
            try (InputStream body = response.body()) {
                if (response.statusCode() != 200) {
                    throw new IOException(DatabaseException.tidy(new String(body.readAllBytes(), UTF_8)));
                }
                body.transferTo(terminal.out());
            }
        } catch (ConnectException e) {
            throw absent;
        } catch (InterruptedException e) {
            throw Threads.cancelled();
        }
    }
}
