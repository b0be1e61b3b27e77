package dev.tickhouse.stream.post;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.stream.TableParts;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.support.Batcher;
import dev.tickhouse.support.Threads;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Finds the earlier post with an idempotency key. The key is in the post's rows, so it is stored exactly if they are.
 * Look-ups that come together share a query. Thread-safe.
 */
final class KeyedPosts {
    /** Stripe retries a delivery for three days. */
    static final Duration REMEMBERED = Duration.ofDays(7);

    private static final String FIND = """
            SELECT post_key, count(), any(post_digest) FROM stream_rows
            WHERE owner IN {owners:Array(String)} AND stream IN {streams:Array(String)}
              AND received_at > now64(3) - toIntervalSecond(%d) AND post_key IN {keys:Array(String)}
            GROUP BY post_key""".formatted(REMEMBERED.toSeconds());

    record EarlierPost(long rows, String digest) {}

    private record KeyLookup(StreamKey stream, String postKey) {}

    private final Database database;
    private final Batcher<KeyLookup, Map<String, EarlierPost>> lookups = new Batcher<>("stream-keys", this::findAll);
    private final LoadingCache<String, Object> locks =
            Caffeine.newBuilder().weakValues().build(_ -> new Object());

    KeyedPosts(Database database) {
        this.database = database;
    }

    /** Runs {@code post} with the earlier post of that key, if any, while other posts of that key wait. */
    <T> T exclusively(StreamKey stream, String postKey, Function<Optional<EarlierPost>, T> post) {
        synchronized (locks.get(postKey)) {
            Map<String, EarlierPost> found = Threads.await(lookups.submit(List.of(new KeyLookup(stream, postKey))));
            return post.apply(Optional.ofNullable(found.get(postKey)));
        }
    }

    private Map<String, EarlierPost> findAll(List<KeyLookup> wanted) {
        if (database.dialect().replicated()) {
            // The first post may have gone to another replica.
            database.execute(TableParts.SYNC.formatted("stream_rows"));
        }
        Map<String, List<String>> streams = Map.of(
                "owners",
                        wanted.stream()
                                .map(lookup -> lookup.stream().owner())
                                .distinct()
                                .toList(),
                "streams",
                        wanted.stream()
                                .map(lookup -> lookup.stream().name())
                                .distinct()
                                .toList());
        return database
                .queryByKeys(
                        FIND,
                        wanted.stream().map(KeyLookup::postKey).toList(),
                        streams,
                        row -> Map.entry(row.string(), new EarlierPost(row.int64(), row.string())))
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }
}
