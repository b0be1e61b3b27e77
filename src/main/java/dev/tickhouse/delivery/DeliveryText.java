package dev.tickhouse.delivery;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.event.Event;
import dev.tickhouse.route.Reason;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A delivery in words for a person.
 *
 * @param title one line of plain text; empty for the answer in a chat
 * @param facts lines of plain text about the run
 * @param body Markdown
 */
public record DeliveryText(String title, List<String> facts, String link, String body) {
    public static DeliveryText of(Delivery delivery) {
        JsonNode fields = Json.parse(delivery.subject().payload());
        String name = line(fields.path("display_name").asText(""), 150);
        String link = line(fields.path("link").asText(""), 500);
        String text = fields.path("text").asText("");
        return switch (delivery.subject().eventType()) {
            case Event.REPORT ->
                new DeliveryText(
                        name + ": " + status(fields),
                        facts(fields),
                        link,
                        fields.path("output").asText(""));
            case Event.WARNING -> new DeliveryText("Warning: " + name, List.of(), link, text);
            case Event.BROKEN -> new DeliveryText("Stopped: " + name, List.of(), link, text);
            case Event.RESPONSE -> new DeliveryText("", List.of(), "", text);
            default -> new DeliveryText(name.isEmpty() ? "Tickhouse" : name, List.of(), "", text);
        };
    }

    public DeliveryText saying(String otherBody) {
        return new DeliveryText(title, facts, link, otherBody);
    }

    /** The facts and the link, a line each. */
    public String details() {
        return lines(String.join("\n", facts), link);
    }

    /** Those of the texts that are not empty, each beginning a line. */
    public static String lines(String... texts) {
        return Stream.of(texts).filter(text -> !text.isEmpty()).collect(Collectors.joining("\n"));
    }

    private static List<String> facts(JsonNode fields) {
        long millis = fields.path("duration_ms").asLong();
        List<String> facts = new ArrayList<>();
        facts.add("Run: " + line(fields.path("run_id").asText(), 64));
        facts.add("Status: " + status(fields));
        facts.add(
                "Duration: " + (millis < 1_000 ? millis + "ms" : Durations.format(Duration.ofSeconds(millis / 1_000))));
        if (fields.hasNonNull("error")) {
            facts.add("Error: " + line(fields.path("error").asText(), 600));
        }
        return facts;
    }

    private static String status(JsonNode fields) {
        if (fields.path("reason").asText().equals(Reason.RESOLVED.wire())) {
            return "resolved";
        }
        return line(fields.path("status").asText().replace('_', ' '), 20);
    }

    /** Without a line break, a title cannot begin another header. */
    private static String line(String text, int limit) {
        return Text.abbreviate(text, limit)
                .replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]+", " ")
                .strip();
    }
}
