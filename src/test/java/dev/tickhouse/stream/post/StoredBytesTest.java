import static dev.tickhouse.testing.ApiClient.json;

class StoredBytesTest {
    @Test
    void aPostPastTheOwnersBytesPerDayIsRefusedWhole() {
        TestServer server = TestServer.shared();
        TestStream stream = TestStream.of(server, "orders");
        server.api().patch("/api/v1/users/" + stream.api().name(), json("{'bytes_per_day': 100000}")).expect(200);
        stream.post("{\"n\":1}").expect(202);

        assertThat(stream.post(json("{'text': '%s'}", "x".repeat(100_000)).toString()).problem(429)).contains("bytes_per_day");
        assertThat(stream.rows()).containsExactly("{\"n\":1}");
    }
}
