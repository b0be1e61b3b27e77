package dev.tickhouse.trigger;

import dev.tickhouse.burst.RecentFires;
import dev.tickhouse.cluster.OwnedPartitions;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.Columns;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.db.stream.StreamTable;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.Task;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Stores fires in {@code messages}, which is what accepts a trigger. Writes hold the trigger service's lock. */
public final class FireLog {
    private static final String RUN = "scheduled_task";
    private static final String MISSED = "missed_slots";
    private static final Columns<Fire> COLUMNS = Columns.extending(FireColumns.COLUMNS, fire -> fire);
    private static final Columns.Field<String> MESSAGE_TYPE =
            COLUMNS.string("message_type", fire -> fire.missed() ? MISSED : RUN);

    /** Also keeps out rows that another program wrote without the columns of a fire. */
    private static final String IS_FIRE =
            "message_type IN ('%s', '%s') AND trigger IN ('scheduled', 'manual', 'backfill', 'stream')"
                    .formatted(RUN, MISSED);

    record FireMessage(Fire fire, Task task, String content, String source, Instant timestamp) {}

    private static final Table<FireMessage> TABLE = Columns.extending(COLUMNS, FireMessage::fire)
            .table("messages")
            .and("timestamp", (row, message) -> row.instant(message.timestamp()))
            .and("source", (row, message) -> row.string(message.source()))
            .and("target", (row, _) -> row.string("agent"))
            .and("session_id", (row, message) -> row.string(message.task().sessionId()))
            .and(
                    "content",
                    (row, message) -> row.string(message.fire().missed() ? "" : LongPrompts.stored(message.content())))
            .and("user_id", (row, message) -> row.string(message.task().owner()))
            .and(
                    "priority",
                    (row, message) -> row.int32(message.task().policies().priority()));

    private final Database database;
    private final BatchWriter<FireMessage> writer;
    private final OwnedPartitions owned;
    private final InstantSource clock;
    private final LongPrompts prompts;
    private RecentFires recent;

    public FireLog(Database database, OwnedPartitions owned, InstantSource clock) {
        this.database = database;
        this.clock = clock;
        this.writer = new BatchWriter<>(database, TABLE);
        this.owned = owned;
        this.prompts = new LongPrompts(database);
        this.recent = new RecentFires(latestSlot());
    }

    public StreamTable<Fire> stream(Partitions partitions) {
        return new StreamTable<>(
                database,
                "messages",
                COLUMNS.names(),
                IS_FIRE + " AND " + partitions.ofTaskSql("task_id"),
                FireLog::read);
    }

    void resync() {
        recent = new RecentFires(latestSlot());
    }

    private Instant latestSlot() {
        return database.query("SELECT max(scheduled_for) FROM messages", Map.of(), RowReader::instant)
                .getFirst();
    }

    void append(List<FireMessage> messages) {
        // A pause records the slots that it cuts off, and must work on a full disk.
        if (messages.stream().anyMatch(message -> !message.fire().missed())) {
            database.requireRoom();
        }
        prompts.store(messages);
        Map<Instant, List<String>> bySlot = new HashMap<>();
        for (FireMessage message : messages) {
            owned.require(message.fire().taskId());
            bySlot.computeIfAbsent(message.fire().scheduledFor(), _ -> new ArrayList<>())
                    .add(message.fire().taskId());
        }
        bySlot.forEach((slot, ids) -> recent.add(slot, Collections.min(ids), Collections.max(ids)));
        writer.write(messages);
    }

    /** The ids of those of the fires that are stored. Only under the trigger service's lock. */
    Set<String> storedAmong(List<Fire> fires) {
        recent.forgetOld(clock.instant());
        List<String> uncertain = fires.stream()
                .filter(fire -> !recent.isNew(fire.scheduledFor(), fire.taskId()))
                .map(Fire::id)
                .toList();
        return new HashSet<>(database.queryByKeys(
                "SELECT id FROM messages WHERE id IN {keys:Array(String)}", uncertain, Map.of(), RowReader::string));
    }

    /** Manual runs are left out. A range of missed slots counts under its first slot. */
    Map<Instant, Long> countBySlot(String taskId, Instant from, Instant through) {
        String sql = """
                SELECT scheduled_for, count() FROM messages
                WHERE id >= {first:String} AND id < {end:String} AND task_id = {task:String} AND trigger != 'manual' AND %s
                GROUP BY scheduled_for""";
        Map<String, String> range =
                Map.of("first", idPrefix(from), "end", idPrefix(through.plusMillis(1)), "task", taskId);
        return database.query(sql.formatted(IS_FIRE), range, row -> Map.entry(row.instant(), row.int64())).stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    private static Fire read(RowReader reader) {
        Columns.Row row = COLUMNS.read(reader);
        return FireColumns.read(row, row.get(MESSAGE_TYPE).equals(MISSED));
    }

    /** An id begins with its slot's time. */
    private static String idPrefix(Instant slot) {
        return Ulid.derive(slot, "").substring(0, 10);
    }

    /** The tasks' fires from {@code earliest} on, by id. */
    Map<String, Fire> since(Collection<String> taskIds, Instant earliest) {
        String sql = """
                SELECT %s FROM messages
                WHERE id >= {earliest:String} AND task_id IN {keys:Array(String)} AND %s""";

        return database
                .queryByKeys(
                        sql.formatted(COLUMNS.names(), IS_FIRE),
                        taskIds,
                        Map.of("earliest", idPrefix(earliest)),
                        FireLog::read)
                .stream()
                .collect(Collectors.toMap(Fire::id, fire -> fire, (first, second) -> first));
    }
}
