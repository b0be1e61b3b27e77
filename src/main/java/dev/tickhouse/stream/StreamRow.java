package dev.tickhouse.stream;

import dev.tickhouse.db.codec.RowReader;
import java.time.Instant;

/**
 * A row as it is read back.
 *
 * @param position where it stands in its stream; later rows have higher ones
 * @param data a JSON object on one line
 */
public record StreamRow(long position, Instant receivedAt, String data) {
    static StreamRow read(RowReader row) {
        return new StreamRow(row.int64(), row.instant(), row.string());
    }
}
