package dev.tickhouse.agent;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.support.Text;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Stores and caches each org's memory and each user's rules for system prompts. Writes hold this object's lock. */
public final class Notes {
    public static final int MAX_BYTES = 32 * 1024;

    public enum NoteKind {
        MEMORY,
        RULES
    }

    private record Key(NoteKind kind, String subject) {}

    private record Note(Key key, long version, String text) {}

    private static final Table<Note> TABLE = new Table<>(
            "agent_notes",
            "kind, subject, version, text",
            (row, note) -> row.string(Text.wire(note.key().kind()))
                    .string(note.key().subject())
                    .int64(note.version())
                    .string(note.text()));

    private final Database database;
    private final Map<Key, Note> notes = new ConcurrentHashMap<>();
    private long versionSum;

    public Notes(Database database) {
        this.database = database;
        reload();
    }

    /** Reads every note again, if another server has written one. */
    public synchronized void reload() {
        // Each write raises this sum, which costs far less to read than the texts.
        long sum = database.query("SELECT sum(version) FROM agent_notes FINAL", Map.of(), RowReader::int64)
                .getFirst();
        if (sum == versionSum) {
            return;
        }
        database.query(
                        "SELECT " + TABLE.columns() + " FROM agent_notes FINAL",
                        Map.of(),
                        row -> new Note(
                                new Key(Text.fromWire(NoteKind.class, row.string()), row.string()),
                                row.int64(),
                                row.string()))
                .forEach(note -> notes.put(note.key(), note));
        versionSum = sum;
    }

    /** {@code subject} is an org's name for memory, and a user's for rules. */
    public String get(NoteKind kind, String subject) {
        Note note = notes.get(new Key(kind, subject));
        return note == null ? "" : note.text();
    }

    public synchronized void put(NoteKind kind, String subject, String text) {
        Key key = new Key(kind, subject);
        Note old = notes.get(key);
        Note note = new Note(key, old == null ? 1 : old.version() + 1, text);
        database.insert(TABLE, List.of(note));
        notes.put(key, note);
    }
}
