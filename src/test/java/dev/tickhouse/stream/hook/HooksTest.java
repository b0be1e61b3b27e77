package dev.tickhouse.stream.hook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.standardwebhooks.Webhook;
import dev.tickhouse.access.Users;
import dev.tickhouse.stream.TestStream;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Secrets;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import java.net.URLEncoder;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Tag("slow")
@Execution(ExecutionMode.CONCURRENT)
class HooksTest {
    private final TestServer server = TestServer.shared();
    private final TestStream stream = TestStream.of(server, "deliveries");
    private final ApiClient sender = server.api(null);

    private static String hmac(String secret, String text) throws GeneralSecurityException {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(secret.getBytes(UTF_8), "HmacSHA256"));
        return HexFormat.of().formatHex(mac.doFinal(text.getBytes(UTF_8)));
    }

    @Test
    void aHookWorksUntilItIsReplacedOrRemovedOrItsOwnerIs() {
        String first = stream.hook("{}");
        assertThat(stream.rows()).isEmpty();
        sender.send("POST", first, "{\"n\": 1}").expect(202);
        sender.get(first).problem(405);
        String second = stream.hook("{}");
        sender.send("POST", first, "{}").problem(404);
        sender.send("POST", second, "{\"n\": 2}").expect(202);
        stream.api().delete(stream.path("/hook")).expect(200);
        sender.send("POST", second, "{}").problem(404);
        assertThat(stream.rows()).containsExactly("{\"n\":1}", "{\"n\":2}");

        String third = stream.hook("{}");
        server.api().delete("/api/v1/users/" + stream.api().name()).expect(200);
        sender.send("POST", third, "{}").problem(404);
    }

    @Test
    void gitHubsFormIsCheckedStoredOnceAndGivenItsEvent() throws Exception {
        stream.hook("{'verify': 'github', 'secret': 'swordfish'}");
        String hook = stream.hook("{}");
        String body = "payload=" + URLEncoder.encode("{\"title\": \"a+b & é\"}", UTF_8);
        String[] headers = {
            "Content-Type",
            "application/x-www-form-urlencoded",
            "X-GitHub-Event",
            "issues",
            "X-GitHub-Delivery",
            "72d3162e",
            "X-Hub-Signature-256",
            "sha256=" + hmac("swordfish", body)
        };

        sender.send("POST", hook, body).problem(401);
        sender.send("POST", hook, body, headers).expect(202);
        sender.send("POST", hook, body, headers).expect(202);

        assertThat(stream.rows()).containsExactly("{\"_event\":\"issues\",\"title\":\"a+b & é\"}");
    }

    @Test
    void stripesRetryIsARepeatThoughItsBodyDiffers() throws Exception {
        String hook = stream.hook("{'verify': 'stripe', 'secret': 'whsec_abc'}");
        long now = Instant.now().getEpochSecond();
        for (String body : List.of(
                "{\"id\":\"evt_1\",\"pending_webhooks\":2}",
                "{\"id\":\"evt_1\",\"pending_webhooks\":1}",
                "{\"id\":\"evt_2\"}")) {
            sender.send(
                            "POST",
                            hook,
                            body,
                            "Stripe-Signature",
                            "t=" + now + ",v1=" + hmac("whsec_abc", now + "." + body))
                    .expect(202);
        }
        assertThat(stream.rows()).containsExactly("{\"id\":\"evt_1\",\"pending_webhooks\":2}", "{\"id\":\"evt_2\"}");
    }

    @Test
    void whatTheStandardWebhooksLibrarySignsIsTakenOnce() throws Exception {
        String secret = "whsec_" + Base64.getEncoder().encodeToString(Secrets.sha256("a key"));
        String hook = stream.hook("{'verify': 'standard_webhooks', 'secret': '%s'}", secret);
        long now = Instant.now().getEpochSecond();
        for (String id : List.of("msg_1", "msg_1", "msg_2")) {
            sender.send(
                            "POST",
                            hook,
                            "{}",
                            "webhook-id",
                            id,
                            "webhook-timestamp",
                            String.valueOf(now),
                            "webhook-signature",
                            new Webhook(secret).sign(id, now, "{}"))
                    .expect(202);
        }
        assertThat(stream.rows()).hasSize(2);
    }

    @Test
    void halfASetUpIsRefusedAndMakesNoStream() {
        Map.of(
                        "{'verify': 'github'}",
                        "secret",
                        "{'secret': 's'}",
                        "verify",
                        "{'verify': 'gitlab'}",
                        "verify",
                        "{'verify': 'standard_webhooks', 'secret': 'not base64!'}",
                        "secret")
                .forEach((body, field) -> assertThat(stream.api()
                                .post(stream.path("/hook"), ApiClient.json(body))
                                .problem(422))
                        .startsWith(field));
        stream.read("").problem(404);
    }

    @Test
    void analystsSeeTheStreamButNoSecret() {
        String secret =
                stream.hook("{'verify': 'github', 'secret': 'swordfish'}").substring("/hooks/".length());
        String mine = " WHERE owner = '" + stream.api().name() + "'";
        ApiClient analyst = server.user("analyst", "elsewhere");

        assertThat(analyst.post("/api/v1/sql", Json.object().put("query", "SELECT * FROM streams" + mine))
                        .expect(200)
                        .toString())
                .contains("deliveries", "github")
                .doesNotContain("swordfish", Users.hash(secret));
        analyst.post("/api/v1/sql", Json.object().put("query", "SELECT * FROM stream_records"))
                .problem(400);
        assertThat(server.sql("SELECT * FROM stream_records" + mine).toString())
                .contains(Users.hash(secret))
                .doesNotContain(secret);
        assertThat(stream.api().get(stream.path("")).text()).doesNotContain("swordfish", secret);
    }
}
