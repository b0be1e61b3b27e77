package dev.tickhouse.server;

import static java.util.Objects.requireNonNull;

import dev.tickhouse.access.Users;
import dev.tickhouse.config.Config;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.support.Secrets;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import dev.tickhouse.zone.ZoneDatabase;
import java.io.IOException;
import java.io.PrintStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A Tickhouse server: a data directory, a ClickHouse and a {@link ServerRuntime}. Start and stop hold its lock. */
public final class Server implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Server.class);
    private static final Duration REJOIN_PAUSE = Duration.ofSeconds(1);

    private final Config config;
    private final InstantSource clock;
    private final DataDirectory data;
    private final Closer closer = new Closer();
    private volatile @Nullable ServerRuntime runtime;
    private volatile boolean closed;

    public Server(Config config, InstantSource clock) {
        this.config = config;
        this.clock = clock;
        this.data = DataDirectory.of(config.get(Settings.DATA), config.environment());
    }

    /** Returns once tasks can fire, or {@code /health} says why not. {@code progress} shows a download. */
    public synchronized void start(PrintStream progress) throws IOException {
        try {
            Settings.checkCoordination(config);
            readZones();
            closer.own(data.lock());
            InetSocketAddress address = Addresses.free(config.get(Settings.HOST), config.get(Settings.PORT));
            Backend backend = closer.own(Backend.start(config, data, progress));
            begin(new ServerRuntime.ServerContext(config, data, backend, token(), clock), address);
            closer.own(() -> requireNonNull(runtime).close());
            Secrets.writePrivate(data.urlFile(), url() + "\n");
            closer.own(() -> Files.deleteIfExists(data.urlFile()));
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Where local programs reach the server. */
    public String url() {
        return requireNonNull(runtime).url();
    }

    public List<Endpoint> endpoints() {
        return requireNonNull(runtime).endpoints();
    }

    public DataDirectory data() {
        return data;
    }

    /** A link that signs a browser in once, as the first operator. */
    public String signInLink() throws IOException {
        return requireNonNull(runtime)
                .links()
                .create(url(), Users.hash(token()))
                .url();
    }

    /** The first operator's token. */
    public String token() throws IOException {
        String given = config.get(Settings.TOKEN);
        return given.isEmpty() ? Secrets.keptIn(data.tokenFile(), "th_") : given;
    }

    @Override
    public void close() {
        closed = true;
        synchronized (this) {
            closer.close();
        }
    }

    private void readZones() throws IOException {
        String directory = config.get(Settings.ZONEINFO);
        try {
            if (!directory.isEmpty()) {
                ZoneDatabase.offer(Path.of(directory));
            }
        } catch (IOException e) {
            throw new IOException("the setting zoneinfo cannot be used: " + Text.describe(e), e);
        }
    }

    private void begin(ServerRuntime.ServerContext context, InetSocketAddress address) throws IOException {
        runtime = new ServerRuntime(context, address, () -> rejoin(context));
    }

    private synchronized void rejoin(ServerRuntime.ServerContext context) {
        ServerRuntime ended = runtime;
        if (ended == null) {
            return;
        }
        ended.close();
        while (!closed) {
            try {
                begin(context, ended.address());
                return;
            } catch (IOException | RuntimeException e) {
                LOG.warn("Cannot join the other servers yet: {}", Text.describe(e));
                Threads.pause(REJOIN_PAUSE);
            }
        }
    }
}
