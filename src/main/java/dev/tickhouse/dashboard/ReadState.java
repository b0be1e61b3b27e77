package dev.tickhouse.dashboard;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.tickhouse.access.Caller;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.stream.Cursor;
import dev.tickhouse.db.stream.StreamTable;
import dev.tickhouse.event.Event;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Threads;
import dev.tickhouse.support.Ulid;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Which notifications each user has read. A mark is itself a row of {@code events}, so it reaches the user's sockets
 * on every server, and goes when the events do. A mark of all covers the rows that were stored before it. An agent's
 * token has marks of its own. Thread-safe.
 */
public final class ReadState {
    private static final String MARK = "event_type = '" + Event.READ
            + "' AND owner = {caller:String} AND JSONExtractString(payload, 'agent') = {agent:String}";

    private static final Cursor END = new Cursor(Long.MAX_VALUE, Long.MAX_VALUE);

    private record ReaderKey(String name, Reach reach) {
        static ReaderKey of(Caller caller) {
            return new ReaderKey(caller.name(), Reach.of(caller));
        }
    }

    /** What was found in the rows up to {@code through}. {@code allRead} is the place of the last mark of all. */
    private record Counted(Cursor through, Cursor allRead, long unread) {}

    /**
     * A user's read state at one moment.
     *
     * @param condition whether a notification is unread, in SQL that takes {@link #parameters}
     */
    record Unread(long count, String condition) {}

    private final Database database;
    private final EventLog events;
    private final StreamTable<Event> stream;
    private final Duration retention;
    private final InstantSource clock;

    /** With this a count reads only the newest rows. It expires, since rows do. */
    private final Cache<ReaderKey, Counted> counts = Caffeine.newBuilder()
            .maximumSize(100_000)
            .expireAfterWrite(Duration.ofMinutes(1))
            .build();

    private final LoadingCache<String, ReentrantLock> locks =
            Caffeine.newBuilder().weakValues().build(_ -> new ReentrantLock());

    public ReadState(Database database, EventLog events, Duration retention, InstantSource clock) {
        this.database = database;
        this.events = events;
        this.stream = events.stream("1");
        this.retention = retention;
        this.clock = clock;
    }

    /** The caller's notifications, in SQL that takes {@link #parameters}. */
    static String notifications(Caller caller) {
        return "event_type IN ('%s', '%s', '%s') AND owner IN ('', {caller:String}) AND %s"
                .formatted(
                        Event.NOTIFICATION,
                        Event.WARNING,
                        Event.BROKEN,
                        Reach.of(caller).rows("JSONExtractString(payload, 'task_name')"));
    }

    Map<String, Object> parameters(Caller caller) {
        return Reach.of(caller)
                .parameters(Map.of(
                        "agent", caller.agent(), "expired", clock.instant().minus(retention)));
    }

    Unread of(Caller caller) {
        ReaderKey key = ReaderKey.of(caller);
        Counted known = counts.getIfPresent(key);
        if (known != null) {
            String sql =
                    "SELECT toInt64(countIf(%s)), toInt64(countIf(event_type = '%s')) FROM events WHERE %s AND (%s OR %s)"
                            .formatted(
                                    "timestamp > {expired:DateTime64(3, 'UTC')}",
                                    Event.READ,
                                    after(known.through()),
                                    notifications(caller),
                                    MARK);
            Map.Entry<Long, Long> newer = database.query(
                            sql, parameters(caller), row -> Map.entry(row.int64(), row.int64()))
                    .getFirst();
            if (newer.getValue() == 0) {
                return new Unread(known.unread() + newer.getKey(), condition(known.allRead()));
            }
        }
        Cursor through = stream.watermark();
        Cursor allRead = database.queryFirst(
                        "SELECT _block_number, _block_offset FROM events WHERE %s AND %s AND JSONExtractBool(payload, 'all') ORDER BY _block_number DESC, _block_offset DESC LIMIT 1"
                                .formatted(after(known == null ? Cursor.START : known.allRead()), MARK),
                        parameters(caller),
                        row -> new Cursor(row.int64(), row.int64()))
                .orElse(known == null ? Cursor.START : known.allRead());
        String sql = "SELECT toInt64(countIf(_block_number <= %d)), toInt64(count()) FROM events WHERE %s AND %s"
                .formatted(through.block(), notifications(caller), condition(allRead));
        Map.Entry<Long, Long> found = database.query(
                        sql, parameters(caller), row -> Map.entry(row.int64(), row.int64()))
                .getFirst();
        counts.put(key, new Counted(through, allRead, found.getKey()));
        return new Unread(found.getValue(), condition(allRead));
    }

    /** Marks {@code ids}, or with {@code all} everything, and gives how many are left. It stores nothing if nothing changes. */
    long mark(Caller caller, List<String> ids, boolean all) {
        // Two marks at once would each announce a count that leaves the other out.
        ReentrantLock lock = locks.get(caller.name());
        Threads.block(lock::lockInterruptibly);
        try {
            Unread before = of(caller);
            List<String> newlyRead = database.queryByKeys(
                    "SELECT id FROM events WHERE %s AND id IN {keys:Array(String)} AND %s"
                            .formatted(notifications(caller), before.condition()),
                    ids,
                    parameters(caller),
                    RowReader::string);
            long left = all ? 0 : Math.max(0, before.count() - newlyRead.size());
            if (left != before.count()) {
                ObjectNode payload = Json.object().put("all", all).put("unread", left);
                newlyRead.forEach(payload.putArray("ids")::add);
                if (!caller.agent().isEmpty()) {
                    payload.put("agent", caller.agent());
                }
                Instant now = clock.instant();
                events.append(List.of(new Event(
                        Ulid.next(now),
                        now,
                        Event.READ,
                        "notifications",
                        "info",
                        payload.toString(),
                        List.of("read"),
                        caller.name(),
                        caller.org())));
            }
            return left;
        } finally {
            lock.unlock();
        }
    }

    /** A row that is past its retention may outlast its mark until the next merge, so it counts as read. */
    private static String condition(Cursor allRead) {
        return """
                (%1$s AND timestamp > {expired:DateTime64(3, 'UTC')} AND id NOT IN (
                    SELECT arrayJoin(JSONExtract(payload, 'ids', 'Array(String)')) FROM events WHERE %1$s AND %2$s))""".formatted(after(allRead), MARK);
    }

    /** A part's name holds its last block, so older parts are not read at all. */
    private static String after(Cursor cursor) {
        return "toInt64(splitByChar('_', _part)[3]) >= %d AND %s"
                .formatted(cursor.block(), Cursor.between(cursor, END));
    }
}
