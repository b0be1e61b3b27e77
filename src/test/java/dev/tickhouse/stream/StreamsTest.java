package dev.tickhouse.stream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.http.Call;
import dev.tickhouse.support.Threads;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Posting, reading, sharing and deleting, on the real engine. */
@Tag("slow")
@Execution(ExecutionMode.CONCURRENT)
class StreamsTest {
    private final TestServer server = TestServer.shared();
    private final String org = "org-" + UUID.randomUUID();
    private final ApiClient owner = server.user("member", org);
    private final TestStream orders = new TestStream(owner, "orders", "");

    @Test
    void theFirstPostMakesTheStreamAndABadOneStoresNothing() {
        assertThat(orders.post("{\"n\": 1}\n{\"n\": }").problem(400)).contains("line 2");
        orders.read("").problem(404);

        assertThat(orders.post("{\"n\": 1}", "Content-Type", "application/x-www-form-urlencoded")
                        .expect(202)
                        .path("accepted")
                        .asInt())
                .isEqualTo(1);
        assertThat(orders.post("[{\"n\": \"2\"}, {\"a\": {\"b\": [1]}}]")
                        .expect(202)
                        .path("accepted")
                        .asInt())
                .isEqualTo(2);

        assertThat(orders.read("limit=2").expect(200).findValues("data"))
                .map(JsonNode::toString)
                .containsExactly("{\"a\":{\"b\":[1]}}", "{\"n\":\"2\"}");
        JsonNode shown = owner.get(orders.path("")).expect(200);
        assertThat(shown.path("rows").asInt()).isEqualTo(3);
        assertThat(shown.path("fields"))
                .containsExactly(
                        ApiClient.json("{'path': 'a.b', 'types': ['array']}"),
                        ApiClient.json("{'path': 'n', 'types': ['number', 'string']}"));
        JsonNode first = owner.get("/api/v1/streams?limit=1").expect(200);
        JsonNode second = owner.get(
                        "/api/v1/streams?cursor=" + first.path("next_cursor").asText())
                .expect(200);
        assertThat(first.findValuesAsText("name")).containsExactly("orders");
        assertThat(second.findValuesAsText("name")).containsExactly("runs");
    }

    @Test
    void clickHouseReadsTheOtherFieldsOfEveryRowThatIsAccepted() {
        List<String> values = List.of(
                "123456789012345678901234567890",
                "-9223372036854775809",
                "-9223372036854775808",
                "18446744073709551615",
                "18446744073709551616",
                "1e400",
                "-1E+400",
                "1e-400",
                "0e99999999999999999999",
                "1e-99999999999999999999",
                "9".repeat(400),
                "0." + "3".repeat(900),
                "1.7976931348623157e308",
                "1.7976931348623159e308",
                "-0",
                "\"\\ud800\"",
                "\"\\udc00x\\ud83d\\ude00\"",
                "\"\\u0000\"",
                "{\"\\u0000\": 1}",
                "\"\\uffff\\u2028\"",
                "[".repeat(63) + "]".repeat(63));
        orders.post(values.stream()
                        .map(value -> "{\"odd\": " + value + ", \"n\": 7}")
                        .collect(Collectors.joining("\n")))
                .expect(202);

        String rows = "stream_rows WHERE owner = '" + owner.name() + "'";
        assertThat(server.count(rows)).isEqualTo(values.size());
        assertThat(server.sql("SELECT data FROM " + rows + " AND JSONExtractRaw(data, 'n') != '7'"))
                .isEmpty();
        assertThat(orders.read("").text())
                .contains(
                        "\"odd\":123456789012345678901234567890.0,",
                        "\"odd\":18446744073709551615,",
                        "\"odd\":\"1e400\"",
                        "\"odd\":1e-400");
        owner.get(orders.path("")).expect(200);
    }

    @Test
    void aFollowerGetsEachRowOnceAndEachSendersRowsInOrder() {
        int senders = 6;
        int posts = 5;
        int size = 40;
        List<Thread> threads = IntStream.range(0, senders)
                .mapToObj(sender -> Thread.startVirtualThread(() -> {
                    for (int post = 0; post < posts; post++) {
                        String body = IntStream.range(post * size, (post + 1) * size)
                                .mapToObj(n -> "{\"sender\": %d, \"n\": %d}".formatted(sender, n))
                                .collect(Collectors.joining("\n"));
                        new TestStream(owner, sender % 2 == 0 ? "orders" : "another", "")
                                .post(body)
                                .expect(202);
                    }
                }))
                .toList();

        List<JsonNode> seen = new ArrayList<>();
        for (String cursor = "0"; seen.size() < senders / 2 * posts * size; ) {
            JsonNode page = orders.read("limit=70&wait=50s&cursor=" + cursor).expect(200);
            assertThat(page.path("rows")).isNotEmpty();
            seen.addAll(page.findValues("data"));
            cursor = page.path("next_cursor").asText();
        }
        threads.forEach(thread -> Threads.block(thread::join));

        assertThat(seen.stream()
                        .collect(Collectors.groupingBy(
                                row -> row.path("sender").asInt(),
                                Collectors.mapping(row -> row.path("n").asInt(), Collectors.toList())))
                        .values())
                .hasSize(senders / 2)
                .containsOnly(IntStream.range(0, posts * size).boxed().toList());
        assertThat(orders.rows())
                .isEqualTo(seen.stream().map(JsonNode::toString).toList());
    }

    @Test
    void aPageOfLargeRowsEndsEarlyAndTheNextHasTheRest() {
        orders.post(("{\"text\":\"" + "x".repeat(128 * 1024 - 11) + "\"}").repeat(33))
                .expect(202);

        JsonNode page = orders.read("cursor=0").expect(200);
        assertThat(page.path("rows").size()).isEqualTo(32);
        assertThat(orders.read("cursor=" + page.path("next_cursor").asText())
                        .expect(200)
                        .path("rows")
                        .size())
                .isEqualTo(1);
    }

    @Test
    void repeatsOfAKeyedPostStoreItsRowsOnce() {
        List<ApiClient.Response> answers;
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            answers = IntStream.range(0, 8)
                    .mapToObj(_ -> threads.submit(() -> orders.post("[{\"n\":1}, {\"n\":2}]", "Idempotency-Key", "k")))
                    .toList()
                    .stream()
                    .map(Threads::await)
                    .toList();
        }

        assertThat(answers)
                .map(answer -> answer.expect(202).path("accepted").asInt())
                .containsOnly(2);
        assertThat(answers)
                .filteredOn(answer ->
                        answer.headers().firstValue("Idempotent-Replayed").isEmpty())
                .hasSize(1);
        assertThat(orders.post("{\"n\":3}", "Idempotency-Key", "k").problem(422))
                .contains("other rows");
        assertThat(orders.rows()).hasSize(2);
        TestStream other = new TestStream(owner, "other", "");
        other.post("{\"n\":3}", "Idempotency-Key", "k").expect(202);
        assertThat(other.rows()).hasSize(1);
    }

    @Test
    void sharingLetsTheOrgReadAndNothingElse() {
        TestStream colleague = orders.as(server.user("member", org));
        TestStream outsider = orders.as(server.user("admin", org + "x"));
        String beforeItExists = colleague.read("").problem(404);
        orders.post("{\"n\": 1}").expect(202);
        assertThat(colleague.read("").problem(404)).isEqualTo(beforeItExists);

        orders.share(true).expect(200);
        new TestStream(colleague.api(), "orders", "").post("{\"theirs\": true}").expect(202);
        assertThat(colleague.rows()).containsExactly("{\"n\":1}");
        assertThat(colleague.api().get("/api/v1/streams").expect(200).findValuesAsText("name"))
                .containsExactly("orders", "runs", "orders");
        colleague.post("{}").problem(403);
        colleague.share(false).problem(403);
        colleague.api().post(colleague.path("/hook")).problem(403);
        colleague.api().delete(colleague.path("")).problem(403);
        outsider.read("").problem(404);

        orders.share(false).expect(200);
        colleague.read("cursor=0").problem(404);
        assertThat(colleague.api().get("/api/v1/streams").expect(200).findValuesAsText("name"))
                .containsExactly("orders", "runs");
    }

    @Test
    void anAdminReadsAnOperatorsStreamButCannotWriteIt() {
        TestStream operators = new TestStream(server.user("operator", org), "orders", "");
        TestStream admins = operators.as(server.user("admin", org));
        admins.post("{}").problem(403);
        operators.post("{}").expect(202);

        assertThat(admins.post("{}").problem(403)).contains("only an operator");
        admins.api().post(admins.path("/hook")).problem(403);
        admins.share(true).problem(403);
        admins.api().delete(admins.path("")).problem(403);
        assertThat(admins.api()
                        .get(admins.path(""))
                        .expect(200)
                        .path("writable")
                        .asBoolean(true))
                .isFalse();
        assertThat(admins.rows()).hasSize(1);
    }

    @Test
    void aTokenThatExpiresMakesNoHookAndItsWaitEndsWithIt() {
        assertThat(expiringIn("1h").post(orders.path("/hook")).problem(403)).contains("expires");

        assertThat(orders.as(expiringIn("2s")).read("cursor=0&wait=50s").problem(401))
                .contains("expired");
    }

    private ApiClient expiringIn(String lifetime) {
        return server.api(owner.post("/api/v1/users/me/tokens", ApiClient.json("{'expires_in': '%s'}", lifetime))
                .expect(201)
                .path("token")
                .asText());
    }

    @Test
    void onlySoManyReadsOfOneUserWaitAtOnce() throws Exception {
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            CompletionService<ApiClient.Response> reads = new ExecutorCompletionService<>(threads);
            for (int i = 0; i <= StreamReader.MAX_WAITING; i++) {
                var _ = reads.submit(() -> orders.read("cursor=0&wait=50s"));
            }
            assertThat(reads.take().get().problem(429)).contains("100 reads waiting");

            orders.post("{}").expect(202);
            for (int i = 0; i < StreamReader.MAX_WAITING; i++) {
                assertThat(reads.take().get().expect(200).path("rows")).hasSize(1);
            }
        }
        new TestStream(owner, "quiet", "").read("cursor=0&wait=1s").expect(200);
    }

    @Test
    void deletingAStreamWithoutRowsStartsNoMutation() {
        String mutations =
                "system.mutations WHERE table = 'stream_rows' AND position(command, '" + owner.name() + "') > 0";
        orders.hook("{}");
        owner.delete(orders.path("")).expect(200);
        assertThat(server.count(mutations)).isZero();

        orders.post("{}").expect(202);
        owner.delete(orders.path("")).expect(200);
        assertThat(server.count(mutations)).isOne();
    }

    @Test
    void anAgentPostsAndReadsButDoesNotManage() {
        ApiClient agent = server.api(owner.post("/api/v1/users/me/tokens", ApiClient.json("{'agent': 'bot'}"))
                .expect(201)
                .path("token")
                .asText());

        orders.as(agent).post("{}").expect(202);
        assertThat(orders.as(agent).rows()).hasSize(1);
        agent.post(orders.path("/hook")).problem(403);
        agent.delete(orders.path("")).problem(403);
    }

    @Test
    void deletingTakesTheRowsKeysSharingAndHook() {
        TestStream kept = new TestStream(owner, "kept", "");
        kept.post("{}").expect(202);
        orders.post("{\"n\": 1}", "Idempotency-Key", "k").expect(202);
        orders.share(true).expect(200);
        String hook = orders.hook("{}");
        String cursor = orders.read("").expect(200).path("next_cursor").asText();
        String keptCursor = kept.read("").expect(200).path("next_cursor").asText();

        owner.delete(orders.path("")).expect(200);

        orders.read("").problem(404);
        server.api(null).send("POST", hook, "{}").problem(404);
        assertThat(server.count("stream_rows WHERE owner = '" + owner.name() + "'"))
                .isEqualTo(1);
        assertThat(kept.read("").expect(200).path("next_cursor").asText()).isEqualTo(keptCursor);
        orders.post("{\"n\": 2}", "Idempotency-Key", "k").expect(202);
        assertThat(orders.read("cursor=" + cursor).expect(200).findValues("n"))
                .map(JsonNode::asInt)
                .containsExactly(2);
        assertThat(owner.get(orders.path("")).expect(200).path("shared").asBoolean())
                .isFalse();
    }

    @Test
    void runsIsBuiltInAndCanOnlyBeRead() {
        TestStream runs = new TestStream(owner, "runs", "");
        String cursor = runs.read("").expect(200).path("next_cursor").asText();
        String id = owner.create("{}").runToEnd().path("id").asText();

        JsonNode page = runs.read("wait=50s&cursor=" + cursor).expect(200);
        assertThat(page.findValuesAsText("run_id")).containsExactly(id);
        assertThat(runs.read("cursor=" + page.path("next_cursor").asText())
                        .expect(200)
                        .path("rows"))
                .isEmpty();
        assertThat(runs.post("{}").problem(422)).contains("built in");
        runs.share(true).problem(422);
        owner.delete(runs.path("")).problem(422);
    }

    @Test
    void aBodyMayBeGzippedWithinTheLimit() throws Exception {
        assertThat(postGzipped("{\"n\": 1}")).isEqualTo(202);
        assertThat(postGzipped("{}" + " ".repeat(Call.MAX_BODY))).isEqualTo(413);
        assertThat(orders.post("{}", "Content-Encoding", "gzip").problem(400)).contains("gzip");
        assertThat(orders.rows()).containsExactly("{\"n\":1}");
    }

    private int postGzipped(String text) throws Exception {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(body)) {
            out.write(text.getBytes(UTF_8));
        }
        try (HttpClient http =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build()) {
            return http.send(
                            HttpRequest.newBuilder(URI.create(server.url() + orders.path("")))
                                    .header("Authorization", "Bearer " + owner.token())
                                    .header("Content-Encoding", "gzip")
                                    .POST(HttpRequest.BodyPublishers.ofByteArray(body.toByteArray()))
                                    .build(),
                            HttpResponse.BodyHandlers.discarding())
                    .statusCode();
        }
    }
}
