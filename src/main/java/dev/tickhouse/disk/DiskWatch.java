package dev.tickhouse.disk;

import dev.tickhouse.config.Config;
import dev.tickhouse.config.Setting;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.DiskRoom;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.schema.Grants;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Refuses writes that add data while there is still room for those that remove it. ClickHouse rewrites a part to delete from
 * it, and only if a tenth more than the part's size is free. So the reserve is that much for the largest part, plus a margin.
 * Thread-safe.
 */
public final class DiskWatch implements DiskRoom {
    public static final Setting<Integer> RESERVE_MB = Setting.integer("disk.reserve_mb", 256, 0, 1_000_000_000);

    private static final Logger LOG = LoggerFactory.getLogger(DiskWatch.class);

    /** With less room than this, the disk is read at every call of {@link #read}, and space is set aside. */
    private static final long NEAR = 3L << 30;

    private static final long MOST_SET_ASIDE = 1L << 30;
    private static final Duration READ_EVERY_WHEN_FAR = Duration.ofSeconds(10);

    /** A table's parts may be on several disks, and a new one goes to any that has room. */
    private static final String SPACE = """
            SELECT toInt64(least(max(free_space), 0x3FFFFFFFFFFFFFFF)), toInt64(least(max(total_space), 0x3FFFFFFFFFFFFFFF)),
                   assumeNotNull((SELECT toInt64(max(bytes_on_disk)) FROM system.parts WHERE database = currentDatabase() AND active))
            FROM system.disks
            WHERE name IN (SELECT disk_name FROM system.parts WHERE database = currentDatabase())""";

    private record Reading(long free, long margin, long reserve, long atNanos) {}

    private final Database database;
    private final long wantedMargin;
    private final Optional<ReserveFile> file;
    private final Consumer<DiskStatus> onChange;

    private volatile @Nullable Reading reading;
    private volatile DiskStatus.DiskLevel level = DiskStatus.DiskLevel.OK;
    private boolean unreadable;

    /** {@code file} is empty on a ClickHouse server. {@code onChange} hears of each change of level. */
    public DiskWatch(Database database, Config config, Optional<ReserveFile> file, Consumer<DiskStatus> onChange) {
        this.database = database;
        this.wantedMargin = (long) config.get(RESERVE_MB) << 20;
        this.file = file;
        this.onChange = onChange;
    }

    /** Makes no query. Empty before the first reading, and if the disk is not watched. */
    public Optional<DiskStatus> status() {
        return Optional.ofNullable(reading).map(last -> {
            long free = file.map(own -> Math.min(last.free(), own.room()) - own.lent())
                    .orElse(last.free());
            return DiskStatus.of(level, Math.max(0, free), last.reserve(), last.margin());
        });
    }

    @Override
    public Optional<String> shortage() {
        return status().filter(now -> now.level() == DiskStatus.DiskLevel.FULL).map(DiskStatus::describe);
    }

    @Override
    public void beforeInsert() {
        Reading last = reading;
        if (last != null) {
            file.ifPresent(own -> own.releaseBelow(last.reserve() - last.margin() / 2));
        }
    }

    /** Call it about once a second, from one thread. */
    public void read() {
        if (wantedMargin == 0) {
            file.ifPresent(ReserveFile::discard);
            return;
        }
        // Before the query, since the engine may be unable to start for lack of space.
        beforeInsert();
        Reading last = reading;
        if (unreadable || (last != null && stillServes(last))) {
            return;
        }
        if (last == null && !Grants.held(database, Grants.DISKS)) {
            unreadable = true;
            LOG.warn(
                    "The disk is not watched; as an administrator, run GRANT {} TO tickhouse_service, and restart",
                    Grants.DISKS);
            return;
        }
        Reading now = database.query(SPACE, Map.of(), this::decode).getFirst();
        reading = now;
        file.ifPresent(own -> tend(own, now));
        DiskStatus status = status().orElseThrow();
        if (status.level() != level) {
            level = status.level();
            LOG.atLevel(level == DiskStatus.DiskLevel.OK ? Level.INFO : Level.WARN)
                    .log("Disk space: {}", status.describe());
            onChange.accept(status);
        }
    }

    private boolean stillServes(Reading last) {
        return System.nanoTime() - last.atNanos() < READ_EVERY_WHEN_FAR.toNanos()
                && status().orElseThrow().freeBytes() > last.reserve() + NEAR;
    }

    private Reading decode(RowReader row) {
        long free = row.int64();
        long margin = Math.min(wantedMargin, row.int64() / 10);
        long largestPart = row.int64();
        return new Reading(free, margin, margin + largestPart + largestPart / 10, System.nanoTime());
    }

    private static void tend(ReserveFile own, Reading now) {
        if (now.free() > now.reserve() + 2 * NEAR) {
            own.discard();
        } else if (now.free() < now.reserve() + NEAR || own.lent() > 0) {
            own.hold(Math.min(now.reserve(), MOST_SET_ASIDE), now.reserve() + now.margin());
        }
    }
}
