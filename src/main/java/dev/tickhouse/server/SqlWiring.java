package dev.tickhouse.server;

import dev.tickhouse.http.Api;
import dev.tickhouse.http.Authenticator;
import dev.tickhouse.http.api.ClickHouseApi;
import dev.tickhouse.http.api.ConsoleApi;
import dev.tickhouse.http.api.SqlApi;
import dev.tickhouse.http.api.StatementCalls;
import dev.tickhouse.http.forward.Peers;
import dev.tickhouse.statement.TaskStatements;
import java.util.List;
import java.util.Optional;

/** Builds the endpoints that take SQL, and the console's, which shares its path with ClickHouse's clients. */
final class SqlWiring {
    private SqlWiring() {}

    /** {@code peers} is empty for a single server. */
    static List<Api> apis(Components components, Authenticator authenticator, Optional<Peers> peers) {
        StatementCalls statements = new StatementCalls(
                new TaskStatements(components.service.editingSystemTasks(), components.queries, components.users),
                peers);
        ClickHouseApi clickHouse = new ClickHouseApi(components.analytics, statements, authenticator);
        return List.of(
                new SqlApi(components.database, components.analytics, statements, authenticator),
                clickHouse,
                new ConsoleApi(authenticator, components.access.links(), clickHouse));
    }
}
