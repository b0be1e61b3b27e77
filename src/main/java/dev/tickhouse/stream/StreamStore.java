package dev.tickhouse.stream;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Stores the streams' records and caches them all, so that a post or a check of rights needs no query. With several
 * servers, the cache is compared with the table when it is used and a second old. Thread-safe.
 */
public final class StreamStore {
    private static final Duration MAX_AGE = Duration.ofSeconds(1);

    private final Database database;
    private final BatchWriter<StreamRecord> writer;
    private final Map<String, Map<String, StreamRecord>> byOwner = new ConcurrentHashMap<>();
    private final Map<String, StreamRecord> byHook = new ConcurrentHashMap<>();
    private final Object reloading = new Object();
    private volatile boolean shared;
    private volatile long checkedAtNanos = System.nanoTime();

    /** The cache is known to be right only if it was checked after this: the start, or a write that may have been stored. */
    private volatile long doubtedAtNanos = checkedAtNanos + 1;

    /** Every write raises the sum of the versions. Guarded by {@link #reloading}. */
    private long loadedVersions;

    public StreamStore(Database database) {
        this.database = database;
        this.writer = new BatchWriter<>(database, StreamRecord.COLUMNS.table("stream_records"));
    }

    public void expectOtherWriters() {
        shared = true;
    }

    Optional<StreamRecord> find(StreamKey key) {
        return stored(key).filter(stream -> !stream.deleted());
    }

    /** Also a deleted one. */
    Optional<StreamRecord> stored(StreamKey key) {
        refresh(MAX_AGE);
        return Optional.ofNullable(byOwner.getOrDefault(key.owner(), Map.of()).get(key.name()));
    }

    Optional<StreamRecord> findByHook(String hash) {
        refresh(MAX_AGE);
        return Optional.ofNullable(byHook.get(hash));
    }

    Stream<StreamRecord> all() {
        refresh(MAX_AGE);
        return byOwner.values().stream()
                .flatMap(streams -> streams.values().stream())
                .filter(stream -> !stream.deleted());
    }

    long count(String owner) {
        return byOwner.getOrDefault(owner, Map.of()).values().stream()
                .filter(stream -> !stream.deleted())
                .count();
    }

    /** Picks up all that other servers have stored so far. */
    void refresh() {
        refresh(Duration.ZERO);
    }

    /** The caller holds the owner's lock. */
    @CanIgnoreReturnValue
    StreamRecord write(StreamRecord stream) {
        try {
            writer.write(List.of(stream));
        } catch (RuntimeException e) {
            doubtedAtNanos = System.nanoTime();
            throw e;
        }
        cache(stream);
        return stream;
    }

    private void refresh(Duration maxAge) {
        long since = System.nanoTime() - maxAge.toNanos();
        if (!isStale(since)) {
            return;
        }
        synchronized (reloading) {
            if (isStale(since)) {
                long began = System.nanoTime();
                long versions = database.query(
                                "SELECT sum(version) FROM stream_records FINAL", Map.of(), RowReader::int64)
                        .getFirst();
                if (versions != loadedVersions) {
                    database.query(
                                    "SELECT " + StreamRecord.COLUMNS.names() + " FROM stream_records FINAL",
                                    Map.of(),
                                    StreamRecord::read)
                            .forEach(this::cache);
                    loadedVersions = versions;
                }
                checkedAtNanos = began;
            }
        }
    }

    private boolean isStale(long since) {
        long checked = checkedAtNanos;
        return checked - doubtedAtNanos < 0 || (shared && checked - since < 0);
    }

    private synchronized void cache(StreamRecord stream) {
        Map<String, StreamRecord> streams =
                byOwner.computeIfAbsent(stream.key().owner(), _ -> new ConcurrentHashMap<>());
        StreamRecord old = streams.get(stream.key().name());
        if (old != null && old.version() >= stream.version()) {
            return;
        }
        streams.put(stream.key().name(), stream);
        StreamHook hook = stream.hook();
        if (hook != null) {
            byHook.put(hook.hash(), stream);
        }
        if (old != null && old.hook() != null) {
            byHook.remove(old.hook().hash(), old);
        }
    }
}
