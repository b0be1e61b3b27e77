package dev.tickhouse.route;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.regex.Pattern;

/**
 * What a route gives back.
 *
 * @param text the run's output
 * @param data the same for programs
 * @param silent stores the output without delivering it
 */
public record RouteResult(String text, JsonNode data, boolean silent) {
    /** Models like to dress the marker up. */
    private static final Pattern SILENCE = Pattern.compile("(?i)[*_`\"]*(\\[SILENT]|NO_REPLY)[*_`\".]*");

    public static RouteResult text(String text) {
        return new RouteResult(text, TextNode.valueOf(text), false);
    }

    public static RouteResult data(JsonNode data) {
        return new RouteResult(data.toString(), data, false);
    }

    /** Whether a reply is only a marker for "nothing to report". One that merely mentions a marker is not. */
    public static boolean meansSilence(String reply) {
        return SILENCE.matcher(reply.strip()).matches();
    }

    public RouteResult silenced() {
        return new RouteResult(text, data, true);
    }
}
