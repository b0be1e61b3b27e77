package dev.tickhouse.stream.post;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.stream.TestStream;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import org.junit.jupiter.api.Test;

class StoredBytesTest {
    @Test
    void chatMessagesAndRulesCountToo() {
        TestServer server = TestServer.shared();
        ApiClient user = server.user("member", "stored-bytes");
        server.api()
                .patch("/api/v1/users/" + user.name(), json("{'bytes_per_day': 30000}"))
                .expect(200);
        ObjectNode text = json("{'text': '%s'}", "x".repeat(20_000));

        user.post("/chat", text).expect(200);

        assertThat(user.post("/chat", text).problem(429)).contains("bytes_per_day");
        assertThat(user.send("PUT", "/api/v1/users/me/rules", text.toString()).problem(429))
                .contains("bytes_per_day");
        assertThat(server.count("messages WHERE user_id = '" + user.name() + "'"))
                .isOne();
        assertThat(user.get("/api/v1/users/me/rules").expect(200).path("text").asText())
                .isEmpty();
    }

    @Test
    void aPostPastTheOwnersBytesPerDayIsRefusedWhole() {
        TestServer server = TestServer.shared();
        TestStream stream = TestStream.of(server, "orders");
        server.api()
                .patch("/api/v1/users/" + stream.api().name(), json("{'bytes_per_day': 100000}"))
                .expect(200);
        stream.post("{\"n\":1}").expect(202);

        assertThat(stream.post(json("{'text': '%s'}", "x".repeat(100_000)).toString())
                        .problem(429))
                .contains("bytes_per_day");
        assertThat(stream.rows()).containsExactly("{\"n\":1}");
    }
}
