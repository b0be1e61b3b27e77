package dev.tickhouse.cli;

import dev.tickhouse.access.SignInLinks;
import dev.tickhouse.agent.model.ModelSpec;
import dev.tickhouse.agent.model.Models;
import dev.tickhouse.config.Config;
import dev.tickhouse.server.DataDirectory;
import dev.tickhouse.server.LogFormat;
import dev.tickhouse.server.Server;
import dev.tickhouse.server.Settings;
import dev.tickhouse.support.Threads;
import java.io.IOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Starts a server, and blocks until the process is stopped. A shutdown hook drains the runs. */
@Command(name = "serve", description = "Run the server, on its embedded ClickHouse or on yours.")
final class ServeCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "Where data is kept (default: ~/.local/share/tickhouse).")
    private @Nullable String data;

    @Option(names = "--port", paramLabel = "PORT", description = "Default: 8000. With 0, any free port.")
    private @Nullable String port;

    @Option(names = "--host", paramLabel = "HOST", description = "The address to listen on (default: 127.0.0.1).")
    private @Nullable String host;

    @Option(
            names = "--clickhouse",
            paramLabel = "JDBC_URL",
            description = "An existing ClickHouse, in place of the embedded one.")
    private @Nullable String clickHouse;

    @Option(
            names = "--cluster",
            paramLabel = "NAME",
            description = "Create the database replicated, on this ClickHouse cluster.")
    private @Nullable String cluster;

    @Option(
            names = "--log-format",
            paramLabel = "FORMAT",
            description = "text (default), or json for one object a line.")
    private @Nullable String logFormat;

    @Option(names = "--config", paramLabel = "FILE", description = "A YAML file of settings.")
    private @Nullable Path file;

    @Override
    public Integer call() throws IOException {
        Terminal terminal = Main.terminal(spec);
        Config config = config(terminal.environment());
        Logging.use(config.get(LogFormat.SETTING));
        Server server = new Server(config, InstantSource.system());
        // Until the server is up there is nothing to drain, and the engine ends by itself with this process.
        server.start(terminal.err());
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            LoggerFactory.getLogger(ServeCommand.class).info("Stopping...");
            server.close();
            // A clean, requested stop exits with 0, whatever the signal.
            Runtime.getRuntime().halt(0);
        }));
        terminal.say(welcome(server, config));
        return Threads.await(new CompletableFuture<Integer>());
    }

    private Config config(Map<String, String> environment) {
        Map<String, String> flags = new HashMap<>();
        Optional.ofNullable(data).ifPresent(value -> flags.put(Settings.DATA.key(), value));
        Optional.ofNullable(port).ifPresent(value -> flags.put(Settings.PORT.key(), value));
        Optional.ofNullable(host).ifPresent(value -> flags.put(Settings.HOST.key(), value));
        Optional.ofNullable(clickHouse).ifPresent(value -> flags.put(Settings.CLICKHOUSE.key(), value));
        Optional.ofNullable(cluster).ifPresent(value -> flags.put(Settings.CLUSTER.key(), value));
        Optional.ofNullable(logFormat).ifPresent(value -> flags.put(LogFormat.SETTING.key(), value));
        return Settings.load(flags, environment, file);
    }

    private static String model(Config config) {
        List<ModelSpec> models = Models.configured(config);
        if (models.isEmpty()) {
            return "none, so a task is a reminder: its prompt is delivered as it is (see TICKHOUSE_MODEL_URL)";
        }
        return models.getFirst() + (models.size() == 1 ? "" : ", and " + (models.size() - 1) + " more");
    }

    private static String welcome(Server server, Config config) throws IOException {
        boolean ownToken = !config.get(Settings.TOKEN).isEmpty();
        boolean defaultPlace = server.data().equals(DataDirectory.of("", config.environment()));
        String where = defaultPlace
                ? ""
                : " --data '" + server.data().root().toString().replace("'", "'\\''") + "'";
        return """
                Tickhouse is listening on %s
                  Data     %s
                  Sign in  %s
                  Model    %s

                Try this in another terminal%s:
                  %s task create --name "Weather Report" --prompt "Look out of the window" --interval 10s%s
                  %s watch%s
                """.formatted(
                server.url(),
                server.data().root(),
                ownToken
                        ? server.url() + "/ with the token you gave"
                        : "%s%n           It works once, within %d minutes. For another: %s sign-in%s"
                                .formatted(
                                        server.signInLink(), SignInLinks.LIFETIME.toMinutes(), Main.command(), where),
                model(config),
                ownToken ? ", with TICKHOUSE_TOKEN set" : "",
                Main.command(),
                where,
                Main.command(),
                where);
    }
}
