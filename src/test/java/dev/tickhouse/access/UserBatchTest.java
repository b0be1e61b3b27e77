package dev.tickhouse.access;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.db.Database;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Instance;
import dev.tickhouse.testing.TestServer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class UserBatchTest {
    private final TestServer server = TestServer.shared();
    private final String org = "org-" + UUID.randomUUID();
    private final ApiClient admin = server.user("admin", org);

    private ObjectNode batch(String... externalIds) {
        ObjectNode json = Json.object();
        ArrayNode users = json.putArray("users");
        for (String id : externalIds) {
            users.addObject().put("name", org + " " + users.size()).put("external_id", id);
        }
        return json;
    }

    private List<String> names(String query) {
        return admin.get("/api/v1/users" + query).expect(200).path("users").findValuesAsText("name");
    }

    @Test
    void aBatchIsStoredWholeOrNotAtAllAndARepeatGetsTheSameTokens() {
        assertThat(admin.post("/api/v1/users/batch", batch("a", "b", "a")).problem(409))
                .startsWith("users[2].external_id");
        assertThat(names("")).hasSize(1);

        Supplier<JsonNode> post =
                () -> admin.send("POST", "/api/v1/users/batch", batch("a", "b").toString(), "Idempotency-Key", "one")
                        .expect(201);
        JsonNode created = post.get();

        assertThat(post.get()).isEqualTo(created);
        assertThat(server.api(created.at("/users/1/token").asText()).name()).isEqualTo(org + " 2");
    }

    @Test
    void anExternalIdIsUniqueInItsOrgUntilItsUserIsRemoved() {
        admin.post("/api/v1/users/batch", batch("auth0|42", "other")).expect(201);
        ApiClient member = server.user("member", org);
        String path = "/api/v1/users/" + member.name();
        ObjectNode claim = json("{'external_id': 'auth0|42'}");
        server.user("admin", org + "x").patch("/api/v1/users/me", claim).expect(200);

        assertThat(names("?external_id=auth0%7C42")).containsExactly(org + " 1");
        assertThat(names("?external_id=")).isEmpty();
        admin.patch(path, claim).problem(409);
        admin.delete("/api/v1/users/" + org + "%201").expect(200);
        member.patch(path, claim).problem(403);
        admin.patch(path, claim).expect(200);
        assertThat(names("?external_id=auth0%7C42")).containsExactly(member.name());
    }

    @Test
    void aRepeatGivesNoTokensThatOutliveTheOneThatAsks() {
        ApiClient brief = server.api(admin.post("/api/v1/users/me/tokens", json("{'expires_in': '1h'}"))
                .expect(201)
                .path("token")
                .asText());
        Map.of("/api/v1/users/batch", batch("a"), "/api/v1/users", json("{'name': '%s', 'role': 'member'}", org))
                .forEach((path, body) -> {
                    admin.send("POST", path, body.toString(), "Idempotency-Key", path)
                            .expect(201);
                    assertThat(brief.send("POST", path, body.toString(), "Idempotency-Key", path)
                                    .problem(403))
                            .contains("outlive");
                });

        String own = json("{'name': '%s b', 'role': 'member'}", org).toString();
        JsonNode first = brief.send("POST", "/api/v1/users", own, "Idempotency-Key", "own")
                .expect(201);
        assertThat(brief.send("POST", "/api/v1/users", own, "Idempotency-Key", "own")
                        .expect(201))
                .isEqualTo(first);
    }

    @Test
    void theRecordHasNoAddressExternalIdRulesOrMemory() {
        admin.post("/api/v1/users", json("{'name': '%s', 'role': 'member', 'email': 'private@example.com'}", org))
                .expect(201);
        admin.patch("/api/v1/users/" + org, json("{'email': 'private2@example.com', 'external_id': 'private'}"))
                .expect(200);
        for (String path : List.of("/api/v1/memory", "/api/v1/users/me/rules")) {
            admin.send("PUT", path, json("{'text': 'private'}").toString()).expect(200);
        }

        assertThat(server.sql("SELECT fields FROM change_log WHERE org = '%s' AND position(fields, '[hidden]') > 0"
                        .formatted(org)))
                .hasSize(4);
        assertThat(server.count("change_log WHERE org = '%s' AND position(fields, 'private') > 0".formatted(org)))
                .isZero();
    }

    @Test
    void pagesCoverEveryUserOnce() {
        admin.post("/api/v1/users/batch", batch("a", "b", "c", "d")).expect(201);
        List<String> paged = new ArrayList<>();
        String cursor = "";
        do {
            JsonNode page = admin.get("/api/v1/users?limit=2&cursor=" + cursor).expect(200);
            assertThat(page.path("users").size()).isBetween(1, 2);
            paged.addAll(page.path("users").findValuesAsText("name"));
            cursor = page.path("next_cursor").asText("");
        } while (!cursor.isEmpty());

        assertThat(paged).hasSize(5).isEqualTo(names(""));
        admin.get("/api/v1/users?cursor=nonsense").problem(422);
    }

    @Test
    void anotherServerReadsOnlyWhatHasChanged() {
        try (Database database = new Database(server.jdbcUrl(), Database.NAME)) {
            Users other = new Users(database, Instance.TOKEN, Instant.now());
            other.expectOtherWriters();
            JsonNode issued = admin.post("/api/v1/users/me/tokens").expect(201);
            String hash = Users.hash(issued.path("token").asText());

            assertThat(other.byTokenHash(hash)).isPresent();
            admin.delete("/api/v1/users/me/tokens/" + issued.path("id").asText())
                    .expect(200);
            other.reload();
            assertThat(other.byTokenHash(hash)).isEmpty();
        }
    }

    @Test
    void changesToUsersAndTokensAreRecordedWithoutSecrets() {
        JsonNode user = admin.post("/api/v1/users", json("{'name': '%s', 'role': 'member'}", org))
                .expect(201);
        String path = "/api/v1/users/" + org;
        admin.patch(path, json("{'timezone': 'Asia/Tokyo'}")).expect(200);
        admin.delete(path + "/tokens/" + user.path("token_id").asText()).expect(200);
        admin.delete(path).expect(200);

        List<JsonNode> rows = server.sql("SELECT * FROM changes WHERE owner = '%s'".formatted(org));

        assertThat(rows)
                .extracting(row -> row.path("action").asText() + " "
                        + row.path("target_type").asText())
                .containsExactlyInAnyOrder("create user", "create token", "update user", "revoke token", "delete user");
        assertThat(rows).extracting(row -> row.path("actor").asText()).containsOnly(admin.name());
        String secret = user.path("token").asText();
        assertThat(rows.toString()).contains("Tokyo").doesNotContain(secret, Users.hash(secret));
    }
}
