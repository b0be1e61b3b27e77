package dev.tickhouse.trigger;

import dev.tickhouse.db.codec.Columns;
import dev.tickhouse.db.codec.Columns.Field;
import dev.tickhouse.db.codec.Columns.Row;
import java.time.Instant;

/** The columns of a fire, which {@code messages} and {@code run_log} share. */
public final class FireColumns {
    public static final Columns<Fire> COLUMNS = new Columns<>();
    private static final Field<String> ID = COLUMNS.string("id", Fire::id);
    private static final Field<String> TASK_ID = COLUMNS.string("task_id", Fire::taskId);
    private static final Field<Integer> SCHEDULE_REVISION = COLUMNS.int32("schedule_revision", Fire::scheduleRevision);
    private static final Field<Trigger> TRIGGER = COLUMNS.constant("trigger", Trigger.class, Fire::trigger);
    private static final Field<Instant> SCHEDULED_FOR = COLUMNS.instant("scheduled_for", Fire::scheduledFor);
    private static final Field<Instant> LAST_SLOT = COLUMNS.instant("last_slot", Fire::lastSlot);
    private static final Field<Long> SLOT_COUNT = COLUMNS.int64("slot_count", Fire::slotCount);
    private static final Field<Boolean> WAITS = COLUMNS.bool("waits", Fire::waits);
    private static final Field<String> INPUT = COLUMNS.string("input", Fire::input);

    private static final Field<String> RETRY_OF = COLUMNS.string("retry_of", Fire::retryOf);
    private static final Field<String> ORIGINAL = COLUMNS.string("original", Fire::original);

    private FireColumns() {}

    /** Each table has its own way to say that a row is of {@code missed} slots. */
    public static Fire read(Row row, boolean missed) {
        return new Fire(
                row.get(ID),
                row.get(TASK_ID),
                row.get(SCHEDULE_REVISION),
                row.get(TRIGGER),
                row.get(SCHEDULED_FOR),
                row.get(LAST_SLOT),
                row.get(SLOT_COUNT),
                row.get(WAITS),
                row.get(INPUT),
                missed,
                row.get(RETRY_OF),
                row.get(ORIGINAL));
    }
}
