package dev.tickhouse.purge;

import dev.tickhouse.db.BatchWriter;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.Columns;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.support.Ulid;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads and writes {@code purges}. Thread-safe. */
final class PurgeStore {
    private static final Columns<Purge> COLUMNS = new Columns<>();
    private static final Columns.Field<String> ID = COLUMNS.string("id", Purge::id);
    private static final Columns.Field<Purge.PurgeKind> KIND =
            COLUMNS.constant("kind", Purge.PurgeKind.class, Purge::kind);
    private static final Columns.Field<String> SUBJECT = COLUMNS.string("subject", Purge::subject);
    private static final Columns.Field<String> OWNER = COLUMNS.string("owner", Purge::owner);
    private static final Columns.Field<String> ORG = COLUMNS.string("org", Purge::org);
    private static final Columns.Field<Purge.PurgeState> STATE =
            COLUMNS.constant("state", Purge.PurgeState.class, Purge::state);
    private static final Columns.Field<Boolean> WATCHED = COLUMNS.bool("watched", Purge::watched);
    private static final Columns.Field<Instant> REQUESTED_AT = COLUMNS.instant("requested_at", Purge::requestedAt);
    private static final Columns.Field<@Nullable Instant> FINISHED_AT =
            COLUMNS.nullableInstant("finished_at", Purge::finishedAt);
    private static final String SELECT = "SELECT " + COLUMNS.names() + " FROM purges FINAL WHERE ";

    private final Database database;
    private final BatchWriter<Purge> writer;

    PurgeStore(Database database) {
        this.database = database;
        this.writer = new BatchWriter<>(database, COLUMNS.table("purges"));
    }

    void write(List<Purge> purges) {
        writer.writeNow(purges);
    }

    Optional<Purge> find(String id) {
        return Ulid.isValid(id)
                ? database.queryFirst(SELECT + "id = {id:String}", Map.of("id", id), PurgeStore::read)
                : Optional.empty();
    }

    /** Oldest first. */
    List<Purge> watched() {
        return database.query(SELECT + "watched ORDER BY id", Map.of(), PurgeStore::read);
    }

    private static Purge read(RowReader reader) {
        Columns.Row row = COLUMNS.read(reader);
        return new Purge(
                row.get(ID),
                row.get(KIND),
                row.get(SUBJECT),
                row.get(OWNER),
                row.get(ORG),
                row.get(STATE),
                row.get(WATCHED),
                row.get(REQUESTED_AT),
                row.get(FINISHED_AT));
    }
}
