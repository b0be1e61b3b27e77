package dev.tickhouse.http.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.ScopeRules;
import dev.tickhouse.access.Users;
import dev.tickhouse.db.Compression;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Authenticator;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.statement.StatementKind;
import dev.tickhouse.statement.TaskStatement;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.usersql.Analytics;
import io.helidon.http.HeaderNames;
import io.helidon.http.Method;
import java.io.IOException;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** ClickHouse's HTTP interface for queries and task statements, so that its drivers and tools connect. The password is a token. */
public record ClickHouseApi(Analytics analytics, StatementCalls statements, Authenticator authenticator)
        implements Api {
    private static final String PARAMETER = "param_";
    private static final Map<String, String> CODES = Map.of(
            "ACCESS_DENIED",
            "497",
            "AUTHENTICATION_FAILED",
            "516",
            "NETWORK_ERROR",
            "210",
            "SYNTAX_ERROR",
            "62",
            "BAD_ARGUMENTS",
            "36");
    private static final Pattern CODE = Pattern.compile("Code: (\\d+)\\. ");

    /** The start of a task statement's error, which must stay before any error of the database that it quotes. */
    private static final Pattern PLACE = Pattern.compile("query: line \\d+, column ");

    /** The parameters of the interface itself. */
    private static final Set<String> NOT_SETTINGS = Set.of(
            "query",
            "query_id",
            "database",
            "default_format",
            "user",
            "password",
            "compress",
            "decompress",
            "wait_end_of_query",
            "buffer_size",
            "session_id",
            "session_timeout",
            "session_check",
            "close_session",
            "quota_key",
            "stacktrace");

    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                new Endpoint(
                        Method.POST,
                        "/",
                        null,
                        "ClickHouse's HTTP interface, for queries and task statements; GET /?query= only reads",
                        this::query),
                new Endpoint(
                        Method.GET,
                        "/ping",
                        null,
                        "For ClickHouse's clients",
                        call -> answer(() -> {
                            authenticator.admit(authenticator.identify(tokenHash(call), Role.ANALYST), "GET", "/ping");
                            return text(200, "Ok.");
                        })));
    }

    Reply query(Call call) throws IOException {
        return answer(() -> {
            String token = tokenHash(call);
            // Before the body is read, so that a stranger cannot make the server hold one.
            authenticator.admit(authenticator.identify(token, Role.ANYONE), "POST", "/");
            String sql = Stream.of(call.query("query"), body(call))
                    .filter(part -> !part.isEmpty())
                    .collect(Collectors.joining("\n"));
            StatementKind kind = StatementKind.of(sql);
            Caller caller = authenticator.identify(token, kind.role()).via("sql");
            ScopeRules.require(caller, "SQL", Text.wire(kind));
            Map<String, String> parameters = new HashMap<>();
            Map<String, String> settings = new HashMap<>();
            for (String name : call.queryNames()) {
                if (name.startsWith(PARAMETER)) {
                    parameters.put(name.substring(PARAMETER.length()), call.query(name));
                } else if (!NOT_SETTINGS.contains(name)) {
                    settings.put(name, call.query(name));
                }
            }
            String database = given(call, "X-ClickHouse-Database", "database").orElse(Database.NAME);
            if (!database.equals(Database.NAME) && !database.equals("default")) {
                throw Refusal.invalid(
                        "database", "must be " + Database.NAME + "; name any other in the query, as in logs.errors");
            }
            String format = given(call, "X-ClickHouse-Format", "default_format").orElse("TabSeparated");
            if (kind == StatementKind.QUERY) {
                return reply(call, analytics.query(sql, format, parameters, settings));
            }
            TaskStatement statement = TaskStatement.parse(sql, parameters);
            String chosen = statement.format().isEmpty() ? format : statement.format();
            return statements.run(
                    call, caller, kind, statement, table -> reply(call, analytics.format(table, chosen, settings)));
        });
    }

    private static Reply reply(Call call, Analytics.QueryOutput output) throws IOException {
        byte[] bytes = call.flag("compress") ? Compression.pack(output.bytes()) : output.bytes();
        return Reply.bytes(
                        200, output.format().equals("JSON") ? "application/json" : "text/plain; charset=UTF-8", bytes)
                .with("X-ClickHouse-Format", output.format())
                .with("X-ClickHouse-Timezone", "UTC")
                .with("X-ClickHouse-Summary", "{}");
    }

    private String tokenHash(Call call) {
        return password(call).map(Users::hash).orElseGet(() -> authenticator.tokenHash(call.headers()));
    }

    private interface ReplySupplier {
        Reply get() throws IOException;
    }

    private static Reply answer(ReplySupplier answer) throws IOException {
        try {
            return answer.get();
        } catch (Refusal e) {
            boolean placed = PLACE.matcher(e.getMessage()).lookingAt();
            String code = switch (e.kind()) {
                case UNAUTHENTICATED -> "AUTHENTICATION_FAILED";
                case FORBIDDEN -> "ACCESS_DENIED";
                case MALFORMED -> placed ? "SYNTAX_ERROR" : "ACCESS_DENIED";
                default -> placed ? "BAD_ARGUMENTS" : "ACCESS_DENIED";
            };
            return failure(e.kind().status(), code, e.getMessage());
        } catch (DatabaseException e) {
            return failure(503, "NETWORK_ERROR", Text.describe(e));
        }
    }

    /** Formats an error as the drivers parse it. An error of the database keeps its own code. */
    private static Reply failure(int status, String fallback, String message) {
        Matcher own = CODE.matcher(message);
        boolean found = !PLACE.matcher(message).lookingAt() && own.find();
        String code = found ? own.group(1) : requireNonNull(CODES.get(fallback));
        String detail = found ? message.substring(own.end()) : message + ". (" + fallback + ")";
        return text(status, "Code: " + code + ". DB::Exception: " + detail).with("X-ClickHouse-Exception-Code", code);
    }

    private static Reply text(int status, String line) {
        return Reply.bytes(status, "text/plain; charset=UTF-8", (line + "\n").getBytes(UTF_8));
    }

    private static String body(Call call) throws IOException {
        if (call.flag("decompress") || call.headers().contains(HeaderNames.CONTENT_ENCODING)) {
            throw new Refusal(Refusal.Kind.MALFORMED, "send the query uncompressed");
        }
        return new String(call.body(), UTF_8);
    }

    private static Optional<String> password(Call call) {
        Optional<String> basic =
                call.headers().first(HeaderNames.AUTHORIZATION).filter(value -> value.startsWith("Basic "));
        try {
            return basic.map(value -> new String(Base64.getDecoder().decode(value.substring("Basic ".length())), UTF_8))
                    .map(pair -> pair.substring(pair.indexOf(':') + 1))
                    .or(() -> given(call, "X-ClickHouse-Key", "password"));
        } catch (IllegalArgumentException notBase64) {
            return Optional.of("");
        }
    }

    private static Optional<String> given(Call call, String header, String parameter) {
        return call.headers()
                .first(HeaderNames.create(header))
                .or(() -> Optional.of(call.query(parameter)))
                .filter(value -> !value.isEmpty());
    }
}
