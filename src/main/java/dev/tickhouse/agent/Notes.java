package dev.tickhouse.agent;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.support.Text;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Stores and caches each org's memory and each user's rules for system prompts. Writes hold this object's lock.
 *
 * <p>An operator's runs reach every org, so they get only the memory that an operator wrote. Once an admin has written
 * an org's memory, that text is kept as a note of its own.
 */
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
    private volatile Predicate<String> isOperator = _ -> false;
    private long fingerprint;

    public Notes(Database database) {
        this.database = database;
        reload();
    }

    /** Reads every note again, if another server has written one. */
    public synchronized void reload() {
        // This costs far less to read than the texts.
        long sum = database.query(
                        "SELECT sum(cityHash64(kind, subject, version)) FROM agent_notes FINAL",
                        Map.of(),
                        RowReader::int64)
                .getFirst();
        if (sum == fingerprint) {
            return;
        }
        database.query(
                        "SELECT " + TABLE.columns() + " FROM agent_notes FINAL ORDER BY subject DESC",
                        Map.of(),
                        row -> new Note(
                                new Key(Text.fromWire(NoteKind.class, row.string()), row.string()),
                                row.int64(),
                                row.string()))
                .forEach(note -> notes.put(note.key(), note));
        fingerprint = sum;
    }

    /** {@code subject} is an org's name for memory, and a user's for rules. */
    public String get(NoteKind kind, String subject) {
        Note note = notes.get(new Key(kind, subject));
        return note == null ? "" : note.text();
    }

    /** Says who is an operator by name, because a caller that acts as an agent has only a member's role. */
    public void knowOperators(Predicate<String> byName) {
        isOperator = byName;
    }

    /** The memory that the runs and chats of {@code owner} are given. */
    String memoryFor(Caller owner) {
        return owner.role() == Role.OPERATOR || isOperator.test(owner.name())
                ? operatorsMemory(owner.org())
                : get(NoteKind.MEMORY, owner.org());
    }

    public String operatorsMemory(String org) {
        Note own = notes.get(operatorsKey(org));
        return own == null ? get(NoteKind.MEMORY, org) : own.text();
    }

    /** {@code before} gets the old text, if the write changes anything, before it is made. */
    public synchronized void put(Caller by, NoteKind kind, String subject, String text, Consumer<String> before) {
        Map<Key, String> texts = new HashMap<>(Map.of(new Key(kind, subject), text));
        if (kind == NoteKind.MEMORY) {
            texts.put(operatorsKey(subject), by.role() == Role.OPERATOR ? text : operatorsMemory(subject));
        }
        String old = get(kind, subject);
        if (old.equals(text)
                && (kind == NoteKind.RULES || operatorsMemory(subject).equals(texts.get(operatorsKey(subject))))) {
            return;
        }
        before.accept(old);
        List<Note> written = texts.entrySet().stream()
                .map(each -> next(each.getKey(), each.getValue()))
                .toList();
        database.insert(TABLE, written);
        // The operators' note comes first, so that none of their runs sees an admin's text in between.
        written.stream()
                .sorted(Comparator.comparing(note -> note.key().subject().equals(subject)))
                .forEach(note -> notes.put(note.key(), note));
    }

    private Note next(Key key, String text) {
        Note old = notes.get(key);
        return new Note(key, old == null ? 1 : old.version() + 1, text);
    }

    /** No org's name has a slash. */
    private static Key operatorsKey(String org) {
        return new Key(NoteKind.MEMORY, org + "/operators");
    }
}
