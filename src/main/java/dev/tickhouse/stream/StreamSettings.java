package dev.tickhouse.stream;

import dev.tickhouse.config.Setting;
import java.util.List;

/** The limits on streams that an operator can set. Each holds for one owner. */
public final class StreamSettings {
    public static final Setting<Integer> MAX_STREAMS = Setting.integer("streams.max_per_owner", 1_000, 0, 100_000);
    public static final Setting<Integer> ROWS_PER_SECOND =
            Setting.integer("streams.rows_per_second", 10_000, 1, 10_000_000);
    public static final Setting<Integer> BYTES_PER_SECOND =
            Setting.integer("streams.bytes_per_second", 8 << 20, 1, 1 << 30);
    public static final List<Setting<?>> ALL = List.of(MAX_STREAMS, ROWS_PER_SECOND, BYTES_PER_SECOND);

    private StreamSettings() {}
}
