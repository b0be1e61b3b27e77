package dev.tickhouse.stream.post;

import dev.tickhouse.access.LimitKind;
import dev.tickhouse.access.OwnerLimits;
import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.stream.StreamRecord;
import dev.tickhouse.stream.StreamService;
import dev.tickhouse.stream.post.RowParser.ParsedRows;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Secrets;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Stores all of a post's rows or none, and returns once they are on disk. Posts that come together share one insert.
 * The caller has checked the rights. Thread-safe.
 *
 * <p>The database gives all rows of an insert one {@code received_at}, and its sort is stable, so a stream's rows keep
 * their order.
 */
public final class StreamPoster {
    public static final int MAX_KEY_LENGTH = 255;

    private static final Table<PostedRow> TABLE = new Table<>(
            "stream_rows",
            "owner, org, stream, data, post_key, post_digest",
            (row, posted) -> row.string(posted.stream().key().owner())
                    .string(posted.stream().org())
                    .string(posted.stream().key().name())
                    .string(posted.data())
                    .string(posted.postKey())
                    .string(posted.digest()));

    /** {@code repeated} says that an earlier post had stored the rows. */
    public record PostReceipt(StreamKey stream, long rows, boolean repeated) {}

    /** {@code creates} says whether a missing stream is made. */
    private record Posting(StreamKey stream, ParsedRows rows, boolean creates) {}

    private record PostedRow(StreamRecord stream, String data, String postKey, String digest) {}

    private final Database database;
    private final StreamService streams;
    private final PostRates rates;
    private final KeyedPosts keyed;
    private final BatchWriter<PostedRow> writer;
    private volatile @Nullable OwnerLimits limits;

    public StreamPoster(Database database, StreamService streams, PostRates rates) {
        this.database = database;
        this.streams = streams;
        this.rates = rates;
        this.keyed = new KeyedPosts(database);
        this.writer = new BatchWriter<>(database, TABLE);
    }

    /** From now on, posts count toward their owner's {@code bytes_per_day}. */
    public void chargeTo(OwnerLimits owners) {
        limits = owners;
    }

    /** {@code idempotencyKey} may be empty. Other rows under a key that has been used are refused. */
    public PostReceipt post(StreamKey stream, ParsedRows rows, String idempotencyKey) {
        return post(new Posting(stream, rows, true), idempotencyKey);
    }

    /**
     * For a hook, whose stream must still exist. A {@code deliveryId} that is not empty takes the key's place, and alone
     * marks a repeat, since a sender may write the body anew for each try.
     */
    public PostReceipt deliver(StreamKey stream, ParsedRows rows, String deliveryId, String idempotencyKey) {
        Posting posting = new Posting(stream, rows, false);
        return deliveryId.isEmpty() ? post(posting, idempotencyKey) : storeOnce(posting, "delivery/" + deliveryId, "");
    }

    private PostReceipt post(Posting posting, String idempotencyKey) {
        if (idempotencyKey.length() > MAX_KEY_LENGTH) {
            throw Refusal.invalid("Idempotency-Key", "is longer than the limit of " + MAX_KEY_LENGTH + " characters");
        }
        return idempotencyKey.isEmpty()
                ? store(posting, "", "")
                : storeOnce(
                        posting,
                        "key/" + idempotencyKey,
                        hash(String.join("\n", posting.rows().rows())));
    }

    private PostReceipt storeOnce(Posting posting, String key, String digest) {
        String postKey = hash(posting.stream() + "/" + key);
        return keyed.exclusively(posting.stream(), postKey, earlier -> {
            if (earlier.isEmpty()) {
                return store(posting, postKey, digest);
            }
            if (!earlier.get().digest().equals(digest)) {
                throw Refusal.invalid(
                        "Idempotency-Key", "was used for other rows of this stream; send a new key with new rows");
            }
            return new PostReceipt(posting.stream(), earlier.get().rows(), true);
        });
    }

    private PostReceipt store(Posting posting, String postKey, String digest) {
        StreamKey key = posting.stream();
        List<String> rows = posting.rows().rows();
        database.requireRoom();
        rates.take(key.owner(), rows.size(), posting.rows().bytes());
        Function<StreamRecord, PostReceipt> write = stream -> {
            Optional.ofNullable(limits)
                    .ifPresent(owners -> owners.require(
                            key.owner(), LimitKind.BYTES_PER_DAY, posting.rows().bytes()));
            writer.write(rows.stream()
                    .map(data -> new PostedRow(stream, data, postKey, digest))
                    .toList());
            return new PostReceipt(key, rows.size(), false);
        };
        return posting.creates() ? streams.whileOpen(key, write) : streams.whileExisting(key, write);
    }

    private static String hash(String text) {
        return HexFormat.of().formatHex(Secrets.sha256(text), 0, 16);
    }
}
