package dev.tickhouse.stream;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Stores the streams' records and caches them all, so that a post or a check of rights needs no query. With several
 * servers, the cache is compared with the table when it is used and a second old. Thread-safe.
 */
public final class StreamStore {
    private static final Duration MAX_AGE = Duration.ofSeconds(1);
    private static final long UNKNOWN = -1;

    private final Database database;
    private final BatchWriter<StreamRecord> writer;
    private final Map<String, Map<String, StreamRecord>> byOwner = new ConcurrentHashMap<>();
    private final Map<String, StreamRecord> byHook = new ConcurrentHashMap<>();
    private final Map<String, Map<StreamKey, StreamRecord>> sharedByOrg = new ConcurrentHashMap<>();
    private final Object reloading = new Object();
    private volatile boolean shared;
    private volatile long checkedAtNanos = System.nanoTime();

    /** The cache is known to be right only if it was checked after this: the start, or a write that may have been stored. */
    private volatile long doubtedAtNanos = checkedAtNanos + 1;

    /** Of the records as they were last loaded. A write resets it, since a purge can bring an earlier value back. */
    private volatile long loadedDigest;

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

    Stream<StreamRecord> of(String owner) {
        return byOwner.getOrDefault(owner, Map.of()).values().stream().filter(stream -> !stream.deleted());
    }

    Stream<StreamRecord> sharedIn(String org) {
        return sharedByOrg.getOrDefault(org, Map.of()).values().stream();
    }

    long count(String owner) {
        return of(owner).count();
    }

    /** Makes the next use compare the cache with the table. */
    void doubt() {
        doubtedAtNanos = System.nanoTime();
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
            doubt();
            throw e;
        }
        cache(stream);
        loadedDigest = UNKNOWN;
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
                long digest = database.query(
                                "SELECT sum(cityHash64(owner, name, version)) FROM stream_records FINAL",
                                Map.of(),
                                RowReader::int64)
                        .getFirst();
                if (digest != loadedDigest) {
                    load();
                    loadedDigest = digest;
                }
                checkedAtNanos = began;
            }
        }
    }

    private void load() {
        // What was cached before the query was stored before it, so it has been purged if the query misses it.
        Map<StreamKey, StreamRecord> purged = byOwner.values().stream()
                .flatMap(streams -> streams.values().stream())
                .collect(Collectors.toMap(StreamRecord::key, stream -> stream));
        for (StreamRecord stream : database.query(
                "SELECT " + StreamRecord.COLUMNS.names() + " FROM stream_records FINAL",
                Map.of(),
                StreamRecord::read)) {
            purged.remove(stream.key());
            cache(stream);
        }
        purged.values().forEach(this::evict);
    }

    private synchronized void evict(StreamRecord stream) {
        requireNonNull(byOwner.get(stream.key().owner())).remove(stream.key().name(), stream);
        sharedOf(stream).remove(stream.key(), stream);
        if (stream.hook() != null) {
            byHook.remove(stream.hook().hash(), stream);
        }
    }

    private Map<StreamKey, StreamRecord> sharedOf(StreamRecord stream) {
        return sharedByOrg.computeIfAbsent(stream.org(), _ -> new ConcurrentHashMap<>());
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
        if (stream.shared()) {
            sharedOf(stream).put(stream.key(), stream);
        } else {
            sharedOf(stream).remove(stream.key());
        }
        StreamHook hook = stream.hook();
        if (hook != null) {
            byHook.put(hook.hash(), stream);
        }
        if (old != null && old.hook() != null) {
            byHook.remove(old.hook().hash(), old);
        }
    }
}
