package dev.tickhouse.delivery;

import static dev.tickhouse.delivery.Deliveries.deliver;
import static dev.tickhouse.delivery.Deliveries.outcome;
import static dev.tickhouse.delivery.Deliveries.refusal;
import static dev.tickhouse.delivery.Deliveries.saying;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.standardwebhooks.Webhook;
import dev.tickhouse.delivery.teamchat.FakeTeamChat;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.LocalWeb;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a product that embeds Tickhouse sends out: to an org's webhook, Slack and Discord, within each owner's rate. */
@Tag("slow")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class EmbeddedDeliveriesTest {
    private static final String TARGET = "{'notification_targets': [{'type': '%s', 'target': '%s'}]}";

    private static LocalWeb web;
    private static TestServer server;

    private final String org = "org-" + UUID.randomUUID();
    private final ApiClient owner = server.user("member", org);

    @BeforeAll
    static void start(@TempDir Path data) throws IOException {
        web = new LocalWeb("127.0.0.2");
        server = new TestServer(
                data,
                Map.of(
                        "TICKHOUSE_WEBHOOK_SECRET", "whsec_" + "A".repeat(40),
                        "TICKHOUSE_HTTP_ALLOW", "127.0.0.2",
                        "TICKHOUSE_NOTIFY_BACKOFF", "1s",
                        "TICKHOUSE_NOTIFY_ATTEMPTS", "3"));
    }

    @AfterAll
    static void stop() {
        server.close();
        web.close();
    }

    /** It comes first, while no task has used the channel. A start has a look at once, which saves the wait for the next. */
    @Test
    @Order(1)
    void anotherProgramsEventStartsAChannelThatWasUnused() {
        FakeTeamChat chat = new FakeTeamChat(web, false, "first-key");
        ObjectNode payload = ApiClient.json(TARGET, "discord", chat.url).put("text", "Backed up");
        server.sql("INSERT INTO events (event_type, owner, payload) VALUES ('task_notification', '%s', '%s')"
                .formatted(owner.name(), payload));
        server.restart();

        Waiting.await()
                .untilAsserted(() ->
                        assertThat(chat.messages).singleElement().asString().endsWith("Backed up"));
        assertThat(owner.get("/api/v1/notifications").text())
                .contains("Backed up")
                .doesNotContain("first-key");
    }

    @ParameterizedTest
    @ValueSource(strings = {"slack", "discord"})
    void aLongTextArrivesOnceAndInOrderThroughA429AndPingsNobody(String type) {
        FakeTeamChat chat = new FakeTeamChat(web, type.equals("slack"), "long-secret-key");
        chat.limitAt = 2;
        String text = "@everyone <!channel> <@U123> <@123> first " + "word ".repeat(700) + "last";
        TestTask task = saying(owner, text, TARGET, type, chat.url);
        task.patch("{'display_name': '<!here> @everyone'}");

        JsonNode shown = task.show();
        assertThat(shown.toString()).doesNotContain("secret-key");
        task.patch("{'notification_targets': %s}", shown.path("notification_targets"));
        JsonNode delivery = deliver(task);

        assertThat(outcome(delivery)).isEqualTo("sent after 2");
        assertThat(chat.messages).hasSize(2);
        assertThat(String.join("", chat.messages)).containsOnlyOnce("first").endsWith("last");
        assertThat(chat.pings).isEmpty();
        chat.removed = true;
        JsonNode failed = deliver(task);
        assertThat(outcome(failed)).isEqualTo("failed after 1");
        assertThat(failed.toString())
                .containsPattern("404 \\((no_service|error 10015)\\)")
                .doesNotContain("secret-key");
        assertThat(refusal(owner, 422, TARGET, type, chat.url.replace("127.0.0.2", "127.0.0.1")))
                .contains("loopback");
    }

    @Test
    void anOrgsWebhookGetsItsUsersResultsAndFailuresButNoOperatorsOrStrangers() throws Exception {
        ApiClient admin = server.user("admin", org);
        String path = "/api/v1/orgs/" + org + "/webhook";
        String url = web.on(
                "/org/secret-key",
                exchange -> LocalWeb.reply(exchange, web.seen("/org").size() == 1 ? 500 : 200, ""));
        String body = Json.object().put("url", url).toString();
        owner.send("PUT", path, body).problem(403);
        server.user("admin", "elsewhere").send("PUT", path, body).problem(403);
        assertThat(admin.send("PUT", path, body.replace("127.0.0.2", "127.0.0.1"))
                        .problem(422))
                .contains("loopback");
        server.api()
                .patch("/api/v1/users/" + owner.name(), ApiClient.json("{'external_id': 'auth0|%s'}", org))
                .expect(200);
        saying(owner, "too early", "{}").runToEnd();
        Waiting.await()
                .until(() -> owner.get("/api/v1/notifications/unread")
                                .json()
                                .path("unread")
                                .asInt()
                        == 1);
        JsonNode hook = admin.send("PUT", path, body).expect(200);

        saying(server.user("operator", org), "an operator's", "{}").runToEnd();
        saying(server.user("member", "elsewhere"), "a stranger's", "{}").runToEnd();
        saying(owner, "silent", "{'reply_to': 'silent'}").runToEnd();
        JsonNode delivery = deliver(saying(owner, "Hello", "{'reply_to': 'tab-1', 'metadata': {'chat': 'c42'}}"));
        owner.post("/api/v1/notifications/read", ApiClient.json("{'all': true}"))
                .expect(200);
        server.restart();
        assertThat(owner.get("/api/v1/notifications/unread")
                        .json()
                        .path("unread")
                        .asInt())
                .isZero();
        deliver(owner.create(ScriptedRoute.task("fail", "{}")));

        assertThat(outcome(delivery)).isEqualTo("sent after 2");
        assertThat(delivery.path("target").asText()).isEqualTo("org:" + org);
        List<JsonNode> bodies = web.seen("/org").stream()
                .map(seen -> Json.parse(seen.body()))
                .distinct()
                .toList();
        assertThat(bodies).map(sent -> sent.path("type").asText()).containsExactly("task.notification", "run.failed");
        assertThat(bodies.getFirst().path("data").toString())
                .contains(
                        "\"external_id\":\"auth0|" + org,
                        "\"owner\":\"" + owner.name(),
                        "\"metadata\":{\"chat\":\"c42\"}",
                        "tab-1");
        assertThat(bodies.getLast().path("data").toString()).contains("it went wrong", "\"metadata\":{}");
        for (LocalWeb.Seen seen : web.seen("/org")) {
            new Webhook(hook.path("secret").asText())
                    .verify(
                            seen.body(),
                            seen.headers().entrySet().stream()
                                    .collect(Collectors.toMap(
                                            header -> header.getKey().toLowerCase(Locale.ROOT), Map.Entry::getValue)));
        }
        assertThat(server.cli("delivery", "org-webhook", "show", org).out())
                .contains(hook.path("secret").asText())
                .doesNotContain("secret-key");
        assertThat(server.cli("delivery", "org-webhook", "set", org, url, "--rotate-secret")
                        .out())
                .contains("whsec_")
                .doesNotContain(hook.path("secret").asText());
        server.cli("delivery", "org-webhook", "remove", org);
        admin.get(path).problem(404);
    }

    @Test
    void pastTheOwnersRateADeliveryWaitsAndOthersGoOn() {
        String url = web.on("/rate", exchange -> LocalWeb.reply(exchange, 200, ""));
        String user = "/api/v1/users/" + owner.name();
        server.api().patch(user, ApiClient.json("{'deliveries_per_minute': 1}")).expect(200);
        TestTask task = saying(owner, "hi", TARGET, "webhook", url);
        deliver(task);
        String second = task.runNow();
        task.awaitRun(second, run -> !run.path("deliveries").isEmpty());

        deliver(saying(server.user("member", org), "hi", TARGET, "webhook", url));

        assertThat(outcome(task.run(second).at("/deliveries/0"))).isEqualTo("pending after 0");
        server.api()
                .patch(user, ApiClient.json("{'deliveries_per_minute': null}"))
                .expect(200);
        assertThat(outcome(Deliveries.settled(task, second, 1).getFirst())).isEqualTo("sent after 1");
    }
}
