package dev.tickhouse.db;

import dev.tickhouse.support.Threads;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** For a ClickHouse without {@code STREAM}. An idle one reads only the list of the table's parts. */
record PollingFeed<T>(StreamTable<T> table) implements Feed<T> {
    private static final Duration PAUSE = Duration.ofMillis(100);

    @Override
    public void follow(Cursor after, Runnable connected, Consumer<List<Entry<T>>> consumer) {
        Cursor position = after;
        while (true) {
            Cursor through = table.horizon();
            if (through.isAfter(position)) {
                List<Entry<T>> batch = table.page(position, through, "1", Map.of(), MAX_BATCH);
                if (!batch.isEmpty()) {
                    consumer.accept(batch);
                }
                position = batch.size() < MAX_BATCH ? through : batch.getLast().cursor();
            } else {
                Threads.pause(PAUSE);
            }
            connected.run();
        }
    }

    @Override
    public void release() {}
}
