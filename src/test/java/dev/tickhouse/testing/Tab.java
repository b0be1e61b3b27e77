package dev.tickhouse.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;

/** The console in a browser. Each step waits for its element, and tries again if the page redraws under it. */
public record Tab(ChromeDriver browser) implements AutoCloseable {
    /** Signs in with the printed link, and waits until the console listens for events. */
    public void signIn(Instance server, ApiClient user) {
        browser.get(server.url() + "/?token=" + user.token());
        sees(".connection", "Live");
    }

    /** Sets the system's theme, which is "light" or "dark". */
    public void prefer(String theme) {
        browser.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", theme))));
    }

    /** Gives the page the size of a phone's screen, until {@link #widen}. */
    public void narrow() {
        browser.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", 375, "height", 740, "deviceScaleFactor", 1, "mobile", false));
    }

    public void widen() {
        browser.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
    }

    public void go(String path) {
        browser.executeScript("location.hash = arguments[0]", path);
    }

    public void sees(String css, String... texts) {
        eventually(() -> assertThat(find(css).getText()).contains(texts));
    }

    public void has(int count, String css) {
        eventually(() ->
                assertThat(browser.findElements(By.cssSelector(css))).as(css).hasSize(count));
    }

    public void holds(String field, String value) {
        eventually(() -> assertThat(find(named(field)).getDomProperty("value")).isEqualTo(value));
    }

    public void focuses(String css) {
        has(1, css + ":focus");
    }

    /** Gives an element the focus, and presses keys. */
    public void keys(String css, CharSequence... keys) {
        eventually(() -> find(css).sendKeys(keys));
    }

    public void click(String css) {
        eventually(() -> centred(find(css)).click());
    }

    /** Presses the last visible, enabled button or link with this text or label: a dialog's, if one is open. */
    public void press(String name) {
        By path =
                By.xpath("//*[self::button or self::a or self::summary][normalize-space()='%1$s' or @aria-label='%1$s']"
                        .formatted(name));
        eventually(() -> {
            List<WebElement> shown = browser.findElements(path).stream()
                    .filter(WebElement::isDisplayed)
                    .filter(element -> !"true".equals(element.getDomAttribute("aria-disabled")))
                    .toList();
            assertThat(shown).as(name).isNotEmpty();
            centred(shown.getLast()).click();
        });
    }

    /** Replaces the text of the form's field of this name. */
    public void fill(String field, CharSequence... keys) {
        type(named(field), keys);
    }

    public void type(String css, CharSequence... keys) {
        eventually(() -> {
            WebElement input = find(css);
            input.sendKeys(Keys.chord(Keys.CONTROL, "a"));
            input.sendKeys(keys);
        });
    }

    public void moveToZone(String zone) {
        browser.executeCdpCommand("Emulation.setTimezoneOverride", Map.of("timezoneId", zone));
        browser.navigate().refresh();
    }

    @Override
    public void close() {
        browser.quit();
    }

    private WebElement find(String css) {
        return browser.findElement(By.cssSelector(css));
    }

    /** At the window's edge, the bar with the form's buttons could be in the way. */
    private WebElement centred(WebElement element) {
        browser.executeScript("arguments[0].scrollIntoView({block: 'center'})", element);
        return element;
    }

    private static String named(String field) {
        return "[name='" + field + "']";
    }

    private static void eventually(Runnable step) {
        Waiting.await().ignoreExceptionsInstanceOf(WebDriverException.class).untilAsserted(step::run);
    }
}
