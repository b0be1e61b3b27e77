package dev.tickhouse.delivery.teamchat;

import dev.tickhouse.delivery.DeliveryText;
import dev.tickhouse.delivery.TextParts;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts markup into messages that can each be read alone. */
final class MessageParts {
    private static final Pattern FENCE = Pattern.compile("(?m)^ {0,3}```");

    private MessageParts() {}

    /** The title between the service's marks for {@code bold}, then the facts, then {@code link}, which is markup already. */
    static String head(DeliveryText content, String bold, UnaryOperator<String> escape, String link) {
        return DeliveryText.lines(
                content.title().isEmpty() ? "" : bold + escape.apply(content.title()) + bold,
                escape.apply(String.join("\n", content.facts())),
                link);
    }

    /**
     * None is blank. A block of code that is cut is closed and opened again.
     *
     * @param unfinished matches an end of a part that must go with the next one, which may then pass {@code limit}
     */
    static List<String> of(String head, String body, int limit, Pattern unfinished) {
        List<String> cuts = TextParts.split((head + "\n\n" + body).strip(), limit);
        List<String> parts = new ArrayList<>();
        String carried = "";
        boolean inCode = false;
        for (int i = 0; i < cuts.size(); i++) {
            String text = carried + cuts.get(i);
            Matcher end = unfinished.matcher(text);
            carried = i + 1 < cuts.size() && end.find() ? end.group() : "";
            text = text.substring(0, text.length() - carried.length());
            String opening = inCode ? "```\n" : "";
            inCode ^= FENCE.matcher(text).results().count() % 2 == 1;
            if (!text.isBlank()) {
                parts.add(opening + text + (inCode ? "\n```" : ""));
            }
        }
        return parts;
    }
}
