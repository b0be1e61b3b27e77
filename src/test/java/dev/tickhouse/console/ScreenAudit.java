package dev.tickhouse.console;

import dev.tickhouse.testing.Tab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.openqa.selenium.chrome.ChromeDriver;

/** Collects what axe-core finds serious in both themes, and what is too wide for a phone. */
final class ScreenAudit {
    private static final Path AXE = Path.of("console/node_modules/axe-core/axe.min.js");

    /** A theme changes only colours, and a width only what is shown and what scrolls. */
    private static final List<String> COLOUR_RULES = List.of("color-contrast", "link-in-text-block");

    private static final List<String> WIDTH_RULES = List.of("scrollable-region-focusable", "button-name", "link-name");

    private static final String FAULTS = """
            const [rules, done] = arguments;
            const frame = () => new Promise(requestAnimationFrame);
            (async () => {
              await frame();
              await frame();
              const runOnly = rules.length ? rules : undefined;
              const { violations } = await axe.run({ runOnly, resultTypes: ["violations"], preload: false });
              const faults = violations
                .filter(({ impact }) => impact === "serious" || impact === "critical")
                .flatMap(({ id, nodes }) => nodes.map((node) => `${id} at ${node.target}: ${node.failureSummary}`));
              for (const box of document.querySelectorAll("html, dialog[open]")) {
                if (box.scrollWidth > box.clientWidth) faults.push(`${box.localName} is ${box.scrollWidth} px wide`);
              }
              return faults;
            })().then(done, (error) => done([String(error)]));""";

    private final Tab tab;
    private final ChromeDriver browser;
    private final List<String> faults = new ArrayList<>();

    ScreenAudit(Tab tab) {
        this.tab = tab;
        this.browser = tab.browser();
    }

    List<String> faults() {
        return faults;
    }

    /** Opens a screen, and checks it once it has an element that matches {@code ready}. */
    void visit(String path, String ready) throws IOException {
        tab.go(path);
        check(path, ready);
    }

    void check(String name, String ready) throws IOException {
        tab.has(1, ":root:has(" + ready + ")");
        tab.has(0, "[aria-busy=true]");
        if (Boolean.TRUE.equals(browser.executeScript("return !window.axe"))) {
            browser.executeScript(Files.readString(AXE));
        }
        try {
            look(name + ", light", List.of());
            tab.prefer("dark");
            look(name + ", dark", COLOUR_RULES);
            tab.narrow();
            look(name + ", on a phone", WIDTH_RULES);
        } finally {
            tab.widen();
            tab.prefer("light");
        }
    }

    private void look(String where, List<String> rules) {
        for (Object fault : (List<?>) browser.executeAsyncScript(FAULTS, rules)) {
            faults.add(where + ": " + fault);
        }
    }
}
