package dev.tickhouse.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Ulid;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** Stores who changed what. Record a change before storing it, so that no crash leaves one without its record. Thread-safe. */
public final class ChangeLog {
    /** A longer text is cut, or each edit of a prompt would store it twice more. */
    private static final int MAX_TEXT = 2_000;

    private static final String CHECKPOINT = "changes.checked_through";

    /** Time enough for a write that has its record to be stored, if it ever will be. */
    private static final Duration SETTLING = Duration.ofMinutes(6);

    private record ChangeRow(String id, long version, Instant at, Caller by, Change change) {}

    private static final Table<ChangeRow> TABLE = new Table<>(
            "change_log",
            "id, version, changed_at, actor, agent, token_id, via, action, target_type, target_id, target_name, owner, org, revision, fields",
            (row, stored) -> {
                Change change = stored.change();
                Caller by = stored.by();
                row.string(stored.id())
                        .int64(stored.version())
                        .instant(stored.at())
                        .string(by.name())
                        .string(by.agent())
                        .string(by.credential().tokenId())
                        .string(by.credential().via())
                        .string(change.action())
                        .string(change.target().type())
                        .string(change.target().id())
                        .string(change.target().name())
                        .string(change.target().owner())
                        .string(change.target().org())
                        .int32(change.revision())
                        .string(Json.text(Json.object()
                                .<ObjectNode>set("before", shortened(change.before()))
                                .set("after", shortened(change.after()))));
            });

    private final Database database;
    private final Checkpoints checkpoints;
    private final BatchWriter<ChangeRow> writer;
    private final InstantSource clock;
    private final AtomicLong lastVersion = new AtomicLong();

    public ChangeLog(Database database, InstantSource clock) {
        this.database = database;
        this.checkpoints = new Checkpoints(database);
        this.writer = new BatchWriter<>(database, TABLE);
        this.clock = clock;
    }

    /** Returns once the records are on disk. */
    public void record(Caller by, List<Change> changes) {
        Instant now = clock.instant();
        // Odd versions are left for retractions.
        long version =
                lastVersion.accumulateAndGet(2_000 * now.toEpochMilli(), (last, time) -> Math.max(last + 2, time));
        // A task has each revision once, so an edit that is made again after a failure replaces its first record.
        writer.write(changes.stream()
                .map(change -> new ChangeRow(
                        change.revision() == 0
                                ? Ulid.next(now)
                                : change.target().id() + "-" + change.revision(),
                        version,
                        now,
                        by,
                        change))
                .toList());
    }

    /** The changes to one target, newest first, from before the one with the position {@code before} unless that is empty. */
    public List<ObjectNode> history(String targetId, String before, int limit) {
        if (!before.matches("\\d{0,18}")) {
            throw Refusal.invalid(
                    "cursor", Refusal.quote(before) + " is not a cursor; send the next_cursor of the page before");
        }
        String sql = """
                SELECT version, changed_at, toString(actor), toString(agent), token_id, via, toString(action), fields
                FROM change_log FINAL WHERE target_id = {target:String} AND NOT retracted AND version < %s
                ORDER BY version DESC LIMIT %d""".formatted(before.isEmpty() ? Long.MAX_VALUE : before, limit);
        return database.query(sql, Map.of("target", targetId), row -> {
            ObjectNode json = Json.object()
                    .put("position", String.valueOf(row.int64()))
                    .put("changed_at", row.instant().toString())
                    .put("actor", Json.orNull(row.string()))
                    .put("agent", Json.orNull(row.string()))
                    .put("token_id", Json.orNull(row.string()))
                    .put("via", Json.orNull(row.string()))
                    .put("action", row.string());
            JsonNode fields = Json.parse(row.string());
            Stream.of("before", "after")
                    .forEach(side -> json.set(side, fields.has(side) ? fields.get(side) : Json.object()));
            return json;
        });
    }

    /** Retracts the records of task edits that a crash or a failure kept from being stored. */
    public void retractUnstored() {
        Instant from = checkpoints.get(CHECKPOINT).map(Instant::parse).orElse(Instant.EPOCH);
        Instant through = clock.instant().minus(SETTLING);
        String recent =
                "change_log WHERE revision > 0 AND changed_at > {from:DateTime64(3, 'UTC')} AND changed_at <= {through:DateTime64(3, 'UTC')}";
        Map<String, Instant> window = Map.of("from", from, "through", through);
        if (database.queryFirst("SELECT id FROM " + recent + " LIMIT 1", window, RowReader::string)
                .isEmpty()) {
            return;
        }
        database.execute("""
                INSERT INTO change_log (id, version, retracted, changed_at, target_id, owner)
                SELECT c.id, c.version + 1, true, c.changed_at, c.target_id, c.owner
                FROM (SELECT id, version, changed_at, target_id, owner, revision FROM %1$s) AS c
                LEFT JOIN (SELECT id, max(revision) AS revision FROM task_definitions WHERE id IN (SELECT target_id FROM %1$s) GROUP BY id) AS t
                ON t.id = c.target_id
                WHERE c.revision > t.revision
                  AND (t.revision > 0 OR c.target_id NOT IN (SELECT target_id FROM change_log WHERE action = 'delete'))""".formatted(recent), window);
        checkpoints.put(Map.of(CHECKPOINT, through.toString()));
    }

    private static JsonNode shortened(JsonNode value) {
        if (value.isObject()) {
            ObjectNode copy = Json.object();
            value.forEachEntry((name, field) -> copy.set(name, shortened(field)));
            return copy;
        }
        if (value.isArray()) {
            return Json.array()
                    .addAll(value.valueStream().map(ChangeLog::shortened).toList());
        }
        return value.isTextual() ? TextNode.valueOf(Text.abbreviate(value.asText(), MAX_TEXT)) : value;
    }
}
