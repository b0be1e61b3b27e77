package dev.tickhouse.server;

import dev.tickhouse.config.Config;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.JdbcUrl;
import dev.tickhouse.db.Migrations;
import java.util.List;

/** A ClickHouse that someone else runs. Its bridge is theirs to install, with {@code tickhouse udf install}. */
final class External implements Backend {
    private final JdbcUrl url;
    private final String bridgeSecret;

    External(Config config) {
        url = config.get(Settings.CLICKHOUSE).orElseThrow();
        bridgeSecret = Settings.sharedBridgeSecret(config);
    }

    @Override
    public Database open() {
        return Migrations.open(url.text());
    }

    @Override
    public String bridgeSecret() {
        return bridgeSecret;
    }

    @Override
    public List<String> mendBridge(String serverUrl) {
        return List.of();
    }

    @Override
    public void close() {}
}
