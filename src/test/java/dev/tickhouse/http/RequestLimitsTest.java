package dev.tickhouse.http;

import static dev.tickhouse.testing.ApiClient.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.access.Credential;
import dev.tickhouse.access.TokenUses;
import dev.tickhouse.db.Database;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.Waiting;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class RequestLimitsTest {
    private final TestServer server = TestServer.shared();
    private final ApiClient member = server.user("member", "org-" + UUID.randomUUID());
    private final String name = member.name();

    @Test
    void requestsPastTheLimitAreRefusedUntilItIsLifted() {
        server.cli("user", "edit", name, "--limit", "requests_per_second=1").ok();

        ApiClient.Response refused =
                Waiting.await().until(() -> member.get("/api/v1/routes"), answer -> answer.status() != 200);

        assertThat(refused.problem(429)).contains("requests_per_second of 1");
        server.cli("user", "edit", name, "--limit", "requests_per_second=").ok();
        member.get("/api/v1/routes").expect(200);
    }

    @Test
    void aClosedSocketMakesRoomForAnother() {
        server.api().patch("/api/v1/users/" + name, json("{'open_sockets': 1}")).expect(200);
        try (Listener _ = member.listen()) {
            assertThat(Listener.refusal(member::listen)).isEqualTo(429);
            assertThat(server.cli("user", "limits", name).ok()).containsPattern("open_sockets +1 +1 +1");
        }
        Waiting.await().until(() -> Listener.refusal(member::listen) == 101);
    }

    @Test
    void aTokenShowsWhenItWasLastUsedOnceThatIsStoredToo() {
        String unused =
                member.post("/api/v1/users/me/tokens").expect(201).path("id").asText();
        JsonNode tokens = server.api().get("/api/v1/users/" + name).expect(200).path("tokens");
        assertThat(tokens.valueStream().map(token -> token.path("last_used_at").isNull()))
                .containsExactly(false, true);

        try (Database database = new Database(server.jdbcUrl(), Database.NAME)) {
            TokenUses elsewhere = new TokenUses(database, InstantSource.system());
            elsewhere.note(new Credential(unused, Set.of(), null, ""));
            elsewhere.flush();
        }

        assertThat(member.get("/api/v1/users/me")
                        .expect(200)
                        .at("/tokens/1/last_used_at")
                        .isTextual())
                .isTrue();
    }

    @Test
    void headAnswersAsGetWithoutTheBody() {
        for (String path : List.of("/health", "/assets/app.js", "/api/v1/tasks/none")) {
            ApiClient.Response head = member.send("HEAD", path, null);
            ApiClient.Response get = member.get(path);

            assertThat(head.status()).isEqualTo(get.status());
            assertThat(head.headers().firstValueAsLong("Content-Length"))
                    .hasValue(get.text().getBytes(UTF_8).length);
        }
    }
}
