package dev.tickhouse.db;

import java.util.Optional;

/** Says whether the database's disk has room for writes that add data. */
public interface DiskRoom {
    /** Why such writes are refused at the moment, if they are. It makes no query. */
    Optional<String> shortage();

    /** Called before every insert, so that it can free the room that it has set aside. */
    void beforeInsert();
}
