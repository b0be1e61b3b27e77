package dev.tickhouse.trigger;

import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.reconcile.ClockView;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps {@code task_triggers}, the audit of all fires. The clock appends its own, and this class the others. */
public record TriggerAudit(Database database, Checkpoints checkpoints, ClockView clockView) {
    private static final Logger LOG = LoggerFactory.getLogger(TriggerAudit.class);
    private static final Table<FireLog.FireMessage> TABLE = new Table<>(
            "task_triggers",
            "task_id, task_name, prompt, execution_id, scheduled_for, triggered_at, status, schedule_revision, kind, owner, source",
            (row, message) -> row.string(message.task().id())
                    .string(message.task().name())
                    .string(LongPrompts.stored(message.content()))
                    .string(message.fire().id())
                    .instant(message.fire().scheduledFor())
                    .instant(message.timestamp())
                    .string("queued")
                    .int32(message.fire().scheduleRevision())
                    .string(Text.wire(message.fire().trigger()))
                    .string(message.task().owner())
                    .string(message.source()));
    private static final String CHECKPOINT = "audit.checked_through";

    /** Time enough for the clock to have appended a fire that it is going to append. */
    private static final Duration SETTLING = Duration.ofSeconds(5);

    /** How far to look back when the checkpoint lies ahead, because the machine's clock has stepped back. */
    private static final Duration AFTER_STEP_BACK = Duration.ofHours(1);

    /** Fires with no audit row. The clock will not retry one that came by request, or whose task has been moved on. */
    private static final String ABANDONED = """
            WITH unaudited AS (
                SELECT * FROM messages
                WHERE source IN ('clock', 'api') AND task_id != '' AND timestamp > {from:DateTime64(3, 'UTC')} AND timestamp <= {through:DateTime64(3, 'UTC')}
                  AND sipHash64(id) NOT IN (
                    SELECT sipHash64(execution_id) FROM task_triggers
                      WHERE triggered_at >= {from:DateTime64(3, 'UTC')} - INTERVAL 2 MINUTE))
            SELECT m.id, m.task_id, m.session_id, m.content, m.scheduled_for, m.timestamp, m.message_type,
                   m.schedule_revision,
                   m.trigger, m.user_id,
                   m.source = 'api' OR s.schedule_revision > m.schedule_revision
                       OR s.schedule_revision = m.schedule_revision AND ifNull(s.next_slot > m.scheduled_for, 1) AS abandoned
            FROM unaudited AS m
            LEFT JOIN (SELECT task_id, schedule_revision, next_slot FROM schedule FINAL
                  WHERE task_id IN (SELECT task_id FROM unaudited)) AS s ON m.task_id = s.task_id
            WHERE m.task_id NOT IN (SELECT id FROM task_definitions WHERE deleted)""";

    private static final String ANY_FIRE =
            "SELECT true FROM messages WHERE source IN ('clock', 'api') AND timestamp > {from:DateTime64(3, 'UTC')} LIMIT 1";

    private record Unaudited(String id, Instant timestamp, boolean abandoned) {}

    /** Appends the rows of fires that came by request. The fires stand even if this fails; {@link #complete} then does it. */
    void append(List<FireLog.FireMessage> messages) {
        try {
            database.insert(TABLE, messages);
        } catch (DatabaseException e) {
            LOG.debug("{} audit rows were not stored", messages.size(), e);
        }
    }

    /**
     * Appends the missing audit rows, and returns their execution ids. The next tick repeats one that died after its
     * POST, unless the task was edited in between; only those rows are missing, and those of requests that a crash cut short.
     *
     * @param awaitRequests returns once the requests that are storing a fire have ended
     */
    public List<String> complete(Instant now, Runnable awaitRequests) {
        Instant stored = checkpoints.get(CHECKPOINT).map(Instant::parse).orElse(Instant.EPOCH);
        Instant through = now.minus(SETTLING);
        Instant from = stored.isAfter(through) ? through.minus(AFTER_STEP_BACK) : stored;
        Map<String, Object> window = Map.of("from", from, "through", through);
        if (database.queryFirst(ANY_FIRE, Map.of("from", from), RowReader::bool).isEmpty()) {
            return List.of();
        }
        List<Unaudited> found = database.query(
                "SELECT id, timestamp, toBool(assumeNotNull(abandoned)) FROM (" + ABANDONED + ")",
                window,
                row -> new Unaudited(row.string(), row.instant(), row.bool()));
        List<String> ids =
                found.stream().filter(Unaudited::abandoned).map(Unaudited::id).toList();
        if (!ids.isEmpty()) {
            // A tick that read the old schedule row may be appending them right now.
            clockView.awaitTick();
            awaitRequests.run();
            database.executeByKeys("""
                    INSERT INTO task_triggers
                        (task_id, task_name, prompt, execution_id, scheduled_for, triggered_at, status, schedule_revision, kind, owner, source)
                    SELECT task_id, replaceOne(session_id, 'global_task_', ''), content, id, scheduled_for, timestamp,
                           if(message_type = 'scheduled_task', 'queued', 'skipped'), schedule_revision, trigger, user_id, 'repair'
                    FROM (%s) WHERE id IN {keys:Array(String)}""".formatted(ABANDONED), ids, window);
        }
        Instant checked = found.stream()
                .filter(fire -> !fire.abandoned())
                .map(fire -> fire.timestamp().minusMillis(1))
                .min(Comparator.naturalOrder())
                .orElse(through);
        checkpoints.put(Map.of(CHECKPOINT, checked.toString()));
        return ids;
    }

    /** The ids of those of the fires that have their row. */
    Set<String> audited(List<Fire> fires) {
        Instant earliest = fires.stream()
                .map(Fire::scheduledFor)
                .min(Comparator.naturalOrder())
                .orElse(Instant.EPOCH);
        return new HashSet<>(database.queryByKeys(
                """
                SELECT execution_id FROM task_triggers
                WHERE scheduled_for >= {earliest:DateTime64(3, 'UTC')} AND execution_id IN {keys:Array(String)}""", fires.stream().map(Fire::id).toList(), Map.of("earliest", earliest), RowReader::string));
    }
}
