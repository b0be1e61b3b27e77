package dev.tickhouse.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Browser;
import dev.tickhouse.testing.FakeModel;
import dev.tickhouse.testing.Tab;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** Installs the client from its packed file into a copy of examples/chat-product, and uses both as a newcomer would. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("slow")
class ChatProductTest {
    private final FakeModel model = new FakeModel();
    private Path product;
    private String origin;
    private TestServer server;
    private ApiClient admin;

    @BeforeAll
    void install(@TempDir Path folder) throws IOException {
        product = folder.resolve("product");
        PathUtils.copyDirectory(Path.of("examples/chat-product"), product);
        Program.run(Path.of("client"), Map.of(), "npm", "pack", "--offline", "--pack-destination", folder.toString());
        try (Stream<Path> files = Files.list(folder)) {
            Path packed = files.filter(file -> file.toString().endsWith(".tgz"))
                    .findFirst()
                    .orElseThrow();
            Program.run(product, Map.of(), "npm", "install", "--offline", "--no-save", "--no-audit", packed.toString());
        }
        // The server must know the page's origin, and the page the server's, so one port is chosen beforehand.
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            origin = "http://127.0.0.1:" + free.getLocalPort();
            Map<String, String> settings = model.settings();
            settings.put("TICKHOUSE_CORS_ORIGINS", origin);
            server = new TestServer(folder.resolve("data"), settings);
        }
        admin = server.user("admin", "product");
    }

    @AfterAll
    void stop() throws IOException {
        server.close();
        model.close();
    }

    @Test
    void theClientWorksInNode() throws IOException {
        Files.copy(Path.of("src/test/node/tickhouse-client.mjs"), product.resolve("test.mjs"));
        Program.run(
                product,
                Map.of("TICKHOUSE_URL", server.url(), "TICKHOUSE_TOKEN", admin.token()),
                "node",
                "--experimental-websocket",
                "test.mjs");
    }

    @Test
    void aUserSchedulesByChatAndMissesNothingWhenTheTokenExpires() throws IOException {
        Process backEnd = Program.start(
                product,
                Map.of(
                        "TICKHOUSE_URL", server.url(),
                        "TICKHOUSE_TOKEN", admin.token(),
                        "TOKEN_LIFETIME", "4s",
                        "PORT", String.valueOf(URI.create(origin).getPort())),
                "node",
                "server.js");
        try (Tab tab = new Tab(Browser.open())) {
            assertThat(backEnd.inputReader(UTF_8).readLine()).isEqualTo("Open " + origin);
            signIn(tab);
            scheduleByChat(tab);
            missAResultWhileOffline(tab);

            tab.press("Notifications");
            tab.has(2, "#notifications .unread");
            tab.press("Mark all as read");
            tab.has(1, "#unread:empty");

            tab.browser().manage().deleteAllCookies();
            signIn(tab);
            tab.sees("#messages", "Remind me to stretch", "Done: every day at 15:00.");
            tab.press("Pause");
            tab.sees("#tasks", "paused");
            tab.has(2, "#notifications li:not(.unread)");
        } finally {
            backEnd.destroy();
        }
    }

    private void signIn(Tab tab) {
        tab.browser().get(origin);
        tab.fill("name", "Ada", Keys.ENTER);
        tab.sees("#connection", "Live");
    }

    private void scheduleByChat(Tab tab) {
        model.answerInTurn(
                new FakeModel.Use("create_cron_task", "{'name': 'Stretch', 'cron': '0 15 * * *', 'prompt': 'Stretch'}"),
                new FakeModel.Say("Done: every day at 15:00."),
                new FakeModel.Say("Time to <b>stretch</b>"));
        tab.fill("text", "Remind me to stretch every day at 3 pm", Keys.ENTER);
        tab.sees("#messages", "Done: every day at 15:00.");
        tab.sees("#tasks", "Stretch", "at 15:00 every day");
        tab.press("Run now");
        tab.sees("#messages .result", "Time to <b>stretch</b>");
        tab.sees("#unread", "1");
    }

    /** The page cannot reach its back end, so it stays disconnected from the moment that its token expires. */
    private void missAResultWhileOffline(Tab tab) {
        tab.browser().executeScript("""
                const real = fetch;
                window.fetch = (url, init) => url === "/token" && !window.online ? Promise.reject(new Error("Offline")) : real(url, init);""");
        tab.sees("#error", "Offline");
        tab.sees("#connection", "Reconnecting");

        String user = admin.get("/api/v1/users?external_id=demo%7CAda")
                .expect(200)
                .at("/users/0/name")
                .asText();
        model.answerInTurn(new FakeModel.Say("While you were away"));
        new TestTask(admin, admin.get("/api/v1/tasks?owner=" + user).expect(200).at("/tasks/0")).runToEnd();
        Waiting.await().until(() -> server.count("events WHERE payload LIKE '%While you were away%'") > 0);

        tab.browser().executeScript("window.online = true");
        tab.sees("#messages", "While you were away");
        tab.sees("#unread", "2");
        tab.has(2, "#messages .result");
    }
}
