package dev.tickhouse.tool;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import java.util.stream.Stream;

/** Reads notification targets as models write them: a list, JSON text or one target, each as text or as an object. */
final class TargetList {
    private TargetList() {}

    /** The list as the task API takes it, which is where it is checked. */
    static JsonNode read(JsonNode sent) {
        String text = sent.asText().strip();
        JsonNode value = text.startsWith("[") || text.startsWith("{") ? parse(text) : sent;
        return Json.array()
                .addAll((value.isArray() ? value.valueStream() : Stream.of(value))
                        .map(TargetList::target)
                        .toList());
    }

    private static JsonNode parse(String text) {
        try {
            return Json.parse(text);
        } catch (Refusal notJson) {
            throw Refusal.invalid("notification_targets", "must be a list, for example [\"email:ops@example.com\"]");
        }
    }

    /** Slack and Discord would refuse the body of a plain webhook. */
    private static String urlType(String url) {
        if (url.matches("(?i)https://hooks\\.slack(-gov)?\\.com/(services/|hidden-).*")) {
            return "slack:";
        }
        return url.matches("(?i)https://(\\w+\\.)?discord(app)?\\.com/(api/|hidden-).*") ? "discord:" : "webhook:";
    }

    private static JsonNode target(JsonNode sent) {
        if (!sent.isTextual()) {
            return sent;
        }
        String text = sent.asText().strip();
        String type = text.matches("(?i)https?://.*")
                ? urlType(text)
                : text.matches("[^:]+@.*") ? "email:" : text.startsWith("+") ? "sms:" : "";
        String[] parts = (type + text).split(":", 2);
        return Json.object().put("type", parts[0]).put("target", parts.length > 1 ? parts[1] : null);
    }
}
