package dev.tickhouse.delivery.teamchat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.testing.LocalWeb;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;

/** One incoming webhook of Slack or Discord. It refuses what they refuse, and notes whom they would have pinged. */
public final class FakeTeamChat {
    private static final Pattern SLACK_MENTION = Pattern.compile("<[!@][^>]*>");
    private static final Pattern BARE_MENTION = Pattern.compile("@(here|channel|everyone)|<@[!&]?\\d+>");

    public final List<String> messages = new CopyOnWriteArrayList<>();
    public final List<String> pings = new CopyOnWriteArrayList<>();
    public final String url;

    /** The number of the request that is answered with 429. */
    public volatile int limitAt;

    public volatile boolean removed;

    private final AtomicInteger requests = new AtomicInteger();

    public FakeTeamChat(LocalWeb web, boolean slack, String key) {
        url = slack ? web.on("/services/T1/B1/" + key, this::slack) : web.on("/api/webhooks/1/" + key, this::discord);
    }

    private void slack(HttpExchange exchange) throws IOException {
        JsonNode body = body(exchange);
        String text = body.path("text").asText();
        if (removed) {
            LocalWeb.reply(exchange, 404, "no_service");
        } else if (requests.incrementAndGet() == limitAt) {
            exchange.getResponseHeaders().set("Retry-After", "1");
            LocalWeb.reply(exchange, 429, "rate_limited");
        } else if (!body.isObject() || text.isEmpty()) {
            LocalWeb.reply(exchange, 400, body.isObject() ? "no_text" : "invalid_payload");
        } else {
            note(SLACK_MENTION, text);
            if (body.path("link_names").asBoolean()) {
                note(BARE_MENTION, text);
            }
            messages.add(Text.abbreviate(text, 40_000));
            LocalWeb.reply(exchange, 200, "ok");
        }
    }

    private void discord(HttpExchange exchange) throws IOException {
        JsonNode body = body(exchange);
        String text = body.path("content").asText();
        if (removed) {
            LocalWeb.reply(exchange, 404, "{\"message\": \"Unknown Webhook\", \"code\": 10015}");
        } else if (requests.incrementAndGet() == limitAt) {
            exchange.getResponseHeaders().set("Retry-After", "1");
            LocalWeb.reply(
                    exchange,
                    429,
                    "{\"message\": \"You are being rate limited.\", \"retry_after\": 0.25, \"global\": false}");
        } else if (text.isBlank()) {
            LocalWeb.reply(exchange, 400, "{\"message\": \"Cannot send an empty message\", \"code\": 50006}");
        } else if (text.codePointCount(0, text.length()) > 2_000) {
            LocalWeb.reply(exchange, 400, "{\"message\": \"Invalid Form Body\", \"code\": 50035}");
        } else {
            if (!body.path("allowed_mentions").equals(Json.parse("{\"parse\": []}"))) {
                note(BARE_MENTION, text);
            }
            messages.add(text);
            boolean waits = String.valueOf(exchange.getRequestURI().getQuery()).contains("wait=true");
            LocalWeb.reply(exchange, waits ? 200 : 204, waits ? "{\"id\": \"1\"}" : "");
        }
    }

    private void note(Pattern mention, String text) {
        mention.matcher(text).results().forEach(found -> pings.add(found.group()));
    }

    private static JsonNode body(HttpExchange exchange) throws IOException {
        boolean json = "application/json".equals(exchange.getRequestHeaders().getFirst("Content-Type"));
        return Json.parse(
                json && exchange.getRequestMethod().equals("POST")
                        ? exchange.getRequestBody().readAllBytes()
                        : new byte[0]);
    }
}
