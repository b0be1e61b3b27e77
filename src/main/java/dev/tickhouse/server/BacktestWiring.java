package dev.tickhouse.server;

import dev.tickhouse.backtest.Backtests;
import dev.tickhouse.backtest.StreamBacktest;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.api.BacktestApi;
import dev.tickhouse.sqltask.QueryPermits;
import java.util.List;

/** Builds the endpoint for backtests. */
final class BacktestWiring {
    private BacktestWiring() {}

    static List<Api> apis(Components components) {
        QueryPermits permits = components.queryRuns.permits();
        StreamBacktest streams =
                new StreamBacktest(components.database, components.config, components.streams.catalog(), permits);
        return List.of(new BacktestApi(
                new Backtests(components.queries, components.views, permits, streams, components.clock)));
    }
}
