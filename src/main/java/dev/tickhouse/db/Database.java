package dev.tickhouse.db;

import static java.util.Objects.requireNonNull;

import com.clickhouse.client.api.Client;
import com.clickhouse.client.api.insert.InsertSettings;
import com.clickhouse.client.api.query.QueryResponse;
import com.clickhouse.client.api.query.QuerySettings;
import com.clickhouse.data.ClickHouseFormat;
import com.clickhouse.jdbc.ConnectionImpl;
import dev.tickhouse.db.codec.Block;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Statements and bulk rows, through clickhouse-jdbc's client. A failure of the database or the connection is a
 * {@link DatabaseException}, and what a decoder throws is passed on as it is. Thread-safe.
 *
 * <p>Only a statement that ClickHouse refused before it began is sent again: for too many queries at once, or for a
 * setting that the user's profile has come to forbid. Only a caller knows whether doing any other twice is harmless.
 */
public final class Database implements AutoCloseable {
    public static final String NAME = "tickhouse";

    private static final Logger LOG = LoggerFactory.getLogger(Database.class);

    /** Keys travel in the statement, and ClickHouse's default {@code max_query_size} is 256 KiB. */
    private static final int KEY_BYTES_PER_QUERY = 100_000;

    /** More threads would add a fifth to a small query's cost, and let a large one take the cores that fire tasks. */
    private static final Map<String, String> ONE_THREAD = Map.of("max_threads", "1");

    private static final Duration TIMEOUT = Duration.ofMinutes(5);

    private static final Duration QUEUE_TIMEOUT = Duration.ofSeconds(10);

    private final ConnectionImpl connection;
    private final Client client;
    private final Dialect dialect;
    private volatile SettingsProfile profile = SettingsProfile.UNCONSTRAINED;
    private volatile boolean refusedLastInsert;
    private volatile @Nullable Fence fence;
    private volatile @Nullable DiskRoom room;

    /** Connects lazily. Unqualified table names resolve in {@code database}. */
    public Database(String jdbcUrl, String database) {
        this(jdbcUrl, database, Dialect.EMBEDDED);
    }

    public Database(String jdbcUrl, String database, Dialect dialect) {
        this.dialect = dialect;
        Properties properties = new Properties();
        properties.setProperty("database", database);
        properties.setProperty("retry", "0");
        properties.setProperty("max_open_connections", "256");
        properties.setProperty("connection_timeout", "5000");
        properties.setProperty("socket_timeout", String.valueOf(TIMEOUT.toMillis()));
        properties.setProperty("socket_tcp_nodelay", "true");
        properties.setProperty("connection_reuse_strategy", "LIFO");
        // Below the server's keep-alive, so that a write is never sent down a connection that is about to close.
        properties.setProperty("http_keep_alive_timeout", "5000");
        // A compressor holds a tail's rows back until it has a block full, and the embedded engine has none.
        properties.setProperty("compress", "false");
        dialect.settings().forEach((name, value) -> properties.setProperty("clickhouse_setting_" + name, value));
        try {
            connection = new ConnectionImpl(jdbcUrl, properties);
            client = connection.getClient();
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    /** A connection that does not need Tickhouse's database to exist. */
    public static Database bare(String jdbcUrl) {
        return new Database(jdbcUrl, "system");
    }

    /** Reads the user's settings profile, to which all later statements are fitted. */
    public void readProfile() {
        profile = SettingsProfile.read(this);
    }

    public SettingsProfile profile() {
        return profile;
    }

    /** The value that the user's profile gives a numeric setting; 0 until the profile is read. */
    public String setting(String name) {
        return profile.knows(name) ? profile.value(name) : "0";
    }

    /** Why tails poll, if they do. */
    public Optional<String> whyTailsPoll() {
        return dialect.streams()
                ? new ProfileCheck(profile).whyNoStreams()
                : Optional.of("poll_streams is on, or this ClickHouse cannot stream");
    }

    public Dialect dialect() {
        return dialect;
    }

    /** From now on, inserts are fenced: they are made only while {@code lease} holds. */
    public void writeBehind(Fence lease) {
        fence = lease;
    }

    public void watchRoom(DiskRoom watch) {
        room = watch;
    }

    /** Why writes that add data are refused at the moment, if they are. */
    public Optional<String> shortage() {
        return Optional.ofNullable(room).flatMap(DiskRoom::shortage);
    }

    /** Call it before a write that adds data, such as a fire. It fails as the write would on a disk that is full. */
    public void requireRoom() {
        shortage().ifPresent(cause -> {
            throw DatabaseException.notEnoughSpace(cause);
        });
    }

    public void execute(String sql) {
        execute(sql, Map.of());
    }

    public void execute(String sql, Map<String, ?> parameters) {
        send(() -> read(profile.fit(sql), parameters, own(), rows -> {}));
    }

    /** A SETTINGS clause at the statement's end is optional: what the user's profile forbids is left out of it. */
    public <T> List<T> query(String sql, Map<String, ?> parameters, Function<RowReader, T> decoder) {
        List<T> results = new ArrayList<>();
        send(() -> read(profile.fit(sql), parameters, own(), collecting(decoder, results)));
        return results;
    }

    /** For a statement that ends in a user's text, which must reach ClickHouse unchanged. */
    public <T> List<T> queryAsWritten(String sql, Map<String, ?> parameters, Function<RowReader, T> decoder) {
        List<T> results = new ArrayList<>();
        send(() -> read(sql, parameters, own(), collecting(decoder, results)));
        return results;
    }

    <T> List<T> queryWithoutSettings(String sql, Function<RowReader, T> decoder) {
        List<T> results = new ArrayList<>();
        awaitTurn(() -> read(sql, Map.of(), whole(), collecting(decoder, results)));
        return results;
    }

    public <T> Optional<T> queryFirst(String sql, Map<String, ?> parameters, Function<RowReader, T> decoder) {
        return query(sql, parameters, decoder).stream().findFirst();
    }

    /** Runs a query that has a {@code {keys:Array(String)}} parameter, as often as it takes to cover all the keys. */
    public <T> List<T> queryByKeys(
            String sql, Collection<String> keys, Map<String, ?> parameters, Function<RowReader, T> decoder) {
        List<T> results = new ArrayList<>();
        inGroups(keys, parameters, all -> results.addAll(query(sql, all, decoder)));
        return results;
    }

    /** As {@link #queryByKeys}, for a statement without a result. */
    public void executeByKeys(String sql, Collection<String> keys, Map<String, ?> parameters) {
        inGroups(keys, parameters, all -> execute(sql, all));
    }

    /** Returns once the rows are on disk. */
    public <T> void insert(Table<T> table, Collection<? extends T> rows) {
        if (!rows.isEmpty()) {
            Optional.ofNullable(room).ifPresent(DiskRoom::beforeInsert);
            send(() -> insertOnce(table, rows));
        }
    }

    private <T> void insertOnce(Table<T> unfenced, Collection<? extends T> rows) {
        Fence lease = fence;
        if (lease != null && !lease.holds()) {
            throw new DatabaseException(new IllegalStateException("the lease has ended"));
        }
        Instant leaseEnd = lease != null && Fence.TABLES.contains(unfenced.name()) ? lease.until() : null;
        Table<T> table = leaseEnd == null
                ? unfenced
                : unfenced.and(Fence.COLUMN, (row, _) -> row.int32((int) leaseEnd.getEpochSecond()));
        Block block = Block.of(table, rows);
        InsertSettings settings = new InsertSettings();
        profile.forOwnStatements().forEach(settings::serverSetting);
        profile.fit(ONE_THREAD).forEach(settings::serverSetting);
        profile.fit(table.settings()).forEach(settings::serverSetting);
        if (leaseEnd != null) {
            settings.serverSetting("insert_allow_materialized_columns", "1");
        }
        try {
            client.insert(
                            table.name(),
                            block.names(),
                            out -> {
                                block.writeTo(out);
                                out.close();
                            },
                            ClickHouseFormat.Native,
                            settings)
                    .get()
                    .close();
            refusedLastInsert = false;
        } catch (InterruptedException | ExecutionException | RuntimeException e) {
            RuntimeException failure = failure(e);
            refusedLastInsert = failure instanceof DatabaseException refusal && refusal.answered();
            throw failure;
        }
    }

    public boolean refusedLastInsert() {
        return refusedLastInsert;
    }

    /** A whole result in one of ClickHouse's formats, under {@code settings}. One over {@code maxBytes} is refused. */
    public byte[] fetch(
            String sql, Map<String, ?> parameters, String format, Map<String, String> settings, int maxBytes) {
        QuerySettings options = whole().setFormat(ClickHouseFormat.RowBinary).httpHeader("X-ClickHouse-Format", format);
        settings.forEach(options::serverSetting);
        AtomicReference<byte[]> body = new AtomicReference<>();
        send(() -> request(sql, parameters, options, in -> {
            try {
                body.set(in.readNBytes(maxBytes + 1));
            } catch (IOException | RuntimeException e) {
                throw failure(e);
            }
        }));
        byte[] result = requireNonNull(body.get());
        if (result.length > maxBytes) {
            throw new Refusal(
                    Refusal.Kind.TOO_LARGE, "query", "its result is over " + (maxBytes >> 20) + " MiB; add a LIMIT");
        }
        return result;
    }

    /** Passes the response to {@code reader} while it is still arriving. */
    public void read(String sql, Map<String, ?> parameters, QuerySettings settings, Consumer<RowReader> reader) {
        settings.setFormat(ClickHouseFormat.RowBinary);
        request(sql, parameters, settings, in -> reader.accept(new RowReader(in, Database::failure)));
    }

    private void request(String sql, Map<String, ?> parameters, QuerySettings settings, Consumer<InputStream> body) {
        Parameters bound = Parameters.bind(sql, parameters);
        QueryResponse response;
        try {
            response = client.query(bound.sql(), bound.values(), settings).get();
        } catch (InterruptedException | ExecutionException | RuntimeException e) {
            throw failure(e);
        }
        try {
            body.accept(response.getInputStream());
        } finally {
            try {
                response.close();
            } catch (Exception e) {
                LOG.debug("A response was not closed cleanly", e);
            }
        }
    }

    @Override
    public void close() {
        try {
            connection.close();
        } catch (SQLException e) {
            throw new DatabaseException(e);
        }
    }

    private void send(Runnable request) {
        try {
            awaitTurn(request);
        } catch (DatabaseException e) {
            if (!e.settingRefused()) {
                throw e;
            }
            readProfile();
            awaitTurn(request);
        }
    }

    private static void awaitTurn(Runnable request) {
        for (long began = System.nanoTime();
                ;
                Threads.pause(Duration.ofMillis(ThreadLocalRandom.current().nextInt(5, 50)))) {
            try {
                request.run();
                return;
            } catch (DatabaseException e) {
                if (!e.tooManyQueries() || System.nanoTime() - began > QUEUE_TIMEOUT.toNanos()) {
                    throw e;
                }
            }
        }
    }

    private static <T> Consumer<RowReader> collecting(Function<RowReader, T> decoder, List<T> results) {
        return rows -> {
            while (rows.hasRow()) {
                results.add(decoder.apply(rows));
            }
        };
    }

    private QuerySettings own() {
        QuerySettings settings = whole();
        profile.forOwnStatements().forEach(settings::serverSetting);
        profile.fit(ONE_THREAD).forEach(settings::serverSetting);
        return settings;
    }

    /** Otherwise a server answers 200 as soon as it has output, and writes a later error into the body. */
    private static QuerySettings whole() {
        return new QuerySettings()
                .serverSetting("wait_end_of_query", "1")
                .serverSetting("buffer_size", String.valueOf(1 << 20));
    }

    /** What to throw for a failure of the client or of its connection. */
    static RuntimeException failure(Exception cause) {
        boolean stopped =
                cause instanceof InterruptedException || Thread.currentThread().isInterrupted();
        return stopped ? Threads.cancelled() : new DatabaseException(cause);
    }

    private static void inGroups(Collection<String> keys, Map<String, ?> parameters, Consumer<Map<String, ?>> action) {
        // Sorted, so that each query touches a narrow range of a table's index.
        Iterator<String> rest = keys.stream().sorted().iterator();
        while (rest.hasNext()) {
            List<String> group = new ArrayList<>();
            for (int bytes = 0; bytes < KEY_BYTES_PER_QUERY && rest.hasNext(); ) {
                group.add(rest.next());
                bytes += Parameters.bytesInList(group.getLast());
            }
            Map<String, Object> all = new HashMap<>(parameters);
            all.put("keys", group);
            action.accept(all);
        }
    }
}
