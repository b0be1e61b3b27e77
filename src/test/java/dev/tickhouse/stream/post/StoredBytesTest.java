package dev.tickhouse.stream.post;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.stream.TestStream;
import dev.tickhouse.testing.TestServer;
import org.junit.jupiter.api.Test;

class StoredBytesTest {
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
