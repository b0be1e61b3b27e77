package dev.tickhouse.server;

import dev.tickhouse.config.Config;
import dev.tickhouse.db.Dialect;
import dev.tickhouse.support.Refusal;

/** Reads the settings that choose how the server talks to its database. */
public final class DialectSettings {
    private DialectSettings() {}

    public static Dialect.Preferences of(Config config) {
        String cluster = config.get(Settings.CLUSTER);
        if (!cluster.isEmpty() && config.get(Settings.CLICKHOUSE).isEmpty()) {
            throw Refusal.invalid("--cluster", "needs --clickhouse, because the embedded engine cannot replicate");
        }
        return new Dialect.Preferences(cluster, config.get(Settings.POLL));
    }
}
