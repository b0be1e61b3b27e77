package dev.tickhouse.delivery;

import static dev.tickhouse.delivery.Deliveries.refusal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tickhouse.config.Config;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.ScriptedRoute;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Routing on a server that has no channel. */
class RoutingTest {
    private final TestServer server = TestServer.shared();
    private final ApiClient owner = server.user("member", "routing");

    @Test
    void aResultForOneSessionReachesNoOther() {
        TestTask task = owner.create("{'reply_to': 'kitchen'}");
        try (Listener kitchen = owner.join("kitchen", "");
                Listener hall = owner.join("hall", "");
                Listener namesake = server.api().join("kitchen", "")) {
            task.runNow();

            List.of(kitchen, hall, namesake).forEach(listener -> listener.await("run_done", task, 1));
            assertThat(kitchen.frames("task_notification", task)).hasSize(1);
            assertThat(hall.frames("task_notification", task)).isEmpty();
            assertThat(namesake.frames("task_notification", task)).isEmpty();
        }
    }

    @Test
    void aSilentTaskStoresItsResultAndStillTellsOfFailure() {
        TestTask quiet = owner.create("{'reply_to': 'Silent'}");
        try (Listener listener = owner.listen();
                TestTask failing = owner.create(
                        ScriptedRoute.task(
                                "fail",
                                "{'reply_to': 'silent', 'schedule': '1s', 'warn_after': 1, 'break_after': 2, 'overlap': 'queue'}"))) {
            assertThat(quiet.runToEnd().path("output").asText()).isEqualTo("Hello");

            listener.await("run_done", quiet, 1);
            assertThat(listener.frames("task_notification", quiet)).isEmpty();
            listener.await(frame -> frame.path("type").asText().equals("run_done")
                    && frame.path("status").asText().equals("failed"));
            listener.await("task_warning", failing, 1);
            listener.await("task_broken", failing, 1);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'notification_targets': [{'type': 'email'}]                                   | TICKHOUSE_EMAIL_HOST
            'notification_targets': [{'type': 'telegram'}]                                | TICKHOUSE_TELEGRAM_TOKEN
            'notification_targets': [{'type': 'sms', 'target': '+14155550100'}]           | TICKHOUSE_SMS_ACCOUNT_SID
            'notification_targets': [{'type': 'webhook', 'target': 'https://example.com'}] | TICKHOUSE_WEBHOOK_SECRET
            'notification_targets': [{'type': 'sms'}]                                     | notification_targets[0].target: must be a number
            'notification_targets': [{'type': 'email', 'target': 'a@b.c, d@e.f'}]         | must be one address
            'notification_targets': [{'type': 'pigeon'}]                                  | telegram, email, sms, webhook
            'notification_targets': 'email'                                               | must be a list
            'output_mode': 'loud'                                                         | notify_always
            'reply_to': 'telegram:42'                                                     | reply_to: telegram is not configured
            'reply_to': 'telegram:42:news'                                                | telegram:CHAT:TOPIC
            'reply_to': 'email'                                                           | notification_targets
            """)
    void whatCouldNotBeDeliveredIsRefusedOnSave(String field, String advice) {
        assertThat(refusal(owner, 422, "{" + field + "}")).contains(advice);
    }

    @Test
    void withoutChannelsOrAModelOnlyTheExecutorAndTheSocketsTail() {
        Waiting.await()
                .until(
                        () -> server.count("system.processes WHERE query LIKE '%STREAM' || ' CURSOR%'"
                                + " AND query NOT LIKE '%stream_rows%'"),
                        tails -> tails == 2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            TICKHOUSE_EMAIL_HOST          | mail.example.com      | email.from
            TICKHOUSE_SMS_ACCOUNT_SID     | AC123                 | sms.auth_token
            TICKHOUSE_WEBHOOK_SECRET      | whsec_c2hvcnQ=        | openssl rand
            TICKHOUSE_NOTIFY_CURATOR      | email:ops@example.com | email.host
            TICKHOUSE_TELEGRAM_ALLOW_FROM | @someone              | 123456789:operator
            TICKHOUSE_TELEGRAM_TOKEN      | two words             | BotFather
            """)
    void aChannelThatIsHalfSetUpStopsTheStart(String variable, String value, String advice) {
        assertThatThrownBy(() -> new ChannelSettings(
                                new Config(ChannelSettings.ALL, Map.of(), Map.of(variable, value), null))
                        .validate())
                .isInstanceOf(Refusal.class)
                .hasMessageContaining(advice);
    }
}
