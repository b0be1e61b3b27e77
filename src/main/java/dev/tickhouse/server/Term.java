package dev.tickhouse.server;

import dev.tickhouse.access.Sessions;
import dev.tickhouse.access.Users;
import dev.tickhouse.cluster.Membership;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.Database;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.EventSocket;
import dev.tickhouse.http.Gate;
import dev.tickhouse.http.Peers;
import dev.tickhouse.http.Web;
import dev.tickhouse.support.Secrets;
import dev.tickhouse.support.Threads;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * All that a server builds on its database. A single server has one term. One among several begins a new term whenever
 * its lease has ended, so that nothing from before can write under the new lease.
 */
final class Term implements AutoCloseable {
    private static final Duration SHARED_RELOAD = Duration.ofSeconds(1);

    /** What outlasts a term. */
    record Site(Config config, DataDirectory data, Backend backend, String operatorToken, InstantSource clock) {}

    private final Closer closer = new Closer();
    private final CompletableFuture<Boolean> started = new CompletableFuture<>();
    private final List<Endpoint> endpoints;
    private final InetSocketAddress address;

    /** Returns once tasks can fire, or {@code /health} says why not. {@code onLoss} is run if the lease ends. */
    Term(Site site, InetSocketAddress wanted, Runnable onLoss) throws IOException {
        try {
            Config config = site.config();
            Database database = closer.own(site.backend().open());
            Optional<Membership> membership = config.get(Settings.COORDINATED)
                    ? Optional.of(closer.own(new Membership(database, config.get(Settings.LEASE))))
                    : Optional.empty();
            Core core = new Core(config, site.data(), database, site.operatorToken(), site.clock(), closer);

            // Servers honour each other's cookies by a key that they all can derive.
            String sessionKey = membership.isPresent()
                    ? Users.hash("sessions " + site.backend().bridgeSecret() + site.operatorToken())
                    : Secrets.keptIn(site.data().sessionKeyFile(), "");
            Gate gate = new Gate(core.users, new Sessions(sessionKey, site.clock()));
            endpoints = Apis.endpoints(
                    core,
                    gate,
                    new Health(started, core, membership),
                    site.backend().bridgeSecret(),
                    membership.map(own -> new Peers(own, core.holding)));
            Web web = closer.own(new Web(
                    wanted, endpoints, gate, () -> new EventSocket(gate, core.feed, core.messaging.chat()), started));
            address = new InetSocketAddress(wanted.getAddress(), web.port());

            Duties duties = closer.own(new Duties(core, url(), onLoss));
            Upkeep upkeep = closer.own(new Upkeep(new Lull(InstantSource.system(), core.intake::busy, Threads::pause)));
            if (membership.isPresent()) {
                String advertised = config.get(Settings.ADVERTISE);
                closer.own(membership.get()::prepareToLeave);
                core.users.expectOtherWriters();
                membership.get().join(advertised.isEmpty() ? url() : advertised, duties);
                upkeep.every(SHARED_RELOAD, "read the users", core::reloadShared);
            } else {
                duties.take(Partitions.ALL);
            }
            var _ = site.backend().mendBridge(url());
            Upkeep.attempt("start the clock", core.reconciler::mendClock);
            Chores.start(upkeep, core, site.backend(), url());
            started.complete(true);
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    InetSocketAddress address() {
        return address;
    }

    /** Where local programs reach the server. */
    String url() {
        return Addresses.localUrl(address, address.getPort());
    }

    List<Endpoint> endpoints() {
        return endpoints;
    }

    @Override
    public void close() {
        started.cancel(false);
        closer.close();
    }
}
