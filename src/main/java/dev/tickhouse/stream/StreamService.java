package dev.tickhouse.stream;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.access.Caller;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.support.Refusal;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes, changes and deletes streams, on the server that holds their owner's partition. Thread-safe.
 *
 * <p>A delete excludes the stream's posts and changes, so no row outlives its stream. A stream's lock is taken before
 * its owner's, which guards the records and their count.
 */
public final class StreamService {
    private final Database database;
    private final StreamCatalog catalog;
    private final StreamStore store;
    private final int maxStreams;
    private final InstantSource clock;
    private final LoadingCache<StreamKey, ReadWriteLock> streamLocks =
            Caffeine.newBuilder().weakValues().build(_ -> new ReentrantReadWriteLock());
    private final Map<String, Object> ownerLocks = new ConcurrentHashMap<>();
    private final Map<String, Object> deleteLocks = new ConcurrentHashMap<>();

    public StreamService(Database database, StreamCatalog catalog, Config config, InstantSource clock) {
        this.database = database;
        this.catalog = catalog;
        this.store = catalog.store();
        this.maxStreams = config.get(StreamSettings.MAX_STREAMS);
        this.clock = clock;
    }

    /** Makes the stream if need be, and keeps it from being deleted while {@code action} runs. The caller has checked the rights. */
    public <T> T whileOpen(StreamKey key, Function<StreamRecord, T> action) {
        return locked(
                key,
                ReadWriteLock::readLock,
                () -> action.apply(store.find(key).orElseGet(() -> change(key, () -> findOrCreate(key)))));
    }

    /** As {@link #whileOpen}, but a stream that has been deleted meanwhile is refused and not made again. */
    public <T> T whileExisting(StreamKey key, Function<StreamRecord, T> action) {
        return locked(
                key,
                ReadWriteLock::readLock,
                () -> action.apply(store.find(key)
                        .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, "the stream has been deleted"))));
    }

    public void share(Caller caller, StreamKey key, boolean shared) {
        requireManager(caller, key);
        edit(key, () -> existing(caller, key).withShared(shared));
    }

    /** Gives the stream a hook in place of any that it had, and makes the stream if need be. */
    public void setHook(Caller caller, StreamKey key, Function<@Nullable StreamHook, StreamHook> replacement) {
        requireManager(caller, key);
        caller.credential().requireLastsUntil(null, "make a hook, whose URL does not expire");
        edit(key, () -> {
            StreamRecord stream = store.find(key).orElseGet(() -> blank(key));
            return stream.withHook(replacement.apply(stream.hook()));
        });
    }

    public void removeHook(Caller caller, StreamKey key) {
        requireManager(caller, key);
        edit(key, () -> existing(caller, key).withHook(null));
    }

    /** Deleting rows is a mutation of the table that all owners share, so an owner's deletes take turns. */
    public void delete(Caller caller, StreamKey key) {
        requireManager(caller, key);
        // Before the stream's lock, so that posts go on while the delete waits.
        synchronized (deleteLocks.computeIfAbsent(key.owner(), _ -> new Object())) {
            locked(key, ReadWriteLock::writeLock, () -> {
                store.refresh();
                StreamRecord stream = existing(caller, key);
                // The rows go first: after a crash the stream is still listed, and can be deleted again.
                deleteRows(key);
                return change(key, () -> store.write(stream.asDeleted()));
            });
        }
    }

    /** Deletes a removed user's streams once the posts under way have ended. Their rows are left to the purge. */
    public void closeAllOf(String owner) {
        for (StreamRecord stream : store.of(owner).toList()) {
            locked(
                    stream.key(),
                    ReadWriteLock::writeLock,
                    () -> change(
                            stream.key(),
                            () -> store.write(
                                    store.stored(stream.key()).orElse(stream).asDeleted())));
        }
    }

    /** For after records have been erased from the table. */
    public void reload() {
        store.doubt();
        store.refresh();
    }

    private void deleteRows(StreamKey key) {
        String rows = "FROM stream_rows WHERE owner = {owner:String} AND stream = {name:String}";
        Map<String, String> parameters = Map.of("owner", key.owner(), "name", key.name());
        if (database.queryFirst("SELECT received_at " + rows + " LIMIT 1", parameters, RowReader::instant)
                .isPresent()) {
            database.execute("DELETE " + rows, parameters);
        }
    }

    private void requireManager(Caller caller, StreamKey key) {
        catalog.requireWriter(caller, key);
        if (!caller.agent().isEmpty()) {
            throw new Refusal(
                    Refusal.Kind.FORBIDDEN,
                    "an agent's token may post and read rows; use the owner's own to share, hook or delete a stream");
        }
    }

    private StreamRecord existing(Caller caller, StreamKey key) {
        return store.find(key).orElseThrow(() -> StreamCatalog.notFound(caller, key));
    }

    private StreamRecord findOrCreate(StreamKey key) {
        return store.find(key).orElseGet(() -> store.write(blank(key)));
    }

    private StreamRecord blank(StreamKey key) {
        if (store.count(key.owner()) >= maxStreams) {
            throw new Refusal(
                    Refusal.Kind.CONFLICT,
                    "an owner has at most %d streams (%s); delete one first"
                            .formatted(maxStreams, StreamSettings.MAX_STREAMS.key()));
        }
        String org = catalog.orgOf(key)
                .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, "the stream's owner has been removed"));
        long version = store.stored(key).map(StreamRecord::version).orElse(0L) + 1;
        return new StreamRecord(
                key, version, false, org, false, null, clock.instant().truncatedTo(ChronoUnit.MILLIS));
    }

    private void edit(StreamKey key, Supplier<StreamRecord> next) {
        locked(key, ReadWriteLock::readLock, () -> change(key, () -> store.write(next.get())));
    }

    private StreamRecord change(StreamKey key, Supplier<StreamRecord> change) {
        synchronized (ownerLocks.computeIfAbsent(key.owner(), _ -> new Object())) {
            // The partition may have come from another server a moment ago.
            store.refresh();
            return change.get();
        }
    }

    @CanIgnoreReturnValue
    private <T> T locked(StreamKey key, Function<ReadWriteLock, Lock> side, Supplier<T> action) {
        ReadWriteLock both = streamLocks.get(key);
        Lock lock = side.apply(both);
        lock.lock();
        try {
            return action.get();
        } finally {
            lock.unlock();
            // One side does not refer to the pair, which the cache would otherwise let go of.
            java.lang.ref.Reference.reachabilityFence(both);
        }
    }
}
