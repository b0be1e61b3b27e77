package dev.tickhouse.server;

import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.DatabaseException;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Detects a database that answers queries but refuses writes, as on a full disk. Thread-safe. */
final class StorageProbe {
    private final Database database;
    private final Checkpoints checkpoints;
    private volatile @Nullable String fault;

    StorageProbe(Database database, Checkpoints checkpoints) {
        this.database = database;
        this.checkpoints = checkpoints;
    }

    /** After a refused insert, tries a write of its own: that insert may have been at fault itself. */
    void probe() {
        if (fault != null || database.refusedLastInsert()) {
            write();
        }
    }

    /** For an idle server, which would otherwise learn of a full disk only when a task is due. */
    void write() {
        try {
            checkpoints.put(Map.of("storage.probe", ""));
            fault = null;
        } catch (DatabaseException e) {
            fault = e.answered() ? "the database takes no writes: " + e.getMessage() : null;
        }
    }

    Optional<String> fault() {
        return database.shortage().map(cause -> cause + " (NOT_ENOUGH_SPACE)").or(() -> Optional.ofNullable(fault));
    }
}
