package dev.tickhouse.delivery.outbox;

import dev.tickhouse.access.Caller;
import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.event.Event;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.Target;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Owns {@code delivery_log}, which is also the queue. Writing an earlier state of a delivery again changes nothing. */
public final class DeliveryStore {

    /** The inner query finds the few candidates by index, which FINAL alone could not. */
    private static final String MATCHING =
            " FROM delivery_log FINAL WHERE id IN (SELECT id FROM delivery_log WHERE %1$s) AND %1$s ";

    private static final String PENDING = "status = 'pending' AND channel = {channel:String}";

    /**
     * The due deliveries of the addresses that are neither busy nor paused by their service. Owners take turns, and so do each owner's addresses, so a long queue leaves room for the others.
     */
    private static final String DUE = """
            SELECT %s, sipHash64(address) FROM delivery_log FINAL WHERE id IN (
                SELECT id FROM (
                    SELECT id, position, size, row_number() OVER (PARTITION BY owner ORDER BY place, position, id) AS turn FROM (
                        SELECT id, owner, position, length(payload) AS size,
                               row_number() OVER queue AS place, sum(size) OVER queue - size AS ahead
                        %s AND next_attempt_at <= {now:DateTime64(3, 'UTC')} AND toInt64(sipHash64(address)) NOT IN [%s]
                        AND NOT has({passed:Array(String)}, owner) AND address NOT IN (SELECT address %s)
                        WINDOW queue AS (PARTITION BY address, owner ORDER BY position, id ROWS UNBOUNDED PRECEDING))
                    WHERE place <= {each:UInt32} AND ahead < 6000000)
                QUALIFY sum(size) OVER (ORDER BY turn, position, id ROWS UNBOUNDED PRECEDING) < 16000000 + size
                ORDER BY turn, position LIMIT 16000)
              AND status = 'pending'
            ORDER BY position, id""";

    /** An address's oldest due deliveries, in the order of their events. {@code key} stands for the address. */
    record DuePage(long key, List<Delivery> deliveries) {
        /** Whom the address counts against, if several owners share it: the one who has waited longest. */
        String owner() {
            return deliveries.getFirst().owner();
        }
    }

    /** The names travel in the statement. An owner beyond these is read, and passed over afterwards. */
    private static final int MAX_PASSED_OVER = 1_000;

    private final Database database;
    private final BatchWriter<Delivery> writer;

    public DeliveryStore(Database database) {
        this.database = database;
        this.writer = new BatchWriter<>(database, DeliveryRows.TABLE);
    }

    void write(List<Delivery> deliveries) {
        writer.write(deliveries);
    }

    boolean hasAny(Target.ChannelType channel) {
        return database.queryFirst(
                        "SELECT id FROM delivery_log WHERE channel = {channel:String} LIMIT 1",
                        Map.of("channel", Text.wire(channel)),
                        RowReader::string)
                .isPresent();
    }

    /**
     * Up to {@code each} deliveries of an owner for every address but the {@code busy} ones, the longest waiting address first.
     * The owners in {@code passedOver} are left out.
     */
    List<DuePage> due(
            Target.ChannelType channel, Instant now, Collection<Long> busy, Collection<String> passedOver, int each) {
        String sql = DUE.formatted(
                DeliveryRows.COLUMNS.names(),
                MATCHING.formatted(PENDING),
                Stream.concat(Stream.of(0L), busy.stream()).map(String::valueOf).collect(Collectors.joining(",")),
                MATCHING.formatted(PENDING + " AND holds AND next_attempt_at > {now:DateTime64(3, 'UTC')}"));
        Map<Long, DuePage> pages = new LinkedHashMap<>();
        database.query(
                        sql,
                        Map.of(
                                "channel",
                                Text.wire(channel),
                                "now",
                                now,
                                "each",
                                each,
                                "passed",
                                passedOver.stream().limit(MAX_PASSED_OVER).toList()),
                        row -> Map.entry(DeliveryRows.read(row), row.int64()))
                .forEach(row -> pages.computeIfAbsent(row.getValue(), key -> new DuePage(key, new ArrayList<>()))
                        .deliveries()
                        .add(row.getKey()));
        return List.copyOf(pages.values());
    }

    /** When the first delivery that is not due yet will be. */
    Optional<Instant> nextDue(Target.ChannelType channel, Instant now) {
        String later = MATCHING.formatted(PENDING + " AND next_attempt_at > {now:DateTime64(3, 'UTC')}");
        return database.queryFirst(
                "SELECT next_attempt_at" + later + "ORDER BY next_attempt_at LIMIT 1",
                Map.of("channel", Text.wire(channel), "now", now),
                RowReader::instant);
    }

    /** Newest first: those within reach that pass each of the filters, by column, and have an id below {@code before}. */
    List<Delivery> find(Caller caller, Map<String, String> filters, String before, int limit) {
        StringBuilder condition = new StringBuilder("(" + caller.reachSql() + ")")
                .append(
                        " AND startsWith(task_name, {namespace:String}) AND ({before:String} = '' OR id < {before:String})");
        filters.keySet().forEach(column -> condition.append(" AND %1$s = {%1$s:String}".formatted(column)));
        Map<String, Object> parameters = caller.reachParameters();
        parameters.putAll(filters);
        parameters.putAll(Map.of("namespace", caller.namespace(), "before", before));
        // Most runs have none, and this query costs a quarter of the other.
        if (filters.containsKey("run_id")
                && database.queryFirst(
                                "SELECT id FROM delivery_log WHERE run_id = {run_id:String} LIMIT 1",
                                filters,
                                RowReader::string)
                        .isEmpty()) {
            return List.of();
        }
        // A run is reached through its task, so only the other lookups need to leave deleted tasks out.
        String live = filters.containsKey("run_id") ? "" : "AND (task_id = '' OR task_id IN (SELECT id FROM tasks)) ";
        return matching(condition.toString(), live + "ORDER BY id DESC LIMIT " + limit, parameters);
    }

    /**
     * The user's deliveries that reached {@code target} from {@code from} until before {@code to}, newest first and without
     * the answers of a chat. An operator's include those that have no owner.
     */
    List<Delivery> sent(Caller user, Target target, Instant from, Instant to, int limit) {
        String condition = """
                status = 'sent' AND channel = {channel:String} AND address = {address:String}
                AND updated_at >= {from:DateTime64(3, 'UTC')} AND updated_at < {to:DateTime64(3, 'UTC')}
                AND event_type != {response:String} AND owner IN ('', {caller:String}) AND\s""" + user.reachSql();
        Map<String, Object> parameters = user.reachParameters();
        parameters.putAll(Map.of("channel", Text.wire(target.type()), "address", target.address()));
        parameters.putAll(Map.of("from", from, "to", to, "response", Event.RESPONSE));
        return matching(condition, "ORDER BY updated_at DESC, position DESC LIMIT " + limit, parameters);
    }

    private List<Delivery> matching(String condition, String rest, Map<String, ?> parameters) {
        return database.query(
                "SELECT " + DeliveryRows.COLUMNS.names() + MATCHING.formatted(condition) + rest,
                parameters,
                DeliveryRows::read);
    }
}
