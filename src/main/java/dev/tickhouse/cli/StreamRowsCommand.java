package dev.tickhouse.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code stream} commands that print rows: one on each line, oldest first, with their numbers as they were sent. */
final class StreamRowsCommand {
    private record PrintedRow(String cursor, String receivedAt, String data) {}

    private record PrintedPage(List<PrintedRow> rows, String next) {}

    private StreamRowsCommand() {}

    @Command(name = "peek", description = "Print a stream's newest rows.")
    static final class Peek implements Callable<Integer> {
        @Mixin
        private ClientOptions options;

        @Parameters(paramLabel = "NAME", description = StreamCommand.NAME)
        private String name;

        @Option(names = "--limit", paramLabel = "N", description = "At most this many, up to 1000 (default: 20).")
        private int limit = 20;

        @Override
        public Integer call() throws IOException {
            fetch(options, name, "limit=" + limit).rows().reversed().forEach(row -> print(options, row));
            return 0;
        }
    }

    @Command(
            name = "follow",
            description = "Print a stream's rows as they come. A lost connection resumes where it was.")
    static final class Follow implements Callable<Integer> {
        private static final Duration RECONNECT_PAUSE = Duration.ofSeconds(1);

        @Mixin
        private ClientOptions options;

        @Parameters(paramLabel = "NAME", description = StreamCommand.NAME)
        private String name;

        @Option(
                names = "--cursor",
                paramLabel = "CURSOR",
                description = "Begin after the row with this cursor; 0 begins at the oldest.")
        private String cursor = "";

        @Option(names = "--count", paramLabel = "N", description = "Stop after this many.")
        private long count = Long.MAX_VALUE;

        @Override
        public Integer call() throws IOException {
            cursor = cursor.isEmpty() ? newest() : cursor;
            // Without a wait, so that a wrong address, stream or cursor fails at once.
            printNext("0s");
            options.terminal().err().println("Following. Ctrl-C stops.");
            for (boolean connected = true;
                    count > 0 && !options.terminal().out().checkError(); ) {
                try {
                    printNext("25s");
                    connected = true;
                } catch (IOException e) {
                    if (e instanceof Client.Problem problem && problem.status() < 500) {
                        throw e;
                    }
                    if (connected) {
                        options.terminal().err().println("The connection is lost; trying again.");
                    }
                    connected = false;
                    Threads.pause(RECONNECT_PAUSE);
                }
            }
            return 0;
        }

        private String newest() throws IOException {
            try {
                return fetch(options, name, "limit=1").next();
            } catch (Client.Problem problem) {
                if (problem.status() != 404) {
                    throw problem;
                }
                // Only a stream that may be read can be followed before its first post.
                fetch(options, name, "limit=1&cursor=0");
                options.terminal().complain(Text.describe(problem));
                return "0";
            }
        }

        private void printNext(String wait) throws IOException {
            PrintedPage page = fetch(
                    options,
                    name,
                    "limit=%d&wait=%s&cursor=%s".formatted(Math.clamp(count, 1, 1_000), wait, Client.encode(cursor)));
            page.rows().forEach(row -> print(options, row));
            count -= page.rows().size();
            cursor = page.next();
        }
    }

    private static void print(ClientOptions options, PrintedRow row) {
        options.print(
                Json.object()
                        .put("cursor", row.cursor())
                        .put("received_at", row.receivedAt())
                        .putRawValue("data", new RawValue(row.data())),
                _ -> options.terminal()
                        .say(Instant.parse(row.receivedAt()).truncatedTo(ChronoUnit.SECONDS) + "  " + row.data()));
    }

    /** Each row's data is cut out of the answer, since a tree would round its numbers. */
    private static PrintedPage fetch(ClientOptions options, String name, String query) throws IOException {
        String text;
        try (InputStream answer = options.client().open("GET", StreamCommand.path(name, "/rows") + "&" + query, null)) {
            text = new String(answer.readAllBytes(), UTF_8);
        }
        List<PrintedRow> rows = new ArrayList<>();
        Map<String, String> values = new HashMap<>();
        // Not the shared mapper, whose limit on depth a row may already have reached.
        try (JsonParser parser = new JsonFactory().createParser(text.toCharArray())) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token == JsonToken.VALUE_STRING) {
                    values.put(parser.currentName(), parser.getText());
                } else if (token == JsonToken.START_OBJECT && "data".equals(parser.currentName())) {
                    int start = (int) parser.currentTokenLocation().getCharOffset();
                    int end = (int) parser.skipChildren().currentLocation().getCharOffset();
                    rows.add(new PrintedRow(
                            requireNonNull(values.get("cursor")),
                            requireNonNull(values.get("received_at")),
                            text.substring(start, end)));
                }
            }
        }
        return new PrintedPage(rows, requireNonNull(values.get("next_cursor")));
    }
}
