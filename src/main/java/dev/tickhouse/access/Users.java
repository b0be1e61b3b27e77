package dev.tickhouse.access;

import java.util.Set;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.db.Database;
import dev.tickhouse.support.Secrets;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * Stores users in {@code user_records} and caches them all, so a change applies to the next request, run and frame.
 * Reads use an immutable snapshot; writes and reloads hold this object's lock. Tokens are random, so a hash suffices.
 */
public final class Users {
    /** The first operator, whose first token comes from the settings or the data directory. */
    public static final String OPERATOR = "operator";

    private record UserIndex(Map<String, UserRow> rows, Map<String, Caller> byHash) {}

    private final Database database;
    private final String operatorTokenHash;
    private final List<Consumer<String>> listeners = new CopyOnWriteArrayList<>();
    private volatile UserIndex snapshot = new UserIndex(Map.of(), Map.of());

    /** Set after a failed write, which may still have been stored. The next change reloads first. */
    private boolean inDoubt;

    private volatile boolean shared;
    private long reloadedAtNanos;

    public Users(Database database, String operatorToken, Instant now) {
        this.database = database;
        this.operatorTokenHash = hash(operatorToken);
        reload();
        if (byName(OPERATOR).isEmpty()) {
            User first = new User(
                    OPERATOR, "default", Role.OPERATOR, ZoneId.of("UTC"), "", "", User.UserLimits.NONE, List.of(), now);
            change(OPERATOR, _ -> Optional.of(first));
        }
    }

    public static String hash(String token) {
        return HexFormat.of().formatHex(Secrets.sha256(token));
    }

    /** For several servers: an unknown token then causes a reload before it is refused. */
    public void expectOtherWriters() {
        shared = true;
    }

    public Optional<Caller> byTokenHash(String hash) {
        if (shared && !hash.equals(operatorTokenHash) && !snapshot.byHash().containsKey(hash)) {
            reloadSince(System.nanoTime());
        }
        return hash.equals(operatorTokenHash)
                ? byName(OPERATOR)
                : Optional.ofNullable(snapshot.byHash().get(hash));
    }

    /** The empty name is the owner of system tasks. */
    public Optional<Caller> byName(String name) {
        return name.isEmpty() ? Optional.of(Caller.SYSTEM) : find(name).map(User::caller);
    }

    public Optional<User> find(String name) {
        return Optional.ofNullable(snapshot.rows().get(name))
                .filter(row -> !row.removed())
                .map(UserRow::user);
    }

    /** Sorted by name. */
    public List<User> all() {
        return snapshot.rows().values().stream()
                .filter(row -> !row.removed())
                .map(UserRow::user)
                .sorted(Comparator.comparing(User::name))
                .toList();
    }

    /** Calls {@code listener} with each user whose rights or tokens may have changed. It must not block. */
    public void onChange(Consumer<String> listener) {
        listeners.add(listener);
    }

    public synchronized void reload() {
        reloadedAtNanos = System.nanoTime();
        Map<String, UserRow> rows = new HashMap<>();
        database.query("SELECT " + UserRow.COLUMNS.names() + " FROM user_records FINAL", Map.of(), UserRow::read)
                .forEach(row -> rows.put(row.user().name(), row));
        publish(rows);
        inDoubt = false;
    }

    /** Callers that wait together share one reload. */
    private synchronized void reloadSince(long nanos) {
        if (reloadedAtNanos - nanos < 0) {
            reload();
        }
    }

    boolean wasRemoved(String name) {
        UserRow row = snapshot.rows().get(name);
        return row != null && row.removed();
    }

    /** Applies {@code change} to the current user and stores the result. Empty means no user, in and out. */
    @CanIgnoreReturnValue
    synchronized Optional<User> change(String name, UnaryOperator<Optional<User>> change) {
        if (inDoubt) {
            reload();
        }
        Optional<User> before = find(name);
        Optional<User> after = change.apply(before);
        if (!after.equals(before)) {
            UserRow old = snapshot.rows().get(name);
            User stored = after.orElseGet(() -> before.orElseThrow().with(List.of()));
            UserRow row = new UserRow(stored, old == null ? 1 : old.version() + 1, after.isEmpty());
            inDoubt = true;
            database.insert(UserRow.TABLE, List.of(row));
            inDoubt = false;
            Map<String, UserRow> rows = new HashMap<>(snapshot.rows());
            rows.put(name, row);
            publish(rows);
        }
        return after;
    }

    private void publish(Map<String, UserRow> rows) {
        Map<String, Caller> byHash = new HashMap<>();
        for (UserRow row : rows.values()) {
            row.user()
                    .tokens()
                    .forEach(token ->
                            byHash.put(token.hash(), row.user().caller().actingAs(token.agent()).with(new Credential(token.id(), Set.of(), null, ""))));
        }
        Map<String, UserRow> before = snapshot.rows();
        snapshot = new UserIndex(rows, byHash);
        rows.forEach((name, row) -> {
            if (!row.equals(before.get(name))) {
                listeners.forEach(listener -> listener.accept(name));
            }
        });
    }
}
