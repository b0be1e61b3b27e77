package dev.tickhouse.delivery.teamchat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.delivery.ChannelHttp;
import dev.tickhouse.delivery.ChatMarkup;
import dev.tickhouse.delivery.DeliveryText;
import dev.tickhouse.net.GuardedResponse;
import dev.tickhouse.support.Json;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;

/** Slack's mrkdwn. A mention there is written in angle brackets, so text that has them escaped pings nobody. */
public final class Slack extends ChatMarkup implements TeamChat {
    /** With a link that is kept whole, a part stays within the 4,000 characters that Slack advises. */
    private static final int PART = 3_000;

    private static final int MAX_LINK = 900;

    private static final Pattern UNFINISHED = Pattern.compile("(<[^<>]*|&[a-z]{0,3})\\z");

    /** Slack leaves these alone unless it is asked, but servers that copy its webhooks do not. */
    private static final Pattern BARE_MENTION = Pattern.compile("(?i)(?<![\\w/])@(?=(here|channel|everyone|all)\\b)");

    @Override
    public String name() {
        return "Slack";
    }

    @Override
    public List<ObjectNode> messages(DeliveryText content) {
        String link = content.link().matches("(?i)https?://.+") ? linked(content.link(), "Open in Tickhouse") : "";
        String head = MessageParts.head(content, "*", this::escape, link);
        return MessageParts.of(head, convert(content.body()), PART, UNFINISHED).stream()
                .map(part -> Json.object()
                        .put("text", part)
                        .put("link_names", false)
                        // For a preview Slack would fetch any address that a model was talked into writing.
                        .put("unfurl_links", false)
                        .put("unfurl_media", false))
                .toList();
    }

    @Override
    public String url(String address) {
        return address;
    }

    /** Slack takes one message a second. */
    @Override
    public Duration pauseAfter(GuardedResponse answer) {
        return answer.ok() ? Duration.ofSeconds(1) : ChannelHttp.retryAfter(answer);
    }

    @Override
    public String errorCode(GuardedResponse answer) {
        String body = answer.body().strip();
        return body.matches("[a-z]{1,15}(_[a-z]{1,15}){1,5}") ? body : "";
    }

    @Override
    protected String escape(String text) {
        String escaped = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
        return BARE_MENTION.matcher(escaped).replaceAll("@\u2060");
    }

    @Override
    protected String styled(TextStyle style, String content) {
        return switch (style) {
            case BOLD -> "*" + content + "*";
            case ITALIC -> "_" + content + "_";
            case STRUCK -> "~" + content + "~";
            case CODE -> "`" + content + "`";
            case CODE_BLOCK -> "```\n" + content + "\n```";
            case QUOTE -> "> " + content.replace("\n", "\n> ");
        };
    }

    @Override
    protected String linked(String url, String label) {
        String target = escape(url).replace("|", "%7C").replaceAll("\\s", "%20");
        // Links do not nest, and an image in a link would be one.
        boolean plain = label.contains("<") || target.length() + label.length() > MAX_LINK;
        return plain ? label + " (" + target + ")" : "<" + target + "|" + label.replace('\n', ' ') + ">";
    }
}
