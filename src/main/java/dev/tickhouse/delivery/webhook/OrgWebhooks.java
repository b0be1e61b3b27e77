package dev.tickhouse.delivery.webhook;

import dev.tickhouse.db.Database;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.db.stream.Cursor;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Owns {@code org_webhooks}, and keeps a copy of it for the server that sends. Thread-safe. */
public final class OrgWebhooks {
    /** A row; 013_notifications.sql explains the fields. */
    public record OrgWebhook(String org, String url, String nonce, Cursor since, Instant updatedAt) {}

    private static final Table<OrgWebhook> TABLE = new Table<>(
            "org_webhooks",
            "org, url, nonce, since, updated_at",
            (row, hook) -> row.string(hook.org())
                    .string(hook.url())
                    .string(hook.nonce())
                    .string(hook.since().toString())
                    .instant(hook.updatedAt()));

    private static final String CURRENT = "SELECT " + TABLE.columns() + " FROM org_webhooks FINAL WHERE url != ''";

    private final Database database;
    private volatile Map<String, OrgWebhook> loaded = Map.of();

    public OrgWebhooks(Database database) {
        this.database = database;
    }

    /** As of the last {@link #reload}. */
    public Optional<OrgWebhook> loaded(String org) {
        return Optional.ofNullable(loaded.get(org));
    }

    public synchronized Collection<OrgWebhook> reload() {
        loaded = database.query(CURRENT, Map.of(), OrgWebhooks::read).stream()
                .collect(Collectors.toUnmodifiableMap(OrgWebhook::org, Function.identity()));
        return loaded.values();
    }

    Optional<OrgWebhook> find(String org) {
        return database.queryFirst(CURRENT + " AND org = {org:String}", Map.of("org", org), OrgWebhooks::read);
    }

    void write(OrgWebhook hook) {
        database.insert(TABLE, List.of(hook));
    }

    private static OrgWebhook read(RowReader row) {
        return new OrgWebhook(row.string(), row.string(), row.string(), Cursor.parse(row.string()), row.instant());
    }
}
