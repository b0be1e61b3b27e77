package dev.tickhouse.server;

import dev.tickhouse.access.SignInLinks;
import dev.tickhouse.access.Users;
import dev.tickhouse.cluster.Membership;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.Database;
import dev.tickhouse.http.Authenticator;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.HttpListener;
import dev.tickhouse.http.api.EventSocket;
import dev.tickhouse.http.forward.Peers;
import dev.tickhouse.support.Secrets;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Everything that a server builds on its database. A single server has one runtime. One of several builds a new runtime
 * whenever its lease has ended, so that nothing from before can write under the new lease.
 */
final class ServerRuntime implements AutoCloseable {
    private static final Duration SHARED_RELOAD = Duration.ofSeconds(1);
    private static final Duration FULL_RELOAD = Duration.ofMinutes(10);
    private static final String STORE_USES = "store when tokens were used";

    /** What is kept from one runtime to the next. */
    record ServerContext(
            Config config, DataDirectory data, Backend backend, String operatorToken, InstantSource clock) {}

    private final Closer closer = new Closer();
    private final CompletableFuture<Boolean> started = new CompletableFuture<>();
    private final List<Endpoint> endpoints;
    private final InetSocketAddress address;
    private final SignInLinks links;

    /** Returns once tasks can fire, or {@code /health} says why not. {@code onLoss} is run if the lease ends. */
    ServerRuntime(ServerContext context, InetSocketAddress wanted, Runnable onLoss) throws IOException {
        try {
            Config config = context.config();
            Database database = closer.own(context.backend().open());
            Optional<Membership> membership = config.get(Settings.COORDINATED)
                    ? Optional.of(closer.own(new Membership(database, config.get(Settings.LEASE))))
                    : Optional.empty();
            Components components =
                    new Components(config, context.data(), database, context.operatorToken(), context.clock(), closer);

            // Servers honour each other's cookies by a key that they all can derive.
            String sessionKey = membership.isPresent()
                    ? Users.hash("sessions " + context.backend().bridgeSecret() + context.operatorToken())
                    : Secrets.keptIn(context.data().sessionKeyFile(), "");
            Authenticator authenticator = components.access.connect(components, sessionKey);
            links = components.access.links();
            closer.own(() -> MaintenanceScheduler.attempt(STORE_USES, components.access.uses()::flush));
            endpoints = Apis.endpoints(
                    components,
                    authenticator,
                    new HealthChecks(started, components, membership),
                    context.backend().bridgeSecret(),
                    membership.map(own -> new Peers(own, components.owned)));
            HttpListener web = closer.own(new HttpListener(
                    wanted,
                    endpoints,
                    authenticator,
                    () -> new EventSocket(
                            authenticator, components.feed, components.messaging.chat(), components.access.limits()),
                    started));
            address = new InetSocketAddress(wanted.getAddress(), web.port());

            PartitionLifecycle lifecycle = closer.own(new PartitionLifecycle(components, url(), onLoss));
            MaintenanceScheduler maintenance = closer.own(new MaintenanceScheduler());
            if (membership.isPresent()) {
                String advertised = config.get(Settings.ADVERTISE);
                closer.own(membership.get()::prepareToLeave);
                components.users.expectOtherWriters();
                membership.get().join(advertised.isEmpty() ? url() : advertised, lifecycle);
                maintenance.every(SHARED_RELOAD, "read the users", components::reloadShared);
                maintenance.every(FULL_RELOAD, "read all users", components.users::reloadAll);
            } else {
                lifecycle.take(Partitions.ALL);
            }
            maintenance.every(Duration.ofMinutes(1), STORE_USES, components.access.uses()::flush);
            var _ = context.backend().repairBridge(url());
            MaintenanceScheduler.attempt("apply the zone rules", components.zoneRules::run);
            MaintenanceScheduler.attempt("start the clock", components.reconciler::repairClock);
            MaintenanceJobs.start(maintenance, components, context.backend(), url());
            started.complete(true);
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    InetSocketAddress address() {
        return address;
    }

    String url() {
        return Addresses.localUrl(address, address.getPort());
    }

    SignInLinks links() {
        return links;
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
