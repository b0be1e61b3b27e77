package dev.tickhouse.delivery.teamchat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.delivery.ChannelHttp;
import dev.tickhouse.delivery.DeliveryText;
import dev.tickhouse.net.GuardedRequest;
import dev.tickhouse.net.GuardedResponse;
import dev.tickhouse.support.Json;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Discord reads Markdown itself, and pings only those whom {@code allowed_mentions} names. */
public final class Discord implements TeamChat {
    /** Leaves room, within Discord's 2,000 characters, to close and reopen a block of code. */
    private static final int PART = 1_980;

    /** For a preview Discord would fetch any address that a model was talked into writing. */
    private static final int SUPPRESS_EMBEDS = 1 << 2;

    private static final Pattern MARKUP = Pattern.compile("[\\\\*_~`|<>\\[\\]]");
    private static final Pattern UNFINISHED = Pattern.compile("\\\\\\z");

    @Override
    public String name() {
        return "Discord";
    }

    @Override
    public List<ObjectNode> messages(DeliveryText content) {
        String head = MessageParts.head(content, "**", Discord::escape, content.link());
        return MessageParts.of(head, content.body(), PART, UNFINISHED).stream()
                .map(part -> {
                    ObjectNode message = Json.object().put("content", part).put("flags", SUPPRESS_EMBEDS);
                    message.putObject("allowed_mentions").putArray("parse");
                    return message;
                })
                .toList();
    }

    /** Without {@code wait}, Discord reports no error for a message that it did not save. */
    @Override
    public String url(String address) {
        URI url = GuardedRequest.parseUrl(address);
        Stream<String> kept = Stream.of(
                        Objects.requireNonNullElse(url.getRawQuery(), "").split("&", -1))
                .filter(parameter -> !parameter.isEmpty() && !parameter.matches("wait(=.*)?"));
        return GuardedRequest.origin(url)
                + url.getRawPath()
                + Stream.concat(kept, Stream.of("wait=true")).collect(Collectors.joining("&", "?", ""));
    }

    @Override
    public Duration pauseAfter(GuardedResponse answer) {
        if (answer.ok()) {
            boolean spent = "0".equals(answer.headers().get("x-ratelimit-remaining"));
            return seconds(spent ? answer.headers().getOrDefault("x-ratelimit-reset-after", "") : "");
        }
        Duration exact = seconds(ChannelHttp.json(answer).path("retry_after").asText());
        return exact.isZero() ? ChannelHttp.retryAfter(answer) : exact;
    }

    @Override
    public String errorCode(GuardedResponse answer) {
        int code = ChannelHttp.json(answer).path("code").asInt();
        return code == 0 ? "" : "error " + code;
    }

    private static String escape(String text) {
        return MARKUP.matcher(text).replaceAll("\\\\$0");
    }

    private static Duration seconds(String text) {
        return text.matches("\\d{1,6}(\\.\\d{1,20})?")
                ? Duration.ofMillis((long) Math.ceil(Double.parseDouble(text) * 1_000))
                : Duration.ZERO;
    }
}
