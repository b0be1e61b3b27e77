package dev.tickhouse.server;

import dev.tickhouse.access.Users;
import dev.tickhouse.config.Config;
import dev.tickhouse.config.Setting;
import dev.tickhouse.db.Database;
import dev.tickhouse.delivery.ChannelSettings;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.api.StreamApi;
import dev.tickhouse.http.api.StreamWriteApi;
import dev.tickhouse.http.forward.Peers;
import dev.tickhouse.stream.StreamCatalog;
import dev.tickhouse.stream.StreamReader;
import dev.tickhouse.stream.StreamService;
import dev.tickhouse.stream.StreamSettings;
import dev.tickhouse.stream.StreamStore;
import dev.tickhouse.stream.hook.HookService;
import dev.tickhouse.stream.post.PostRates;
import dev.tickhouse.stream.post.StreamPoster;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;

/** Builds the streams and their endpoints. */
final class StreamWiring {
    static final List<Setting<?>> SETTINGS = StreamSettings.ALL;

    private final StreamCatalog catalog;
    private final StreamReader reader;
    private final StreamService service;
    private final StreamPoster poster;
    private final HookService hooks;
    private final String publicUrl;

    StreamWiring(Config config, Database database, Users users, InstantSource clock) {
        catalog = new StreamCatalog(new StreamStore(database), users);
        reader = new StreamReader(database, catalog);
        service = new StreamService(database, catalog, config, clock);
        poster = new StreamPoster(
                database,
                service,
                new PostRates(
                        config.get(StreamSettings.ROWS_PER_SECOND),
                        config.get(StreamSettings.BYTES_PER_SECOND),
                        System::nanoTime));
        hooks = new HookService(service, poster, clock);
        publicUrl = config.get(ChannelSettings.PUBLIC_URL).replaceFirst("/+$", "");
    }

    StreamCatalog catalog() {
        return catalog;
    }

    StreamService service() {
        return service;
    }

    StreamPoster poster() {
        return poster;
    }

    StreamReader reader() {
        return reader;
    }

    /** {@code peers} is empty for a single server. */
    List<Api> apis(Optional<Peers> peers) {
        peers.ifPresent(_ -> catalog.store().expectOtherWriters());
        return List.of(
                new StreamApi(reader), new StreamWriteApi(catalog, service, reader, poster, hooks, peers, publicUrl));
    }
}
