package dev.tickhouse.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.tickhouse.support.Document;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code user} commands, which manage users and their tokens. */
@Command(name = "user", description = "Manage users and their tokens.")
final class UserCommand {
    private static final String USER = "The user's name; me is yourself.";

    /** An empty value resets a field to its default. */
    static final class Details {
        @Option(names = "--role", paramLabel = "ROLE", description = "member (default), admin, operator or analyst.")
        private @Nullable String role;

        @Option(names = "--timezone", paramLabel = "ZONE", description = "The default zone of their tasks.")
        private @Nullable String timezone;

        @Option(names = "--email", paramLabel = "ADDRESS", description = "Where mail about their tasks goes.")
        private @Nullable String email;

        @Option(names = "--max-tasks", paramLabel = "N", description = "How many tasks they may have.")
        private @Nullable String maxTasks;

        @Option(names = "--min-interval", paramLabel = "DURATION", description = "Their shortest time between slots.")
        private @Nullable String minInterval;

        @Option(names = "--daily-token-budget", paramLabel = "N", description = "Model tokens they may spend a day.")
        private @Nullable String dailyTokenBudget;

        @Option(names = "--external-id", paramLabel = "TEXT", description = "What your own system knows them by.")
        private @Nullable String externalId;

        @Option(
                names = "--limit",
                paramLabel = "NAME=N",
                description =
                        "Override fires_per_minute, bytes_per_day, requests_per_second, open_sockets, runs_at_once or deliveries_per_minute.")
        private Map<String, String> limits = new LinkedHashMap<>();

        ObjectNode addTo(ObjectNode json) {
            put(json, "external_id", externalId, TextNode::valueOf);
            limits.forEach((name, value) -> put(json, name, value, Details::number));
            put(json, "role", role, TextNode::valueOf);
            put(json, "timezone", timezone, TextNode::valueOf);
            put(json, "email", email, TextNode::valueOf);
            put(json, "max_tasks", maxTasks, Details::number);
            put(json, "min_interval", minInterval, TextNode::valueOf);
            put(json, "daily_token_budget", dailyTokenBudget, Details::number);
            return json;
        }

        private static void put(
                ObjectNode json, String field, @Nullable String value, Function<String, JsonNode> read) {
            if (value != null) {
                json.set(field, value.isEmpty() ? null : read.apply(value));
            }
        }

        /** Anything but a number is sent as text, for the server to refuse. */
        private static JsonNode number(String text) {
            return text.matches("\\d{1,18}") ? LongNode.valueOf(Long.parseLong(text)) : TextNode.valueOf(text);
        }
    }

    @Command(aliases = "add", description = "Create a user, and print their first token.")
    void create(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "NAME", description = "The user's name.") String name,
            @Option(names = "--org", paramLabel = "ORG", description = "Default: your own.") @Nullable String org,
            @Mixin Details details)
            throws IOException {
        ObjectNode user = details.addTo(
                Json.object().put("name", name).put("role", "member").put("org", org));
        options.print(options.client().post("/api/v1/users", user), created -> {
            options.terminal()
                    .say("Created %s, %s in %s"
                            .formatted(
                                    name,
                                    created.path("role").asText(),
                                    created.path("org").asText()));
            printToken(options, created);
        });
    }

    @Command(description = "List users.")
    void list(
            @Mixin ClientOptions options,
            @Option(names = "--org", paramLabel = "ORG", description = "Only this org's.") @Nullable String org,
            @Option(names = "--external-id", paramLabel = "TEXT", description = "Only who has this id.") @Nullable
                    String externalId)
            throws IOException {
        String query = "?org=" + Client.encode(org == null ? "" : org)
                + (externalId == null ? "" : "&external_id=" + Client.encode(externalId));
        options.print(
                options.client().get("/api/v1/users" + query),
                page -> options.terminal()
                        .table(page.path("users"), "name", "role", "org", "timezone", "email", "external_id"));
    }

    @Command(name = "import", description = "Create all the users of a file, or none, and print their first tokens.")
    void createAll(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "FILE", description = "YAML or JSON: a list under the key users.") Path file)
            throws IOException {
        options.print(
                options.client()
                        .post(
                                "/api/v1/users/batch",
                                Document.parse(file.toString(), TextFiles.read(file))
                                        .root()),
                created -> options.terminal()
                        .say(created.path("users")
                                .valueStream()
                                .map(user -> user.path("token").asText() + "  "
                                        + user.path("name").asText())
                                .collect(Collectors.joining("\n"))));
    }

    @Command(description = "Show a user's limits, and how much of each is in use.")
    void limits(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "USER", defaultValue = "me", description = USER) String name)
            throws IOException {
        options.print(
                options.client().get(path(name) + "/limits"),
                answer -> options.terminal().table(answer.path("limits"), "name", "limit", "burst", "used"));
    }

    @Command(description = "Show a user and their tokens.")
    void show(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "USER", defaultValue = "me", description = USER) String name)
            throws IOException {
        options.print(options.client().get(path(name)), user -> printUser(options, user));
    }

    @Command(description = "Change a user. An empty value restores the default.")
    void edit(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "USER", description = USER) String name,
            @Mixin Details details)
            throws IOException {
        options.print(
                options.client().send("PATCH", path(name), details.addTo(Json.object())),
                user -> printUser(options, user));
    }

    @Command(aliases = "remove", description = "Remove a user. Their tasks stay, and fail.")
    void delete(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "USER", description = USER) String name,
            @Option(names = "--purge", description = "Also erase their tasks and all that is stored for them.")
                    boolean purge)
            throws IOException {
        options.print(
                options.client().send("DELETE", path(name) + (purge ? "?purge=true" : ""), null),
                answer -> options.terminal()
                        .say(
                                purge
                                        ? "Removed %s. The purge is %s; see %s"
                                                .formatted(
                                                        name,
                                                        answer.at("/purge/state")
                                                                .asText(),
                                                        answer.at("/purge/url").asText())
                                        : "Removed " + name));
    }

    @Command(name = "token", description = "Issue another token.")
    void issue(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "USER", description = USER) String name,
            @Option(names = "--label", paramLabel = "TEXT", description = "What it is for.") @Nullable String label,
            @Option(names = "--agent", paramLabel = "ID", description = "The agent identity that it acts for.")
                    @Nullable
                    String agent,
            @Option(names = "--expires-in", paramLabel = "DURATION", description = "How long it lasts, such as 15m.")
                    @Nullable
                    String expiresIn,
            @Option(
                            names = {"--scopes", "--scope"},
                            split = ",",
                            paramLabel = "SCOPE",
                            description =
                                    "Confine it to notifications, chat, tasks:read, tasks:write, streams:read or streams:write.")
                    @Nullable
                    List<String> scopes)
            throws IOException {
        ObjectNode token = Json.object().put("label", label).put("agent", agent).put("expires_in", expiresIn);
        if (scopes != null) {
            scopes.forEach(token.putArray("scopes")::add);
        }
        options.print(options.client().post(path(name) + "/tokens", token), issued -> printToken(options, issued));
    }

    @Command(description = "Revoke a token.")
    void revoke(
            @Mixin ClientOptions options,
            @Parameters(paramLabel = "USER", description = USER) String name,
            @Parameters(paramLabel = "ID", description = "The token's id, from 'user show'.") String id)
            throws IOException {
        options.print(
                options.client().send("DELETE", path(name) + "/tokens/" + Client.encode(id), null),
                _ -> options.terminal().say("Revoked " + id));
    }

    private static void printUser(ClientOptions options, JsonNode user) {
        options.terminal().details(((ObjectNode) user).deepCopy().without("tokens"));
        options.terminal().say("");
        options.terminal()
                .table(
                        user.path("tokens"),
                        "id",
                        "label",
                        "agent",
                        "created_at",
                        "scopes",
                        "expires_at",
                        "last_used_at");
    }

    private static void printToken(ClientOptions options, JsonNode answer) {
        options.terminal().say("Token, shown only now: " + answer.path("token").asText());
    }

    private static String path(String name) {
        return "/api/v1/users/" + Client.encode(name);
    }
}
