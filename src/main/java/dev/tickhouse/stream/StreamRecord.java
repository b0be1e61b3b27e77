package dev.tickhouse.stream;

import dev.tickhouse.db.codec.Columns;
import dev.tickhouse.db.codec.Columns.Field;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.support.Text;
import java.time.Instant;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A stream as stored in {@code stream_records}. A deleted one stays, so that its version keeps rising. */
public record StreamRecord(
        StreamKey key,
        long version,
        boolean deleted,
        String org,
        boolean shared,
        @Nullable StreamHook hook,
        Instant createdAt) {
    static final Columns<StreamRecord> COLUMNS = new Columns<>();
    private static final Field<String> OWNER =
            COLUMNS.string("owner", s -> s.key().owner());
    private static final Field<String> NAME =
            COLUMNS.string("name", s -> s.key().name());
    private static final Field<Long> VERSION = COLUMNS.int64("version", StreamRecord::version);
    private static final Field<Boolean> DELETED = COLUMNS.bool("deleted", StreamRecord::deleted);
    private static final Field<String> ORG = COLUMNS.string("org", StreamRecord::org);
    private static final Field<Boolean> SHARED = COLUMNS.bool("shared", StreamRecord::shared);
    private static final Field<String> HOOK = COLUMNS.string("hook", s -> s.ofHook(hook -> Text.wire(hook.verify())));
    private static final Field<String> HOOK_HASH = COLUMNS.string("hook_hash", s -> s.ofHook(StreamHook::hash));
    private static final Field<String> SIGNING_SECRET =
            COLUMNS.string("signing_secret", s -> s.ofHook(StreamHook::signingSecret));
    private static final Field<Instant> CREATED_AT = COLUMNS.instant("created_at", StreamRecord::createdAt);

    static StreamRecord read(RowReader reader) {
        Columns.Row row = COLUMNS.read(reader);
        StreamHook hook = row.get(HOOK).isEmpty()
                ? null
                : new StreamHook(
                        row.get(HOOK_HASH),
                        Text.fromWire(StreamHook.Verification.class, row.get(HOOK)),
                        row.get(SIGNING_SECRET));
        return new StreamRecord(
                new StreamKey(row.get(OWNER), row.get(NAME)),
                row.get(VERSION),
                row.get(DELETED),
                row.get(ORG),
                row.get(SHARED),
                hook,
                row.get(CREATED_AT));
    }

    StreamRecord withShared(boolean next) {
        return new StreamRecord(key, version + 1, deleted, org, next, hook, createdAt);
    }

    StreamRecord withHook(@Nullable StreamHook next) {
        return new StreamRecord(key, version + 1, deleted, org, shared, next, createdAt);
    }

    StreamRecord asDeleted() {
        return new StreamRecord(key, version + 1, true, org, false, null, createdAt);
    }

    private String ofHook(Function<StreamHook, String> part) {
        return hook == null ? "" : part.apply(hook);
    }
}
