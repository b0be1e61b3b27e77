package dev.tickhouse.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.testing.Browser;
import dev.tickhouse.testing.Instance;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.Waiting;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.chrome.ChromeDriver;

class ConsoleTest {
    @Test
    void thePageListsTasksAndShowsTheirNotificationsAsText(@TempDir Path data) {
        ChromeDriver browser = Browser.open();
        try (TestServer server = new TestServer(data)) {
            browser.get(server.url() + "/?token=" + Instance.TOKEN);
            server.cli("task", "create", "--name", "Weather Report", "--prompt", "<b>Sunny</b>", "--interval", "2s")
                    .ok();

            Waiting.patiently().untilAsserted(() -> {
                assertThat(browser.findElement(By.id("banner")).getText())
                        .contains("user_weather_report", "<b>Sunny</b>");
                assertThat(browser.findElement(By.id("tasks")).getText())
                        .contains("user_weather_report", "every 2 seconds");
            });
        } finally {
            browser.quit();
        }
    }
}
