package dev.tickhouse.server;

import dev.tickhouse.backtest.Backtests;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.api.BacktestApi;
import java.util.List;

/** Builds the endpoint for backtests. */
final class BacktestWiring {
    private BacktestWiring() {}

    static List<Api> apis(Components components) {
        return List.of(new BacktestApi(
                new Backtests(components.queries, components.views, components.queryRuns.permits(), components.clock)));
    }
}
