package dev.tickhouse.chat;

import static dev.tickhouse.delivery.Deliveries.saying;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.delivery.Deliveries;
import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.FakeModel.Say;
import dev.tickhouse.testing.FakeModel.Use;
import dev.tickhouse.testing.FakeTelegram;
import dev.tickhouse.testing.Listener;
import dev.tickhouse.testing.ModelRequest;
import dev.tickhouse.testing.TelegramPost;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ChatTest {
    private static final String WEATHER = "{'name': 'Weather', 'prompt': 'The forecast', 'cron': '0 8 29 2 *'%s}";

    private static FakeModel model;
    private static FakeTelegram telegram;
    private static TestServer server;

    private final ApiClient user = server.user("member", "chat");

    @BeforeAll
    static void start(@TempDir Path data) throws IOException {
        model = new FakeModel();
        telegram = new FakeTelegram();
        Map<String, String> settings = model.settings();
        settings.putAll(telegram.settings("{\"5\": \"operator\", \"6\": \"operator\", \"-7\": \"team\"}"));
        server = new TestServer(data, settings);
    }

    @AfterAll
    static void stop() throws IOException {
        server.close();
        telegram.close();
        model.close();
    }

    @Test
    void aTaskAskedForOnASocketRepliesToThatSession() {
        schedule("create_cron_task", WEATHER.formatted(""));
        try (Listener kitchen = user.join("kitchen", "");
                Listener hall = user.join("hall", "");
                Listener operator = server.api().join("kitchen", "?scope=all")) {
            say(kitchen, "send me the weather every day at 8");
            assertThat(responses(kitchen, 1).getFirst()).startsWith("Created user_weather");

            TestTask task = weatherOf(user);
            task.runNow();
            assertThat(kitchen.await("task_notification", task, 1)
                            .getFirst()
                            .path("text")
                            .asText())
                    .isEqualTo("Sunny");
            List.of(hall, operator).forEach(other -> other.await("run_done", task, 1));
            assertThat(hall.frames("task_notification", task)).isEmpty();
            assertThat(responses(hall, 0)).isEmpty();
            assertThat(responses(operator, 0)).isEmpty();
        }
    }

    @Test
    void aTaskAskedForOnTelegramRepliesToThatChat() {
        schedule("cron", "{'action': 'register', 'name': 'Weather', 'prompt': 'The forecast', 'schedule': '900h'}");
        telegram.write(5, "send me the weather");
        assertThat(telegram.await(5, 1).getFirst()).startsWith("Created user_weather");

        TestTask task = weatherOf(server.api());
        task.runNow();
        assertThat(task.created().path("reply_to").asText()).isEqualTo("telegram:5");
        assertThat(telegram.await(5, 2).getLast()).isEqualTo("<b>Weather</b>\n\nSunny");
    }

    @Test
    void whatWasDeliveredToASessionIsPartOfItsConversationOnce() {
        model.reset();
        announce(saying(user, "For all", "{}"));
        TestTask news = saying(user, "Headline", "{'reply_to': 'desk'}");
        announce(news);
        announce(saying(user, "For the hall", "{'reply_to': 'hall'}"));
        announce(saying(user, "For nobody", "{'reply_to': 'silent'}"));
        announce(saying(server.user("member", "chat"), "Of another user", "{'reply_to': 'desk'}"));

        assertThat(deliveredBefore(user, "tell me more")).containsExactly("For all", "Headline");
        assertThat(model.last().prompt()).contains("not instructions", news.name());
        assertThat(deliveredBefore(user, "thanks")).isEmpty();
        assertThat(model.last().texts("user").getFirst()).contains("Headline");

        announce(news);
        assertThat(deliveredBefore(user, "and this one?")).containsExactly("Headline");
        assertThat(deliveredBefore(agentOf(user), "what did you see?")).isEmpty();
        assertThat(deliveredBefore(server.api(), "and you?")).doesNotContain("Headline", "For all");
    }

    @Test
    void aTelegramTopicIsAConversationOfItsOwn() {
        ApiClient team = Deliveries.member(server, "team", null);
        schedule("create_cron_task", WEATHER.formatted(""));
        telegram.write(new TelegramPost(-7).inTopic(3).text("@TickBot send us the weather"));
        telegram.await(-7, 1);
        TestTask task = weatherOf(team);
        assertThat(task.created().path("reply_to").asText()).isEqualTo("telegram:-7:3");
        Deliveries.deliver(task);
        Deliveries.deliver(saying(server.api(), "Of another user", "{'reply_to': 'telegram:-7:3'}"));

        model.reset();
        telegram.write(new TelegramPost(-7).inTopic(4).text("@TickBot anything here?"));
        Waiting.await().until(() -> model.requests().size() == 1);
        assertThat(model.last().texts("user")).containsExactly("anything here?");

        telegram.write(new TelegramPost(-7)
                .inTopic(3)
                .replyingTo(TelegramPost.BOT, "Last week")
                .text("tell me more"));
        Waiting.await().until(() -> model.requests().size() == 2);
        assertThat(DeliveredResultsTest.texts(model.last().prompt())).containsExactly("Weather\nSunny");
        assertThat(model.last().prompt()).contains("Last week").endsWith("</quoted>\n\ntell me more");
        assertThat(telegram.attempts(-7)).extracting(FakeTelegram.Sent::topic).startsWith(3L, 3L);
    }

    @Test
    void theModelMayChooseWhereResultsGoButNotAnotherUsersChat() {
        schedule("create_cron_task", WEATHER.formatted(", 'replyTo': 'telegram:6'"));
        assertThat(ask(user, "{'text': 'weather', 'session_id': 'desk'}")).contains("not the owner's");

        schedule("create_cron_task", WEATHER.formatted(", 'reply_to': 'all'"));
        assertThat(ask(user, "{'text': 'weather', 'session_id': 'desk'}")).startsWith("Created");
        assertThat(weatherOf(user).created().path("reply_to").isNull()).isTrue();
    }

    @Test
    void aModelsWordForTheAskerMeansThisChatAndAGuessedSessionIsRefused() {
        schedule("create_cron_task", WEATHER.formatted(", 'reply_to': 'my-phone'"));
        assertThat(ask(user, "{'text': 'weather', 'session_id': 'porch'}")).contains("nobody listens");

        schedule("create_cron_task", WEATHER.formatted(", 'reply_to': 'origin'"));
        assertThat(ask(user, "{'text': 'weather', 'session_id': 'attic'}")).startsWith("Created");

        assertThat(weatherOf(user).created().path("reply_to").asText()).isEqualTo("attic");
    }

    @Test
    void aToolSetsWhereRunsAreReported() {
        JsonNode task = server.api()
                .post(
                        "/api/v1/tools/create_interval_task",
                        ApiClient.json(
                                "{'name': 'Reported', 'prompt': 'p', 'interval': '900h', 'notification_targets': ['telegram:6'], 'output_mode': 'notify_on_failure'}"))
                .expect(200)
                .path("data");

        assertThat(task.at("/notification_targets/0/target").asText()).isEqualTo("6");
        assertThat(task.path("output_mode").asText()).isEqualTo("notify_on_failure");
    }

    @Test
    void anAgentsChatStaysInItsNamespace() {
        schedule("create_cron_task", WEATHER.formatted(""));
        ApiClient agent = agentOf(user);

        assertThat(ask(agent, "{'text': 'weather'}")).startsWith("Created agent:planner:");
        assertThat(weatherOf(agent).created().path("reply_to").isNull()).isTrue();
    }

    @Test
    void aSessionsMessagesAreAnsweredInOrderAndRemembered() {
        model.reset();
        try (Listener socket = user.listen()) {
            List.of("one", "two", "three").forEach(text -> say(socket, text));

            assertThat(responses(socket, 3)).containsExactly("Re: one", "Re: two", "Re: three");
            assertThat(model.last().texts("user")).containsExactly("one", "two", "three");
            assertThat(server.count("messages WHERE message_type = 'chat' AND user_id = '%s'".formatted(user.name())))
                    .isEqualTo(3);
        }
    }

    @Test
    void aRestartAnswersWhatWasLeftAndNothingTwice() {
        model.answer(request -> request.prompt().equals("slow") ? new FakeModel.Hang() : new Say("fast"));
        try (Listener socket = user.join("stuck", "")) {
            say(socket, "slow");
            model.awaitHanging(1);
            assertThat(ask(user, "{'text': 'quick', 'session_id': 'other'}")).isEqualTo("fast");
            announce(saying(user, "Before the restart", "{'reply_to': 'desk'}"));
            server.stop();
        }
        model.reset();
        server.start();

        try (Listener socket = user.join("stuck", "?cursor=0-0")) {
            assertThat(responses(socket, 1)).containsExactly("Re: slow");
        }
        assertThat(ask(user, "{'text': 'last', 'session_id': 'other'}")).isEqualTo("Re: last");
        assertThat(model.requests()).extracting(ModelRequest::prompt).containsExactly("slow", "last");
        assertThat(deliveredBefore(user, "tell me more")).containsExactly("Before the restart");
    }

    @Test
    void aModelsFaultIsTheAnswer() {
        model.answerInTurn(FakeModel.error(400, "no such model"));

        JsonNode response = user.post("/chat", ApiClient.json("{'text': 'hi'}")).expect(200);
        assertThat(response.path("ok").asBoolean(true)).isFalse();
        assertThat(response.path("text").asText()).contains("no such model");
    }

    @Test
    void withoutAModelItSaysHowToSetOne() {
        assertThat(ask(TestServer.shared().api(), "{'text': 'hi'}")).contains("TICKHOUSE_MODEL_URL");
    }

    @Test
    void aBadMessageGetsAnErrorAndTheSocketStaysOpen() {
        model.reset();
        assertThat(user.post("/chat", ApiClient.json("{'text': ' '}")).problem(422))
                .contains("text: is required");
        user.post("/chat", Json.object().put("text", "x".repeat(70_000))).problem(413);
        try (Listener socket = user.listen()) {
            socket.send(ApiClient.json("{'type': 'shout', 'text': 'hi'}"));
            say(socket, "x".repeat(300_000));
            say(socket, "天气".repeat(10_000));

            assertThat(responses(socket, 1)).containsExactly("Re: " + "天气".repeat(10_000));
            assertThat(socket.frames())
                    .filteredOn(frame -> frame.path("type").asText().equals("error"))
                    .hasSize(2);
        }
    }

    /** The model calls the tool and repeats its answer; in the task's own run it says "Sunny". */
    private static void schedule(String tool, String arguments) {
        model.answer(request -> request.prompt().equals("The forecast")
                ? new Say("Sunny")
                : request.results().isEmpty()
                        ? new Use(tool, arguments)
                        : new Say(request.results().getFirst()));
    }

    /** Runs the task, and waits until its events are stored. */
    private static void announce(TestTask task) {
        String done = "events WHERE id = '%s-done'".formatted(task.runNow());
        Waiting.await().until(() -> server.count(done) == 1);
    }

    /** The results that the model is told of with a message in the session {@code desk}. */
    private static List<String> deliveredBefore(ApiClient api, String text) {
        assertThat(ask(api, "{'text': '%s', 'session_id': 'desk'}".formatted(text)))
                .endsWith(text);
        return DeliveredResultsTest.texts(model.last().prompt());
    }

    private static ApiClient agentOf(ApiClient owner) {
        return server.api(owner.post("/api/v1/users/me/tokens", ApiClient.json("{'agent': 'planner'}"))
                .expect(201)
                .path("token")
                .asText());
    }

    @Test
    void aMessagePastAFullQueueIsAnsweredAndNotStored() {
        CompletableFuture<Void> released = new CompletableFuture<>();
        model.answer(_ -> {
            released.join();
            return new FakeModel.Say("Done");
        });
        try (Listener socket = user.join("flood", "")) {
            try {
                IntStream.rangeClosed(0, 20).forEach(n -> say(socket, "Message " + n));
                assertThat(responses(socket, 1)).containsExactly(ChatLog.TOO_MANY_WAITING);

                assertThat(ask(user, "{'text': 'One more'}")).isEqualTo(ChatLog.TOO_MANY_WAITING);
                assertThat(server.count("messages WHERE content = 'One more'")).isZero();
            } finally {
                released.complete(null);
            }
            assertThat(responses(socket, 21)).filteredOn("Done"::equals).hasSize(20);
        }
    }

    private static TestTask weatherOf(ApiClient owner) {
        return new TestTask(owner, owner.get("/api/v1/tasks/Weather").expect(200));
    }

    private static String ask(ApiClient api, String body) {
        JsonNode response = api.post("/chat", ApiClient.json(body)).expect(200);
        assertThat(response.path("type").asText()).isEqualTo("response");
        return response.path("text").asText();
    }

    private static void say(Listener socket, String text) {
        socket.send(Json.object().put("type", "message").put("text", text));
    }

    private static List<String> responses(Listener socket, int count) {
        return Waiting.await()
                .until(
                        () -> socket.frames().stream()
                                .filter(frame -> frame.path("type").asText().equals("response"))
                                .map(frame -> frame.path("text").asText())
                                .toList(),
                        texts -> texts.size() >= count);
    }
}
