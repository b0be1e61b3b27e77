package dev.tickhouse.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.http.Call;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code stream} commands that post to streams, list them and change them. */
@Command(
        name = "stream",
        description = "Post JSON rows to streams, and read them.",
        subcommands = {StreamRowsCommand.Peek.class, StreamRowsCommand.Follow.class})
final class StreamCommand {
    static final String NAME = "The stream: NAME, or OWNER/NAME for another owner's.";

    /** The path of a stream's endpoint, which ends in a query. */
    static String path(String reference, String suffix) {
        StreamKey key = StreamKey.parse(reference, "");
        return "/api/v1/streams/" + Client.encode(key.name()) + suffix + "?owner=" + Client.encode(key.owner());
    }

    @Command(description = "Post an object, an array of objects or NDJSON. The first post makes the stream.")
    void post(
            @Mixin ClientOptions options,
            @Parameters(index = "0", paramLabel = "NAME", description = NAME) String name,
            @Parameters(index = "1", arity = "0..1", paramLabel = "JSON", description = "Default: standard input.")
                    @Nullable
                    String json,
            @Option(
                            names = {"-f", "--file"},
                            paramLabel = "FILE",
                            description = "Read the rows from this file; - is standard input.")
                    @Nullable
                    String file,
            @Option(
                            names = "--idempotency-key",
                            paramLabel = "KEY",
                            defaultValue = "",
                            description = "A repeat with this key stores nothing more.")
                    String key)
            throws IOException {
        if (json != null && file != null) {
            throw Refusal.invalid("--file", "cannot be used with JSON on the command line; give one of them");
        }
        if (!key.matches("[ -~]*")) {
            throw Refusal.invalid("--idempotency-key", "takes only printable ASCII characters");
        }
        String path = path(name, "");
        byte[] body = json == null || json.equals("-") ? read(options.terminal(), file) : json.getBytes(UTF_8);
        options.print(
                options.client().post(path, body, key.isEmpty() ? Map.of() : Map.of("Idempotency-Key", key)),
                answer -> {
                    long rows = answer.path("accepted").asLong();
                    options.terminal().say("Posted %d %s to %s".formatted(rows, rows == 1 ? "row" : "rows", name));
                });
    }

    @Command(description = "List the streams that you may read.")
    void list(
            @Mixin ClientOptions options,
            @Option(names = "--owner", paramLabel = "USER", defaultValue = "", description = "Only this owner's.")
                    String owner)
            throws IOException {
        options.print(
                options.client().pages("/api/v1/streams?owner=" + Client.encode(owner), "streams", Integer.MAX_VALUE),
                page -> {
                    List<JsonNode> streams = page.path("streams")
                            .valueStream()
                            .<JsonNode>map(
                                    stream -> stream.<ObjectNode>deepCopy().put("hook", hookText(stream)))
                            .toList();
                    options.terminal().table(streams, "name", "owner", "rows", "last_row_at", "shared", "hook");
                });
    }

    @Command(description = "Show the fields of a stream's recent rows, with their types.")
    void fields(@Mixin ClientOptions options, @Parameters(paramLabel = "NAME", description = NAME) String name)
            throws IOException {
        options.print(
                options.client().get(path(name, "")),
                stream -> options.terminal()
                        .align(stream.path("fields")
                                .valueStream()
                                .map(field -> List.of(
                                        Terminal.cell(field.path("path")),
                                        field.path("types")
                                                .valueStream()
                                                .map(JsonNode::asText)
                                                .collect(Collectors.joining(", "))))
                                .toList()));
    }

    @Command(description = "Let the members of your org read a stream.")
    void share(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "NAME", description = NAME) String name,
            @Option(names = "--off", description = "Stop sharing it.") boolean off)
            throws IOException {
        options.print(
                options.client().send("PATCH", path(name, ""), Json.object().put("shared", !off)),
                stream -> options.terminal()
                        .say(
                                off
                                        ? name + " is not shared"
                                        : "The org can read it as %s/%s"
                                                .formatted(
                                                        stream.path("owner").asText(),
                                                        stream.path("name").asText())));
    }

    @Command(
            description =
                    "Make a secret URL that takes posts without a token, and print it. An earlier URL stops working.")
    void hook(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "NAME", description = NAME) String name,
            @Option(
                            names = "--verify",
                            paramLabel = "SENDER",
                            description =
                                    "Check signatures: github, stripe, standard_webhooks or none (default: as before).")
                    @Nullable
                    String verify,
            @Option(names = "--secret", paramLabel = "SECRET", description = "What the sender signs with.") @Nullable
                    String secret,
            @Option(names = "--remove", description = "Remove the URL, and make no new one.") boolean remove)
            throws IOException {
        if (remove && (verify != null || secret != null)) {
            throw Refusal.invalid("--remove", "cannot be used with --verify or --secret");
        }
        if (remove) {
            options.print(
                    options.client().send("DELETE", path(name, "/hook"), null),
                    _ -> options.terminal().say(name + " has no hook now"));
        } else {
            options.print(
                    options.client()
                            .post(
                                    path(name, "/hook"),
                                    Json.object().put("verify", verify).put("secret", secret)),
                    hook -> options.terminal().say(hook.path("url").asText()));
        }
    }

    @Command(description = "Delete a stream with its rows and its hook.")
    void delete(@Mixin ClientOptions options, @Parameters(paramLabel = "NAME", description = NAME) String name)
            throws IOException {
        options.print(
                options.client().send("DELETE", path(name, ""), null),
                _ -> options.terminal().say("Deleted " + name));
    }

    private static @Nullable String hookText(JsonNode stream) {
        String verify = stream.path("hook").path("verify").asText("");
        return verify.equals("none") ? "unsigned" : Json.orNull(verify);
    }

    private static byte[] read(Terminal terminal, @Nullable String file) throws IOException {
        byte[] body;
        if (file == null || file.equals("-")) {
            body = terminal.in().readNBytes(Call.MAX_BODY + 1);
        } else if (!Files.isReadable(Path.of(file)) || Files.isDirectory(Path.of(file))) {
            throw Refusal.invalid("--file", Refusal.quote(file) + " is not a file that can be read");
        } else {
            try (InputStream in = Files.newInputStream(Path.of(file))) {
                body = in.readNBytes(Call.MAX_BODY + 1);
            }
        }
        if (body.length > Call.MAX_BODY) {
            throw new Refusal(
                    Refusal.Kind.TOO_LARGE,
                    "a post is at most " + (Call.MAX_BODY >> 20) + " MiB; split the rows into several");
        }
        return body;
    }
}
