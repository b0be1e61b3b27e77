package dev.tickhouse.delivery.telegram;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.delivery.Markdown;
import dev.tickhouse.delivery.TextParts;
import java.util.List;
import org.junit.jupiter.api.Test;

class MarkupTest {
    @Test
    void partsNeverCutACharacter() {
        String family = "👨‍👩‍👧‍👦";
        for (int limit = 11; limit < 60; limit++) {
            int most = limit;
            List<String> parts = TextParts.split(family.repeat(20), limit);
            assertThat(parts)
                    .allMatch(part ->
                            part.length() <= most && part.replace(family, "").isEmpty());
            assertThat(String.join("", parts)).isEqualTo(family.repeat(20));
        }
    }

    @Test
    void partsEndBetweenWordsWhereTheyCan() {
        assertThat(TextParts.split("one two three four five", 15)).containsExactly("one two three ", "four five");
    }

    @Test
    void aCharacterLongerThanAPartIsCutAllTheSame() {
        assertThat(TextParts.split("e" + "\u0301".repeat(24), 10))
                .extracting(String::length)
                .containsExactly(10, 10, 5);
    }

    @Test
    void telegramGetsOnlyItsOwnTags() {
        assertThat(
                        TelegramHtml.of(
                                "# Rain\n\n- **wet** <u>x</u>\n- [map](https://example.com/?a=1&b=2) [no](tg://user?id=1)\n\n```\n1 < 2\n```"))
                .isEqualTo("""
                        <b>Rain</b>

                        • <b>wet</b> &lt;u&gt;x&lt;/u&gt;
                        • <a href="https://example.com/?a=1&amp;b=2">map</a> no

                        <pre>1 &lt; 2</pre>""");
    }

    @Test
    void mailRunsNothingAndLoadsNothing() {
        assertThat(
                        Markdown.html(
                                "<script>x()</script>\n\n[a](javascript:x()) [b](data:text/html,x) ![c](https://example.com/c.png)\n\n|h|\n|-|\n|1|"))
                .contains("&lt;script&gt;", "href=\"https://example.com/c.png\">c</a>", "<td>1</td>")
                .doesNotContain("<script", "javascript:", "data:", "<img");
    }

    @Test
    void endlessNestingIsStillSent() {
        assertThat(Markdown.html("*".repeat(100_000) + "deep" + "*".repeat(100_000)))
                .contains("deep");
    }
}
