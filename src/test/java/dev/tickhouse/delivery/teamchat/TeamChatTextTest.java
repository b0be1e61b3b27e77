package dev.tickhouse.delivery.teamchat;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.delivery.DeliveryText;
import dev.tickhouse.task.Target;
import java.util.List;
import org.junit.jupiter.api.Test;

class TeamChatTextTest {
    @Test
    void slackGetsMarkdownAsMrkdwn() {
        assertThat(slack("# Sales\n\n**up** *a bit* ~~down~~ `a<b`\n\n- [Q&A](https://example.com/?a=1&b=x|y)\n\n> so"))
                .containsExactly(
                        "*Sales*\n\n*up* _a bit_ ~down~ `a&lt;b`\n\n• <https://example.com/?a=1&amp;b=x%7Cy|Q&amp;A>\n\n> so");
    }

    @Test
    void noLinkOrEntityBecomesAMentionInSlack() {
        String text =
                "[a](!channel) [b](@U123) [<!here>](https://x.example/><!everyone>) &lt;@U1&gt; <@U2> @here\n\n```\n<!channel>\n```";

        assertThat(String.join("", slack(text))).doesNotContain("<!", "<@", "@here");
    }

    @Test
    void aCutSparesSlacksEntitiesAndLinks() {
        assertThat(slack("x" + "&".repeat(5_000))).hasSizeGreaterThan(5).allMatch(part -> part.matches("x?(&amp;)++"));
        assertThat(slack("[a b c d e f g](https://example.com/page)".repeat(500)))
                .allMatch(part -> part.length() <= 4_000 && part.matches("(<[^<>]+>)++"));
    }

    @Test
    void aBlockOfCodeThatIsCutIsWholeInEachOfDiscordsMessages() {
        List<String> parts = texts(new Discord(), "content", "```\n" + "😀 line\n".repeat(1_000) + "```");

        assertThat(parts)
                .hasSizeGreaterThan(3)
                .allMatch(part -> part.length() <= 2_000 && part.startsWith("```\n") && part.endsWith("```"));
    }

    @Test
    void discordIsAskedToWaitAndKeepsItsThread() {
        assertThat(new Discord().url("https://discord.com/api/webhooks/1/k?wait=false&thread_id=7"))
                .isEqualTo("https://discord.com/api/webhooks/1/k?thread_id=7&wait=true");
    }

    @Test
    void aHiddenTargetIsFoundAgainAmongATasksOwn() {
        Target target = Target.parse("slack:https://hooks.slack.com/services/T/B/key");
        Target other = Target.parse("slack:https://hooks.slack.com/services/T/B/other");

        assertThat(target.hidden().address())
                .startsWith("https://hooks.slack.com/hidden-")
                .doesNotContain("key");
        assertThat(Target.revealed(List.of(target.hidden(), other.hidden()), List.of(target)))
                .containsExactly(target, other.hidden());
    }

    private static List<String> slack(String body) {
        return texts(new Slack(), "text", body);
    }

    private static List<String> texts(TeamChat service, String field, String body) {
        return service.messages(new DeliveryText("", List.of(), "", body)).stream()
                .map(message -> message.path(field).asText())
                .toList();
    }
}
