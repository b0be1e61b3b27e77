package dev.tickhouse.server;

import dev.tickhouse.http.Api;
import java.util.List;

/** Builds the endpoint for backtests. */
final class BacktestWiring {
    private BacktestWiring() {}

    static List<Api> apis(Components components) {
        return List.of();
    }
}
