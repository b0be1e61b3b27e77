package dev.tickhouse.db.stream;

import dev.tickhouse.db.Database;
import java.time.Duration;

/** The block of a table up to which no new row can appear, for readers that page through it themselves. Thread-safe. */
public final class CommittedBlocks {
    private final CommitWatermark watermark;
    private long last;
    private long readAtNanos = System.nanoTime() - Duration.ofDays(1).toNanos();

    public CommittedBlocks(Database database, String table) {
        watermark = new CommitWatermark(new TableParts(database, table));
    }

    /** As it was at most {@code maxAge} before this call. Callers that wait together share one query. */
    public long last(Duration maxAge) {
        long since = System.nanoTime() - maxAge.toNanos();
        synchronized (this) {
            if (readAtNanos - since < 0) {
                long began = System.nanoTime();
                last = watermark.advance();
                readAtNanos = began;
            }
            return last;
        }
    }
}
