package dev.tickhouse.http.api;

import dev.tickhouse.access.Role;
import dev.tickhouse.backtest.Backtests;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import io.helidon.http.Method;
import java.util.List;

/** The endpoint for backtests. */
public record BacktestApi(Backtests backtests) implements Api {
    @Override
    public List<Endpoint> endpoints() {
        return List.of(new Endpoint(
                Method.POST,
                "/api/v1/tasks/backtest",
                Role.MEMBER,
                "Count how often a task would have woken",
                call -> Reply.ok(backtests.run(call.caller(), call.json()))));
    }
}
