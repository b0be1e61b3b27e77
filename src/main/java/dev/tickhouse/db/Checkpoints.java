package dev.tickhouse.db;

import java.util.Map;
import java.util.Optional;

/** Small named values that outlive the process, such as how far a reader of a stream has come. */
public final class Checkpoints {
    private static final Table<Map.Entry<String, String>> TABLE = new Table<>(
            "checkpoints",
            "name, value",
            (row, entry) -> row.string(entry.getKey()).string(entry.getValue()));

    private final Database database;
    private final BatchWriter<Map.Entry<String, String>> writer;

    public Checkpoints(Database database) {
        this.database = database;
        this.writer = new BatchWriter<>(database, TABLE);
    }

    public Optional<String> get(String name) {
        return database.queryFirst(
                "SELECT value FROM checkpoints FINAL WHERE name = {name:String}",
                Map.of("name", name),
                RowReader::string);
    }

    /** Stores all the values or none. */
    public void put(Map<String, String> values) {
        writer.write(values.entrySet());
    }
}
