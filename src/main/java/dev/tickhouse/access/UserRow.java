package dev.tickhouse.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.tickhouse.db.RowReader;
import dev.tickhouse.db.RowWriter;
import dev.tickhouse.db.Table;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import java.time.Instant;
import java.time.ZoneId;

/** A row of {@code user_records}. */
record UserRow(User user, long version, boolean removed) {
    static final String COLUMNS = "name, org, role, timezone, email, limits, tokens, created_at, version, removed";
    static final Table<UserRow> TABLE = new Table<>("user_records", COLUMNS, (row, record) -> record.write(row));

    static UserRow read(RowReader row) {
        User user = new User(
                row.string(),
                row.string(),
                Role.parse(row.string()),
                ZoneId.of(row.string()),
                row.string(),
                UserJson.limits(Fields.of(Json.parse(row.string()), "{}")),
                Json.parse(row.string()).valueStream().map(UserRow::token).toList(),
                row.instant());
        return new UserRow(user, row.int64(), row.bool());
    }

    private static User.Token token(JsonNode json) {
        return new User.Token(
                json.path("id").asText(),
                json.path("hash").asText(),
                json.path("label").asText(),
                json.path("agent").asText(""),
                Instant.parse(json.path("created_at").asText()));
    }

    private void write(RowWriter row) {
        ArrayNode tokens = Json.array();
        user.tokens().forEach(token -> tokens.add(UserJson.of(token).put("hash", token.hash())));
        row.string(user.name())
                .string(user.org())
                .string(Text.wire(user.role()))
                .string(user.zone().getId())
                .string(user.email())
                .string(UserJson.of(user.limits()).toString())
                .string(tokens.toString())
                .instant(user.createdAt())
                .int64(version)
                .bool(removed);
    }
}
