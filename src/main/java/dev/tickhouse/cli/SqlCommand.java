package dev.tickhouse.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.TextFiles;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs a query or a task statement, or follows a query, and prints the rows as a table, CSV or JSON. */
@Command(name = "sql", description = "Run a read-only query or a task statement, or follow a stream with a query.")
final class SqlCommand implements Callable<Integer> {
    private enum OutputFormat {
        TABLE,
        CSV,
        JSON
    }

    @Mixin
    private ClientOptions options;

    @Parameters(
            paramLabel = "QUERY",
            defaultValue = "-",
            description = "A SELECT, or a statement such as CREATE TASK; by default read from standard input.")
    private String query;

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), csv or json.")
    private String formatName = "table";

    @Option(names = "--csv", description = "The same as --format csv.")
    private boolean csv;

    @Option(
            names = {"-f", "--follow"},
            description = "Print the new rows of task_triggers, messages or events as they come.")
    private boolean follow;

    @Option(names = "--count", paramLabel = "N", description = "With --follow, stop after this many rows.")
    private long count = Long.MAX_VALUE;

    @Override
    public Integer call() throws IOException {
        Terminal terminal = options.terminal();
        OutputFormat named =
                Fields.of(Json.object().put("--format", formatName), "{}").choice("--format", OutputFormat.TABLE);
        OutputFormat format = options.json() ? OutputFormat.JSON : csv ? OutputFormat.CSV : named;
        String sql = query.equals("-")
                ? TextFiles.decode("standard input", terminal.in().readAllBytes())
                : query;
        ObjectNode request = Json.object().put("query", sql);
        if (follow) {
            follow(request, format);
            return 0;
        }
        JsonNode result = options.client().post("/api/v1/sql", request);
        if (format == OutputFormat.JSON) {
            terminal.json(result);
        } else if (format == OutputFormat.TABLE && isDefinition(result)) {
            terminal.say(result.at("/rows/0/statement").asText());
        } else {
            List<JsonNode> columns = result.path("columns").valueStream().toList();
            Stream<List<JsonNode>> rows = result.path("rows")
                    .valueStream()
                    .map(row -> columns.stream()
                            .map(name -> row.path(name.asText()))
                            .toList());
            print(format, Stream.concat(Stream.of(columns), rows).toList());
        }
        return 0;
    }

    /** The answer of a SHOW CREATE, which is printed as it is so that it can be run again. */
    private static boolean isDefinition(JsonNode result) {
        return result.path("columns").size() == 1
                && result.path("rows").size() == 1
                && result.at("/rows/0/statement").asText().matches("(?s)(--[^\\n]*\\n)?CREATE .*");
    }

    private void follow(ObjectNode request, OutputFormat format) throws IOException {
        try (BufferedReader lines = new BufferedReader(
                new InputStreamReader(options.client().open("POST", "/api/v1/sql/follow", request), UTF_8))) {
            options.terminal().err().println("Following. Ctrl-C stops.");
            for (long printed = 0; printed < count && !options.terminal().out().checkError(); printed++) {
                JsonNode row = nextRow(lines);
                List<JsonNode> values = row.valueStream().toList();
                List<JsonNode> names = row.propertyStream()
                        .<JsonNode>map(field -> TextNode.valueOf(field.getKey()))
                        .toList();
                if (format == OutputFormat.JSON) {
                    options.terminal().json(row);
                } else {
                    print(format, printed == 0 ? List.of(names, values) : List.of(values));
                }
            }
        }
    }

    private static JsonNode nextRow(BufferedReader lines) throws IOException {
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
            JsonNode row = Json.parse(line);
            if (row.has("$error")) {
                throw new IOException(row.path("$error").asText());
            } else if (row.isObject()) {
                return row;
            }
        }
        throw new IOException("the server ended the stream");
    }

    private void print(OutputFormat format, List<List<JsonNode>> rows) {
        if (format == OutputFormat.CSV) {
            rows.forEach(row -> options.terminal().out().print(Csv.line(row)));
        } else {
            options.terminal()
                    .align(rows.stream()
                            .map(row -> row.stream().map(Terminal::cell).toList())
                            .toList());
        }
    }
}
