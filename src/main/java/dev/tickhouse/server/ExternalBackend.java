package dev.tickhouse.server;

import dev.tickhouse.config.Config;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.Dialect;
import dev.tickhouse.db.JdbcUrl;
import dev.tickhouse.db.schema.Inspection;
import dev.tickhouse.db.schema.Migrations;
import dev.tickhouse.support.Finding;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Threads;
import dev.tickhouse.usersql.SqlSettings;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An external ClickHouse. Its administrator installs the bridge, with {@code tickhouse udf install}. */
final class ExternalBackend implements Backend {
    private static final Logger LOG = LoggerFactory.getLogger(ExternalBackend.class);

    private final JdbcUrl url;
    private final Dialect.Preferences preferences;
    private final String bridgeSecret;
    private final List<String> sqlGrants;
    private boolean probed;

    ExternalBackend(Config config) {
        url = config.get(Settings.CLICKHOUSE).orElseThrow();
        preferences = DialectSettings.of(config);
        sqlGrants = SqlSettings.grants(config);
        bridgeSecret = Settings.sharedBridgeSecret(config);
    }

    @Override
    public Database open() {
        List<Finding> findings = Inspection.of(url, preferences);
        List<String> faults = findings.stream()
                .filter(finding -> !finding.ok())
                .map(Finding::detail)
                .toList();
        if (!faults.isEmpty()) {
            throw new Refusal(Refusal.Kind.UNAVAILABLE, String.join(". Also, ", faults));
        }
        findings.stream()
                .filter(finding ->
                        finding.name().equals("profile") && !finding.detail().equals(Inspection.NO_LIMITS))
                .forEach(finding -> LOG.warn("ClickHouse limits its user {}: {}", url.user(), finding.detail()));
        Finding sql = Inspection.userSql(url, sqlGrants);
        if (!sql.ok()) {
            LOG.warn("{}", sql.detail());
        }
        return Migrations.open(url.text(), preferences);
    }

    @Override
    public String bridgeSecret() {
        return bridgeSecret;
    }

    /** The server cannot write the files, so this only probes the bridge once and logs a fault. */
    @Override
    public synchronized List<String> repairBridge(String serverUrl) {
        if (!probed) {
            probed = true;
            Threads.start("bridge-probe", () -> {
                Finding bridge = Inspection.bridge(url);
                if (!bridge.ok()) {
                    LOG.warn("No task can fire yet: {}", bridge.detail());
                }
            });
        }
        return List.of();
    }

    @Override
    public void close() {}
}
