package dev.tickhouse.access;

import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.db.Database;
import dev.tickhouse.support.Batcher;
import dev.tickhouse.support.Secrets;
import dev.tickhouse.support.Threads;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Stores users in {@code user_records} and caches them all, so a change applies to the next request, run and frame.
 * Changes to different users run side by side and share inserts. Tokens are random, so a hash suffices. Thread-safe.
 */
public final class Users {
    /** The first operator, whose first token comes from the settings or the data directory. */
    public static final String OPERATOR = "operator";

    private static final String SELECT = "SELECT " + UserRow.COLUMNS.names() + " FROM user_records ";

    private final Database database;
    private final String operatorTokenHash;
    private final List<Consumer<String>> listeners = new CopyOnWriteArrayList<>();
    private final UserIndex index = new UserIndex();
    private final UserVersions versions = new UserVersions();
    private final Batcher<UserRow, Boolean> inserts = new Batcher<>("user_records-writer", this::insert);
    private final Set<String> lockedKeys = new HashSet<>();

    private final Object doubtLock = new Object();

    /** Set after a failed write, which may still have been stored. The next change reloads first. */
    private boolean inDoubt;

    private volatile boolean shared;
    private long reloadedAtNanos = System.nanoTime();

    public Users(Database database, String operatorToken, Instant now) {
        this.database = database;
        this.operatorTokenHash = hash(operatorToken);
        reloadAll();
        if (byName(OPERATOR).isEmpty()) {
            store(List.of(User.blank(OPERATOR, "default", Role.OPERATOR, now)));
        }
    }

    public static String hash(String token) {
        return HexFormat.of().formatHex(Secrets.sha256(token));
    }

    /** For several servers: an unknown token then causes a reload before it is refused. */
    public void expectOtherWriters() {
        shared = true;
    }

    /** The token may have expired. */
    public Optional<Caller> byTokenHash(String hash) {
        if (hash.equals(operatorTokenHash)) {
            return byName(OPERATOR);
        }
        if (shared && index.byHash(hash).isEmpty()) {
            reload();
        }
        return index.byHash(hash);
    }

    /** The empty name is the owner of system tasks. */
    public Optional<Caller> byName(String name) {
        return name.isEmpty() ? Optional.of(Caller.SYSTEM) : find(name).map(User::caller);
    }

    public Optional<User> find(String name) {
        return index.find(name);
    }

    /** Sorted by name. */
    public List<User> all() {
        return index.after("", "").toList();
    }

    /** Sorted by name. */
    public List<User> operators() {
        return index.operators().toList();
    }

    /** Calls {@code listener} with each user who is new or changed, unless only by a new token. It must not block. */
    public void onChange(Consumer<String> listener) {
        listeners.add(listener);
    }

    /** Reads the rows that others have written since the last time. Callers that wait together share one query. */
    public void reload() {
        long askedAt = System.nanoTime();
        synchronized (this) {
            if (reloadedAtNanos - askedAt < 0) {
                long began = System.nanoTime();
                publish(database.query(SELECT + "WHERE " + versions.unseenSql(), Map.of(), UserRow::read));
                reloadedAtNanos = began;
            }
        }
    }

    /** Also finds a row that reached this replica too late for {@link #reload}. */
    public void reloadAll() {
        publish(database.query(SELECT + "FINAL", Map.of(), UserRow::read));
    }

    UserIndex index() {
        return index;
    }

    /** Runs {@code change} while no other change has any of the {@code keys}. */
    <T> T locking(Set<String> keys, Supplier<T> change) {
        synchronized (lockedKeys) {
            while (!Collections.disjoint(lockedKeys, keys)) {
                try {
                    lockedKeys.wait();
                } catch (InterruptedException e) {
                    throw Threads.cancelled();
                }
            }
            lockedKeys.addAll(keys);
        }
        try {
            settleDoubt();
            return change.get();
        } finally {
            synchronized (lockedKeys) {
                keys.forEach(lockedKeys::remove);
                lockedKeys.notifyAll();
            }
        }
    }

    /** Stores all or none. */
    void store(List<User> users) {
        BatchWriter.await(inserts.submitNow(
                users.stream().map(user -> new UserRow(user, 0, false)).toList()));
    }

    void remove(User user) {
        BatchWriter.await(inserts.submitNow(List.of(new UserRow(user.remains(), 0, true))));
    }

    private void settleDoubt() {
        synchronized (doubtLock) {
            if (inDoubt) {
                reload();
                inDoubt = false;
            }
        }
    }

    private boolean insert(List<UserRow> drafts) {
        long version = versions.next();
        List<UserRow> rows = drafts.stream().map(row -> row.numbered(version)).toList();
        try {
            database.insert(UserRow.TABLE, rows);
        } catch (RuntimeException e) {
            synchronized (doubtLock) {
                inDoubt = true;
            }
            throw e;
        }
        publish(rows);
        return true;
    }

    private void publish(List<UserRow> rows) {
        List<UserRow> changed = rows.stream().filter(index::put).toList();
        rows.forEach(row -> versions.saw(row.version()));
        changed.forEach(
                row -> listeners.forEach(listener -> listener.accept(row.user().name())));
    }
}
