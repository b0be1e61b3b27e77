package dev.tickhouse.trigger;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.support.Secrets;
import dev.tickhouse.support.Text;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/**
 * Stores a long prompt once, in {@code prompts}, where each fire would otherwise store it twice more. A fire's rows have
 * its start and a reference, which users' SQL sees as the whole prompt. Guarded by the trigger service's lock.
 */
final class LongPrompts {
    private static final int LONGEST_INLINE = 4_096;
    private static final int START = 200;

    /** A prompt in use is stored again this often, so that it outlasts the rows that refer to it. */
    static final Duration RENEWED_EVERY = Duration.ofDays(1);

    /** By identity, since the task cache gives each fire of a task the same string. */
    private static final LoadingCache<String, String> DIGESTS = Caffeine.newBuilder()
            .weakKeys()
            .executor(Runnable::run)
            .build(prompt -> HexFormat.of().formatHex(Secrets.sha256(prompt), 0, 12));

    private static final Table<FireLog.FireMessage> TABLE = new Table<>(
            "prompts",
            "task_id, digest, owner, prompt, stored_at",
            (row, message) -> row.string(message.task().id())
                    .string(DIGESTS.get(message.content()))
                    .string(message.task().owner())
                    .string(message.content())
                    .instant(message.timestamp()));

    private final Database database;
    private final Cache<String, Boolean> stored = Caffeine.newBuilder()
            .maximumSize(100_000)
            .expireAfterWrite(RENEWED_EVERY)
            .executor(Runnable::run)
            .build();

    LongPrompts(Database database) {
        this.database = database;
    }

    /** What a row of {@code messages} or {@code task_triggers} holds for this prompt. */
    static String stored(String prompt) {
        return prompt.length() <= LONGEST_INLINE
                ? prompt
                : Text.abbreviate(prompt, START) + " [prompt " + DIGESTS.get(prompt) + "]";
    }

    /** Call it before the messages are stored. */
    void store(List<FireLog.FireMessage> messages) {
        Map<String, FireLog.FireMessage> fresh = new HashMap<>();
        for (FireLog.FireMessage message : messages) {
            if (message.content().length() > LONGEST_INLINE) {
                fresh.put(message.task().id() + DIGESTS.get(message.content()), message);
            }
        }
        fresh.keySet().removeIf(key -> stored.getIfPresent(key) != null);
        database.insert(TABLE, fresh.values());
        fresh.keySet().forEach(key -> stored.put(key, true));
    }
}
