package dev.tickhouse.http.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.ScopeRules;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Authenticator;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.statement.StatementKind;
import dev.tickhouse.statement.TaskStatement;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.usersql.Analytics;
import dev.tickhouse.usersql.Follower;
import io.helidon.http.HeaderNames;
import io.helidon.http.Method;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;

/** The endpoints that run a query or a task statement, or follow a query, and return JSON. */
public final class SqlApi implements Api {
    private static final String EXAMPLE = "SELECT count() FROM runs";
    private static final Duration HEARTBEAT = Duration.ofSeconds(5);
    private static final int MAX_FOLLOWERS = 16;

    private final Database database;
    private final Analytics analytics;
    private final StatementCalls statements;
    private final Authenticator authenticator;
    private final Semaphore followers = new Semaphore(MAX_FOLLOWERS);

    public SqlApi(Database database, Analytics analytics, StatementCalls statements, Authenticator authenticator) {
        this.statements = statements;
        this.database = database;
        this.analytics = analytics;
        this.authenticator = authenticator;
    }

    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                new Endpoint(
                        Method.POST,
                        "/api/v1/sql",
                        Role.ANYONE,
                        "Run a read-only query, or a statement about tasks",
                        this::run),
                new Endpoint(
                        Method.POST,
                        "/api/v1/sql/follow",
                        Role.ANALYST,
                        "Follow a stream, one JSON row a line",
                        this::follow));
    }

    private Reply run(Call call) throws IOException {
        String sql = sql(call);
        StatementKind kind = StatementKind.of(sql);
        Caller caller = authenticator
                .identify(authenticator.tokenHash(call.headers()), kind.role())
                .via("sql");
        ScopeRules.require(caller, "SQL", Text.wire(kind));
        if (kind == StatementKind.QUERY) {
            return Reply.ok(analytics.query(sql));
        }
        TaskStatement statement = TaskStatement.parse(sql, Map.of());
        Analytics.refuseFormat(statement.format());
        return statements.run(call, caller, kind, statement, table -> Reply.ok(table.toJson()));
    }

    private static String sql(Call call) throws IOException {
        return call.fields("{\"query\": \"" + EXAMPLE + "\"}", "query").requiredText("query", EXAMPLE);
    }

    private Reply follow(Call call) throws IOException {
        Follower follower = new Follower(database, analytics, sql(call));
        if (!followers.tryAcquire()) {
            follower.close();
            throw new Refusal(
                    Refusal.Kind.UNAVAILABLE, MAX_FOLLOWERS + " queries are being followed already; stop one");
        }
        return response -> {
            try (follower;
                    OutputStream out = response.header(HeaderNames.CONTENT_TYPE, "application/x-ndjson")
                            .outputStream()) {
                stream(follower, call, out);
            } catch (IOException | UncheckedIOException | InterruptedException ended) {
                // The client has disconnected, or the server is stopping: the normal ends of a follow.
            } finally {
                followers.release();
            }
        };
    }

    /** An empty line is a heartbeat, which also detects a client that has disconnected. */
    private void stream(Follower follower, Call call, OutputStream out) throws IOException, InterruptedException {
        try {
            JsonNode rows = Json.array();
            while (true) {
                authenticator.require(call.headers(), Role.ANALYST);
                out.write(rows.valueStream()
                        .map(JsonNode::toString)
                        .collect(Collectors.joining("\n", "", "\n"))
                        .getBytes(UTF_8));
                out.flush();
                rows = follower.next(HEARTBEAT);
            }
        } catch (Refusal | DatabaseException e) {
            out.write((Json.object().put("$error", e.getMessage()) + "\n").getBytes(UTF_8));
        }
    }
}
