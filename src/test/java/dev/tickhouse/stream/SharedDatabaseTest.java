package dev.tickhouse.stream;

import static dev.tickhouse.testing.Waiting.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.Users;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.Database;
import dev.tickhouse.stream.post.PostRates;
import dev.tickhouse.stream.post.RowParser;
import dev.tickhouse.stream.post.RowParser.ParsedRows;
import dev.tickhouse.stream.post.StreamPoster;
import dev.tickhouse.testing.Instance;
import dev.tickhouse.testing.TestServer;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** A second set of the streams' parts on the shared server's database. It knows only what is stored, as after a restart. */
@Tag("slow")
@Execution(ExecutionMode.CONCURRENT)
class SharedDatabaseTest {
    private static final ParsedRows ROW = RowParser.parse("{\"n\": 1}".getBytes(UTF_8));

    private final TestServer server = TestServer.shared();
    private final TestStream orders = TestStream.of(server, "orders");
    private final StreamKey key = new StreamKey(orders.api().name(), "orders");
    private final Database database = new Database(server.jdbcUrl(), Database.NAME);
    private final StreamCatalog catalog =
            new StreamCatalog(new StreamStore(database), new Users(database, Instance.TOKEN, Instant.now()));
    private final Caller owner = catalog.users().byName(key.owner()).orElseThrow();
    private final StreamService service = new StreamService(
            database,
            catalog,
            new Config(StreamSettings.ALL, Map.of("streams.max_per_owner", "2"), Map.of(), null),
            InstantSource.system());
    private final StreamPoster poster =
            new StreamPoster(database, service, new PostRates(100, 10_000, System::nanoTime));

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void keysAndHooksAreFoundInTheDatabase() {
        orders.post("{\"n\": 1}", "Idempotency-Key", "k").expect(202);
        String secret = orders.hook("{}").substring("/hooks/".length());

        assertThat(poster.post(key, ROW, "k").repeated()).isTrue();
        assertThat(catalog.byHook(secret).map(StreamRecord::key)).contains(key);
    }

    @Test
    void anotherServersSharingComesAndGoes() {
        catalog.store().expectOtherWriters();
        Caller colleague = new Caller("colleague", owner.org(), Role.MEMBER, owner.zone(), "");
        orders.post("{}").expect(202);
        assertThat(catalog.mayRead(colleague, key)).isFalse();

        orders.share(true).expect(200);
        await().until(() -> catalog.mayRead(colleague, key));
        orders.share(false).expect(200);
        await().until(() -> !catalog.mayRead(colleague, key));
    }

    @Test
    void anOwnerHasOnlySoManyStreamsAndADeliveryDoesNotBringOneBack() {
        StreamKey third = new StreamKey(key.owner(), "third");
        poster.post(key, ROW, "");
        poster.post(new StreamKey(key.owner(), "second"), ROW, "");
        assertThatThrownBy(() -> poster.post(third, ROW, ""))
                .hasMessageContaining("at most 2 streams (streams.max_per_owner)");

        service.delete(owner, key);

        assertThatThrownBy(() -> poster.deliver(key, ROW, "", "")).hasMessageContaining("has been deleted");
        assertThat(poster.post(third, ROW, "").rows()).isEqualTo(1);
    }
}
