package dev.tickhouse.server;

import dev.tickhouse.config.Config;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.Dialect;
import dev.tickhouse.db.schema.Migrations;
import dev.tickhouse.disk.ReserveFile;
import dev.tickhouse.engine.Engine;
import dev.tickhouse.engine.EngineLibrary;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Secrets;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The engine as a child of the server, with the bridge's files in the data directory. */
public final class EmbeddedBackend implements Backend {
    private static final long ROOM_TO_START = 4 << 20;

    private final BridgeFiles bridge;
    private final String bridgeSecret;
    private final Dialect.Preferences preferences;
    private final Engine engine;

    EmbeddedBackend(Config config, DataDirectory data, PrintStream progress) throws IOException {
        reserveFile(config, data).releaseBelow(ROOM_TO_START);
        preferences = DialectSettings.of(config);
        String secret = config.get(Settings.BRIDGE_SECRET);
        String password = config.get(Settings.ENGINE_PASSWORD);
        bridgeSecret = secret.isEmpty() ? Secrets.keptIn(data.bridgeSecretFile(), "") : secret;
        bridge = new BridgeFiles(data.udf());
        bridge.unpoint();

        engine = engine(
                config,
                data,
                new Engine.EngineOptions(0, password.isEmpty() ? Secrets.generate() : password, null),
                progress);
    }

    /** Installs the bridge, except for its settings, and starts an engine on the data directory. */
    public static Engine engine(Config config, DataDirectory data, Engine.EngineOptions options, PrintStream progress)
            throws IOException {
        new BridgeFiles(data.udf()).install();
        return new Engine(library(config, progress), data.engine(), data.udf(), keepFreeBytes(config), options);
    }

    @Override
    public Database open() {
        return Migrations.open(engine.address().jdbcUrl(), preferences);
    }

    @Override
    public String bridgeSecret() {
        return bridgeSecret;
    }

    @Override
    public List<String> repairBridge(String serverUrl) throws IOException {
        return Stream.concat(bridge.install().stream(), bridge.point(serverUrl, bridgeSecret).stream())
                .toList();
    }

    @Override
    public void close() throws IOException {
        engine.close();
    }

    static ReserveFile reserveFile(Config config, DataDirectory data) {
        return new ReserveFile(data.root(), keepFreeBytes(config));
    }

    private static long keepFreeBytes(Config config) {
        return (long) config.get(Settings.KEEP_FREE_MB) << 20;
    }

    private static Path library(Config config, PrintStream progress) throws IOException {
        String named = config.get(Settings.ENGINE_LIBRARY);
        if (named.isEmpty()) {
            return EngineLibrary.locate(DataDirectory.cache(config.environment()), progress);
        }
        if (!Files.isRegularFile(Path.of(named))) {
            throw Refusal.invalid(Settings.ENGINE_LIBRARY.variable(), named + " is not a file; name a libchdb.so");
        }
        return Path.of(named).toAbsolutePath();
    }
}
