package dev.tickhouse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.standardwebhooks.Webhook;
import dev.tickhouse.testing.Console;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.FakeTelegram;
import dev.tickhouse.testing.Instance;
import dev.tickhouse.testing.LocalWeb;
import dev.tickhouse.testing.ManualPage;
import dev.tickhouse.testing.ModelRequest;
import dev.tickhouse.testing.ReaderShell;
import dev.tickhouse.testing.ServerProcess;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.net.http.HttpHeaders;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.api.io.TempDir;

/**
 * Pastes the commands of docs/tutorial.md and docs/recipes.md into bash, and checks what each section promises. The blocks
 * that write the config file go first, so that one start of the server does for both pages.
 */
@Tag("slow")
class ManualTest {
    private static final String START = "1. Start the server";
    private static final String TELEGRAM = "5. Move to Telegram";
    private static final String PREPARE = "Before you start";
    private static final long CHAT = 123_456_789;
    private static final String DIGEST = "Today's best story: Otters learn SQL";
    private static final ObjectMapper JSON = new ObjectMapper();

    private static ManualPage tutorial;
    private static ManualPage recipes;
    private static FakeModel model;
    private static FakeTelegram telegram;
    private static LocalWeb web;
    private static ServerProcess server;
    private static ReaderShell shell;
    private static ReaderShell.BackgroundJob watch;
    private static Path config;

    @BeforeAll
    static void start(@TempDir Path home) throws IOException {
        tutorial = new ManualPage(Path.of("docs/tutorial.md"));
        recipes = new ManualPage(Path.of("docs/recipes.md"));
        model = new FakeModel();
        telegram = new FakeTelegram();
        web = new LocalWeb("127.0.0.1");
        config = home.resolve("tickhouse.yaml");
        server = new ServerProcess(
                home,
                Map.of(
                        "TICKHOUSE_HTTP_ALLOW",
                        "127.0.0.1",
                        "TICKHOUSE_TELEGRAM_URL",
                        telegram.settings("").get("TICKHOUSE_TELEGRAM_URL")));
        shell = new ReaderShell(home, args -> args[0].equals("serve") ? serve(args) : server.cli(args));
        shell.replace("http://localhost:11434/v1", model.url());
        shell.replace("https://news.ycombinator.com", web.origin());
        shell.replace("https://example.com", web.origin());
        shell.replace("123456:ABC-def", FakeTelegram.TOKEN);

        shell.run(tutorial.next(START));
        model.answerInTurn(new FakeModel.Use("get_check_code", "{}"), new FakeModel.Say("Done"));
        shell.run(tutorial.next(START));
        assertThat(model.last().results()).hasSize(1);
        shell.run(tutorial.next(TELEGRAM));
        shell.run(tutorial.next(TELEGRAM));
        shell.run(recipes.next(PREPARE));

        String serve = tutorial.next(START);
        assertThat(recipes.next(PREPARE)).isEqualTo(serve);
        shell.run(serve);
        server.awaitHealthy();
        Path data = Files.createDirectories(home.resolve(".local/share/tickhouse"));
        Files.writeString(data.resolve("token"), Instance.TOKEN);
        shell.replace("http://127.0.0.1:8000", server.url());
        shell.export("TICKHOUSE_URL", server.url());

        String listen = recipes.next(PREPARE);
        assertThat(tutorial.next("3. Get the first digest now")).isEqualTo(listen);
        watch = shell.start(listen);
        watch.awaitOutput("Watching");
    }

    private static Console serve(String[] args) {
        if (!List.of(args).equals(List.of("serve", "--config", config.toString()))) {
            return new Console(2, "", "The test knows only serve --config ~/tickhouse.yaml");
        }
        server.environment().put("TICKHOUSE_CONFIG", config.toString());
        server.start();
        return new Console(0, "", "");
    }

    @AfterAll
    static void stop() throws IOException {
        shell.close();
        server.close();
        web.close();
        telegram.close();
        model.close();
    }

    /** In the reader's order, since later sections build on earlier ones. */
    @TestFactory
    Stream<DynamicTest> eachSectionDoesWhatItSays() {
        return Stream.concat(theTutorial(), theRecipes());
    }

    private static Stream<DynamicTest> theTutorial() {
        return Stream.of(
                section("2. Ask for a digest", ManualTest::askForADigest),
                section("3. Get the first digest now", ManualTest::getTheFirstDigest),
                section("4. Change it by chatting", ManualTest::changeItByChatting),
                section(TELEGRAM, _ -> chatInTelegram()),
                section("6. Schedule from your own bot", ManualTest::scheduleFromABot),
                section("Clean up", ManualTest::cleanUp),
                everyBlockWasRun(tutorial));
    }

    private static Stream<DynamicTest> theRecipes() {
        return Stream.of(
                section("Send a reminder", ManualTest::reminder),
                section("Have an agent write a daily digest", ManualTest::agentDigest),
                section("Check that a site is up", ManualTest::healthCheck),
                section("Send results to a signed webhook", ManualTest::signedWebhook),
                section("Alert when a query finds rows", ManualTest::sqlAlert),
                section("Wake an agent from a GitHub webhook", ManualTest::gitHubWebhook),
                section("Roll up a table every hour", ManualTest::rollUp),
                section("Fetch first, and ask the model only if needed", ManualTest::steps),
                section("Do the work in your own program", ManualTest::externalWorker),
                section("Find failed runs", ManualTest::failedRuns),
                everyBlockWasRun(recipes));
    }

    private static void askForADigest(String heading) throws IOException {
        String feed = web.on("/rss", exchange -> LocalWeb.reply(exchange, 200, "<title>Otters learn SQL</title>"));
        model.answer(request -> useThenRepeat(
                request,
                "create_cron_task",
                "{'name': 'Daily Digest', 'cron': '0 8 * * *', 'prompt': 'Fetch " + feed + "'}"));
        shell.run(tutorial.next(heading));

        assertThat(reply(shell.run(tutorial.next(heading)))).contains("Created user_daily_digest");
        assertThat(model.last().prompt()).contains("Every day at 8", feed, "Daily Digest");
        assertSchedule("user_daily_digest", "at 08:00 every day (Europe/Berlin)");
        assertThat(withoutTimes(shell.run(tutorial.next(heading))))
                .startsWith(withoutTimes(tutorial.shownOutput(heading)));
    }

    private static void getTheFirstDigest(String heading) throws IOException {
        model.answer(ManualTest::writeDigest);
        shell.run(tutorial.next(heading));

        assertThat(output("user_daily_digest")).isEqualTo(DIGEST);
        assertThat(model.last().tools()).containsExactly("http");
        watch.awaitOutput("user_daily_digest  " + DIGEST);
        assertThat(shell.run(tutorial.next(heading))).contains("succeeded", DIGEST);
    }

    private static void changeItByChatting(String heading) throws IOException {
        model.answer(request ->
                useThenRepeat(request, "update_task", "{'name': 'Daily Digest', 'schedule': 'weekdays at 7:30'}"));

        assertThat(shell.run(tutorial.next(heading))).contains("\"ok\":true", "next_run_at");
        assertThat(model.last().texts("user").getFirst()).contains("Every day at 8");
        assertSchedule("user_daily_digest", "at 07:30 on Monday to Friday (Europe/Berlin)");
    }

    private static void chatInTelegram() {
        model.answer(request -> request.tools().contains("run_task")
                ? useThenRepeat(request, "run_task", "{'name': 'Daily Digest'}")
                : writeDigest(request));
        telegram.write(CHAT, "Run my Daily Digest now");

        task("user_daily_digest").awaitRuns("succeeded", 2);
        // The chat has had the first digest too, since the config file named it from the start.
        Waiting.await()
                .untilAsserted(() -> assertThat(telegram.texts(CHAT))
                        .anyMatch(text -> text.contains("user_daily_digest") && !text.contains("Otters"))
                        .filteredOn(text -> text.contains("Otters learn SQL"))
                        .hasSize(2));
    }

    private static void scheduleFromABot(String heading) throws IOException {
        assertThat(JSON.readTree(shell.run(tutorial.next(heading))).findValuesAsText("name"))
                .contains("create_cron_task");

        assertThat(reply(shell.run(tutorial.next(heading)))).contains("Created user_team_digest");
        assertSchedule("user_team_digest", "at 09:00 every day (Europe/Berlin)");
        assertThat(task("user_team_digest").show().path("owner").asText()).isEqualTo("news-bot");
    }

    private static void cleanUp(String heading) throws IOException {
        shell.run(tutorial.next(heading));

        server.api().get("/api/v1/tasks/user_daily_digest").problem(404);
        server.api().get("/api/v1/tasks/user_team_digest").problem(404);
    }

    private static void reminder(String heading) throws IOException {
        model.reset();
        shell.run(recipes.next(heading));

        assertThat(Instant.parse(task("user_tea").show().path("next_run_at").asText()))
                .isBetween(
                        Instant.now().plus(Duration.ofMinutes(18)),
                        Instant.now().plus(Duration.ofMinutes(21)));
        assertSchedule("user_standup", "at 09:15 on Monday to Friday (Europe/Oslo)");
        watch.awaitOutput("user_standup  Standup starts now");
        assertThat(model.requests()).isEmpty();
    }

    private static void agentDigest(String heading) throws IOException {
        model.answerInTurn(new FakeModel.Say("All runs succeeded."));
        shell.run(recipes.next(heading));

        assertSchedule("user_morning_report", "at 08:00 every day (Europe/Berlin)");
        assertThat(output("user_morning_report")).isEqualTo("All runs succeeded.");
        assertThat(model.last().body().toString()).contains("token_count");
        watch.awaitOutput("user_morning_report  All runs succeeded.");
    }

    /** Leaves a failed run, which the two recipes that look for one then find. */
    private static void healthCheck(String heading) throws IOException {
        web.on(
                "/health",
                exchange -> LocalWeb.reply(exchange, web.seen("/health").size() == 1 ? 200 : 503, "{}"));
        shell.run(recipes.next(heading));
        TestTask task = task("user_site_health");
        task.pause();

        assertSchedule("user_site_health", "every minute");
        assertThat(task.show().path("break_after").asInt(-1)).isZero();
        assertThat(output("user_site_health")).isEqualTo("{}");
        assertThat(task.runToEnd().path("error").asText()).contains("503");
    }

    private static void signedWebhook(String heading) throws Exception {
        web.on("/hooks/tickhouse", exchange -> LocalWeb.reply(exchange, 200, "{}"));
        shell.run(recipes.next(heading));

        assertThat(task("user_weekly_stats").show().path("schedule").asText()).isEqualTo("0 9 * * MON");
        String output = output("user_weekly_stats");
        Waiting.await().until(() -> server.count("deliveries WHERE channel = 'webhook' AND status = 'sent'") == 1);
        LocalWeb.Seen request = web.seen("/hooks/tickhouse").getFirst();
        String secret = Files.readString(config).replaceAll("(?s).*(whsec_\\S+).*", "$1");
        new Webhook(secret).verify(request.body(), HttpHeaders.of(request.headers(), (_, _) -> true));
        JsonNode body = JSON.readTree(request.body());
        assertThat(body.path("type").asText()).isEqualTo("run.succeeded");
        assertThat(body.at("/data/output").asText()).isEqualTo(output).contains("succeeded");
        assertThat(shell.run(recipes.next(heading))).containsPattern("user_weekly_stats +webhook .* sent");
    }

    private static void sqlAlert(String heading) throws IOException {
        shell.run(recipes.next(heading));

        assertSchedule("user_failure_alert", "every 5 minutes");
        assertThat(output("user_failure_alert")).contains("user_site_health").doesNotContain("user_standup");
        watch.awaitOutput("{\"task_name\":\"user_site_health\"}");
        assertThat(task("user_failure_alert").runToEnd().path("reason").asText())
                .isEqualTo("unchanged");
    }

    private static void rollUp(String heading) throws IOException {
        shell.run(recipes.next(heading));
        TestTask task = task("user_sales_roll_up");
        assertThat(task.show().path("schedule").asText()).isEqualTo("@hourly");
        // Or a slot on the hour could overlap the run that the page starts.
        task.pause();
        shell.run(recipes.next(heading));

        task.awaitRuns("succeeded", 1);
        assertThat(task.runToEnd().path("reason").asText()).isEqualTo("no_rows");
        assertThat(shell.run(recipes.next(heading))).isEqualToNormalizingNewlines(recipes.shownOutput(heading));
    }

    private static void steps(String heading) throws IOException {
        model.answerInTurn(new FakeModel.Say("Payments are slow."));
        web.on(
                "/status.json",
                exchange -> LocalWeb.reply(
                        exchange,
                        200,
                        "{\"status\": \"%s\"}"
                                .formatted(web.seen("/status.json").size() == 1 ? "ok" : "degraded")));
        shell.run(recipes.next(heading));

        assertSchedule("user_status_watch", "every 15 minutes");
        output("user_status_watch");
        assertThat(model.requests()).isEmpty();

        task("user_status_watch").runToEnd();
        assertThat(model.last().prompt()).contains("{\"status\":\"degraded\"}");
        watch.awaitOutput("user_status_watch  Payments are slow.");
        // Events arrive in order, so the quiet runs would have shown by now.
        assertThat(watch.output())
                .containsOnlyOnce("user_status_watch  ")
                .doesNotContain("user_site_health  ", "user_weekly_stats  ", "user_sales_roll_up  ");
    }

    private static void externalWorker(String heading) throws IOException {
        shell.run(recipes.next(heading));
        shell.start(recipes.next(heading)).awaitOutput(recipes.shownOutput(heading));

        assertThat(task("user_nightly_export").show().path("schedule").asText()).isEqualTo("0 2 * * *");
        assertThat(output("user_nightly_export")).isEqualTo("EXPORT THE ORDERS");
    }

    private static void gitHubWebhook(String heading) throws IOException {
        model.answer(_ -> new FakeModel.Say("Issue 7 is urgent"));
        shell.run(recipes.next(heading));
        task("user_triage").awaitRuns("succeeded", 1);
        assertThat(output("user_triage")).isEqualTo("Issue 7 is urgent");
        assertThat(model.last().prompt()).contains("untrusted data", "Checkout fails with an empty cart");
        assertThat(model.last().tools()).isEmpty();
    }

    private static void failedRuns(String heading) throws IOException {
        assertThat(shell.run(recipes.next(heading)))
                .containsPattern("user_site_health .* 503")
                .doesNotContain("user_standup");
        assertThat(shell.run(recipes.next(heading)))
                .containsPattern("user_site_health +paused +1 +1 .* 503")
                .doesNotContain("user_standup");
    }

    private static DynamicTest section(String heading, ThrowingConsumer<String> check) {
        return dynamicTest(heading, () -> check.accept(heading));
    }

    private static DynamicTest everyBlockWasRun(ManualPage page) {
        return dynamicTest(
                "every block was run",
                () -> assertThat(page.remaining())
                        .as("Run each block of the page in ManualTest, and check its outcome")
                        .isEmpty());
    }

    /** Calls the tool, and then answers with what the tool said. */
    private static FakeModel.ScriptedReply useThenRepeat(ModelRequest request, String tool, String arguments) {
        return request.results().isEmpty()
                ? new FakeModel.Use(tool, arguments)
                : new FakeModel.Say(request.results().getFirst());
    }

    private static FakeModel.ScriptedReply writeDigest(ModelRequest request) {
        return request.results().isEmpty()
                ? new FakeModel.Use(
                        "http", "{'url': '%s'}".formatted(request.prompt().replace("Fetch ", "")))
                : new FakeModel.Say("Today's best story: "
                        + request.results().getFirst().replaceAll("(?s).*<title>(.*)</title>.*", "$1"));
    }

    private static TestTask task(String name) {
        return new TestTask(
                server.api(), server.api().get("/api/v1/tasks/" + name).expect(200));
    }

    private static void assertSchedule(String name, String words) {
        assertThat(task(name).show().path("schedule_text").asText()).isEqualTo(words);
    }

    /** The output of the run that the page started, which must succeed. */
    @CanIgnoreReturnValue
    private static String output(String name) {
        TestTask task = task(name);
        assertThat(task.runs()).as("The runs of " + name).isNotEmpty();
        JsonNode run = task.awaitEnd(task.runs().getFirst().path("id").asText());
        assertThat(run.path("status").asText()).as(run.toString()).isEqualTo("succeeded");
        return run.path("output").asText();
    }

    /** The text of an answer from the chat or from a tool, which must be a success. */
    private static String reply(String json) throws IOException {
        JsonNode answer = JSON.readTree(json);
        assertThat(answer.path("ok").asBoolean()).as(json).isTrue();
        return answer.path("text").asText();
    }

    private static String withoutTimes(String text) {
        return text.replaceAll("\\d{4}-\\d\\d-\\d\\dT[\\d:]+Z", "TIME");
    }
}
