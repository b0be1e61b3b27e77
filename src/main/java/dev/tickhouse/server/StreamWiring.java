package dev.tickhouse.server;

import dev.tickhouse.access.Users;
import dev.tickhouse.config.Config;
import dev.tickhouse.config.Setting;
import dev.tickhouse.db.Database;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.forward.Peers;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;

/** Builds the streams and their endpoints. */
final class StreamWiring {
    static final List<Setting<?>> SETTINGS = List.of();

    StreamWiring(Config config, Database database, Users users, InstantSource clock) {}

    /** {@code peers} is empty for a single server. */
    List<Api> apis(Optional<Peers> peers) {
        return List.of();
    }
}
