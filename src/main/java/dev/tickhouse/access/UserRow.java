package dev.tickhouse.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.db.codec.Columns;
import dev.tickhouse.db.codec.Columns.Field;
import dev.tickhouse.db.codec.Columns.Row;
import dev.tickhouse.db.codec.RowReader;
import dev.tickhouse.db.codec.Table;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import java.time.Instant;
import java.time.ZoneId;

/** A row of {@code user_records}. */
record UserRow(User user, long version, boolean removed) {
    static final Columns<UserRow> COLUMNS = new Columns<>();
    private static final Field<String> NAME = COLUMNS.string("name", r -> r.user.name());
    private static final Field<String> ORG = COLUMNS.string("org", r -> r.user.org());
    private static final Field<String> ROLE = COLUMNS.string("role", r -> Text.wire(r.user.role()));
    private static final Field<String> TIMEZONE =
            COLUMNS.string("timezone", r -> r.user.zone().getId());
    private static final Field<String> EMAIL = COLUMNS.string("email", r -> r.user.email());
    private static final Field<String> EXTERNAL_ID = COLUMNS.string("external_id", r -> r.user.externalId());
    private static final Field<String> LIMITS =
            COLUMNS.string("limits", r -> UserJson.of(r.user.limits()).toString());
    private static final Field<String> TOKENS = COLUMNS.string("tokens", UserRow::tokensJson);
    private static final Field<Instant> CREATED_AT = COLUMNS.instant("created_at", r -> r.user.createdAt());
    private static final Field<Long> VERSION = COLUMNS.int64("version", UserRow::version);
    private static final Field<Boolean> REMOVED = COLUMNS.bool("removed", UserRow::removed);
    static final Table<UserRow> TABLE = COLUMNS.table("user_records");

    UserRow numbered(long next) {
        return new UserRow(user, next, removed);
    }

    static UserRow read(RowReader reader) {
        Row row = COLUMNS.read(reader);
        User user = new User(
                row.get(NAME),
                row.get(ORG),
                Role.parse(row.get(ROLE)),
                ZoneId.of(row.get(TIMEZONE)),
                row.get(EMAIL),
                row.get(EXTERNAL_ID),
                UserJson.limits(Fields.of(Json.parse(row.get(LIMITS)), "{}")),
                Json.parse(row.get(TOKENS)).valueStream().map(UserRow::token).toList(),
                row.get(CREATED_AT));
        return new UserRow(user, row.get(VERSION), row.get(REMOVED));
    }

    private static User.Token token(JsonNode json) {
        return new User.Token(
                Credential.of(json),
                json.path("hash").asText(),
                json.path("label").asText(),
                json.path("agent").asText(""),
                Instant.parse(json.path("created_at").asText()));
    }

    private String tokensJson() {
        ArrayNode tokens = Json.array();
        user.tokens()
                .forEach(token ->
                        tokens.add(UserJson.of(token).put("hash", token.hash()).<ObjectNode>without("last_used_at")));
        return tokens.toString();
    }
}
