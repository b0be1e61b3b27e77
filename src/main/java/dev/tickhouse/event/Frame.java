package dev.tickhouse.event;

import dev.tickhouse.access.Users;
import dev.tickhouse.db.stream.Cursor;
import dev.tickhouse.db.stream.StreamEntry;
import dev.tickhouse.support.Json;
import org.jspecify.annotations.Nullable;

/** An event as listeners get it. Its JSON is built lazily and shared by all of them. Thread-safe. */
public final class Frame {
    private final Cursor cursor;
    private final Event event;
    private final @Nullable Users users;
    private volatile @Nullable String json;

    Frame(StreamEntry<Event> entry, @Nullable Users users) {
        this.users = users;
        this.cursor = entry.cursor();
        this.event = entry.row();
    }

    public String json() {
        String text = json;
        if (text == null) {
            text = Json.text(event.toJson(users).put("cursor", cursor.toString()));
            json = text;
        }
        return text;
    }

    public String id() {
        return event.id();
    }

    Cursor cursor() {
        return cursor;
    }

    Event event() {
        return event;
    }
}
