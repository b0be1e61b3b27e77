package dev.tickhouse.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class ReadStateTest {
    private static final String PATH = "/api/v1/notifications";

    private final TestServer server = TestServer.shared();
    private final String org = "org-" + UUID.randomUUID();
    private final ApiClient user = server.user("member", org);

    @Test
    void marksChangeTheListTheCountAndTheUsersOwnSockets() {
        ApiClient admin = server.user("admin", org);
        try (Listener socket = user.listen();
                Listener admins = admin.listen("?scope=all");
                TestTask task = user.create("{'metadata': {'chat': 'c42'}}")) {
            String first = task.runToEnd().path("id").asText();
            String second = task.runToEnd().path("id").asText();
            JsonNode frame = socket.await("task_notification", task, 2).getFirst();
            assertThat(frame.path("owner").asText()).isEqualTo(user.name());
            assertThat(frame.path("external_id").isNull()).isTrue();
            assertThat(frame.at("/metadata/chat").asText()).isEqualTo("c42");
            assertThat(unread()).isEqualTo(2);

            assertThat(mark(admin, "{'ids': ['%s']}", second)).isZero();
            assertThat(mark(user, "{'ids': ['%s', 'unknown']}", first)).isOne();

            assertThat(socket.await(seen -> seen.has("unread")).toString())
                    .contains("notifications_read", "\"unread\":1", "[\"" + first + "\"]");
            JsonNode page = user.get(PATH).expect(200);
            assertThat(page.findValuesAsText("read")).containsExactly("false", "true");
            assertThat(page.path("unread").asInt()).isOne();
            assertThat(page.at("/notifications/0/metadata/chat").asText()).isEqualTo("c42");
            assertThat(user.get(PATH + "?unread=true").expect(200).findValuesAsText("id"))
                    .containsExactly(second);

            assertThat(mark(user, "{'all': true}")).isZero();
            assertThat(unread()).isZero();
            task.runToEnd();
            admins.await("task_notification", task, 3);
            assertThat(unread()).isOne();
            assertThat(admins.frames()).noneMatch(seen -> seen.has("unread"));
        }
    }

    @Test
    void aResultThatIsStoredAfterAMarkOfAllIsUnreadHoweverOldItIs() {
        String insert =
                "INSERT INTO events (event_type, owner, payload, timestamp) VALUES ('task_notification', '%s', '{}', now() - 3600)"
                        .formatted(user.name());
        server.sql(insert);
        mark(user, "{'all': true}");
        server.sql(insert);

        assertThat(unread()).isOne();
    }

    @Test
    void aMarkNeedsIdsOrAll() {
        for (String body :
                List.of("{}", "{'all': false}", "{'all': true, 'ids': []}", "{'ids': 'x'}", "{'ids': [1]}")) {
            assertThat(user.post(PATH + "/read", ApiClient.json(body)).problem(422))
                    .contains("ids");
        }
    }

    private int unread() {
        return user.get(PATH + "/unread").expect(200).path("unread").asInt();
    }

    private static int mark(ApiClient as, String body, Object... values) {
        return as.post(PATH + "/read", ApiClient.json(body, values))
                .expect(200)
                .path("unread")
                .asInt();
    }
}
