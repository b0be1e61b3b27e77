package dev.tickhouse.stream;

import dev.tickhouse.db.stream.Cursor;

/** A row's place among the rows of all streams, as one number that rises with each insert. */
public final class Positions {
    private static final int OFFSET_BITS = 24;
    private static final long LAST_OFFSET = (1L << OFFSET_BITS) - 1;

    /** The position of a row of {@code stream_rows}. */
    public static final String SQL = "(bitShiftLeft(_block_number, %d) + _block_offset)".formatted(OFFSET_BITS);

    private Positions() {}

    public static long of(Cursor cursor) {
        return (cursor.block() << OFFSET_BITS) + Math.min(cursor.offset(), LAST_OFFSET);
    }

    public static Cursor cursor(long position) {
        return new Cursor(position >> OFFSET_BITS, position & LAST_OFFSET);
    }

    /** The condition for the rows after {@code position}. A part's name holds its last block, so older parts are not read. */
    public static String after(long position) {
        return "toInt64(splitByChar('_', _part)[3]) >= %d AND %s > %d"
                .formatted(position >> OFFSET_BITS, SQL, position);
    }
}
