package dev.tickhouse.access;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.Table;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** When each token was last used. A request only notes it in memory; {@link #flush} stores the notes. Thread-safe. */
public final class TokenUses {
    private static final Instant NEVER = Instant.parse("2100-01-01T00:00:00Z");

    /** How long a row outlasts its token, in case the database's clock is ahead. */
    private static final Duration GRACE = Duration.ofDays(1);

    private record TokenUse(String id, Instant at, @Nullable Instant expiresAt) {}

    private static final Table<TokenUse> TABLE = new Table<>(
            "token_uses",
            "id, used_at, keep_until",
            (row, use) -> row.string(use.id())
                    .instant(use.at())
                    .instant(use.expiresAt() == null ? NEVER : use.expiresAt().plus(GRACE)));

    private final Database database;
    private final InstantSource clock;
    private final Map<String, TokenUse> unstored = new ConcurrentHashMap<>();

    public TokenUses(Database database, InstantSource clock) {
        this.database = database;
        this.clock = clock;
    }

    public void note(Credential token) {
        if (!token.tokenId().isEmpty()) {
            unstored.put(
                    token.tokenId(),
                    new TokenUse(token.tokenId(), clock.instant().truncatedTo(ChronoUnit.MILLIS), token.expiresAt()));
        }
    }

    public void flush() {
        List<TokenUse> uses = List.copyOf(unstored.values());
        database.insert(TABLE, uses);
        uses.forEach(use -> unstored.remove(use.id(), use));
    }

    /** By token id. A token that was never used is left out. */
    public Map<String, Instant> lastUsed(List<String> ids) {
        Map<String, Instant> times = new HashMap<>();
        ids.stream().map(unstored::get).filter(Objects::nonNull).forEach(use -> times.put(use.id(), use.at()));
        database.queryByKeys(
                        "SELECT id, max(used_at) FROM token_uses WHERE id IN {keys:Array(String)} GROUP BY id",
                        ids.stream().filter(id -> !times.containsKey(id)).toList(),
                        Map.of(),
                        row -> Map.entry(row.string(), row.instant()))
                .forEach(use -> times.put(use.getKey(), use.getValue()));
        return times;
    }

    /** True the first time only. The use is on disk when this returns. */
    synchronized boolean useOnce(String id, Instant expiresAt) {
        if (!lastUsed(List.of(id)).isEmpty()) {
            return false;
        }
        database.insert(TABLE, List.of(new TokenUse(id, clock.instant(), expiresAt)));
        return true;
    }
}
