package dev.tickhouse.support;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Hides what looks like a credential in JSON that is stored for people to read. */
public enum Redaction {
    /** Also hides the path of each URL and the value of each header, which may be a key, as a Slack webhook's path is. */
    STRICT,
    /** Keeps the paths and the other values that are needed to see what a call did. */
    CREDENTIALS;

    private static final String HIDDEN = "[hidden]";
    private static final String SECRET_WORD =
            "(?:passw|secret|credential|authorization|cookie|signature|api.?key|private.?key|token$|^key$|^sig$)";
    private static final Pattern SECRET_NAME = Pattern.compile("(?i)" + SECRET_WORD);
    private static final Pattern URL =
            Pattern.compile("(?i)\\b(https?://)(?:[^/@\\s]*+@)?([^/?#\\s\"]++)([/?#][^\\s\"]++)?");
    private static final Pattern WEBHOOK_HOST =
            Pattern.compile("(?i)hooks\\..*|(.*\\.)?discord(app)?\\.com|api\\.telegram\\.org");
    private static final Pattern PARAMETER = Pattern.compile("([?&]([^=&]{1,64})=)[^&#]*+");

    /** So that the result can always be read back inside another object. */
    private static final int MAX_DEPTH = 24;

    public JsonNode apply(JsonNode json) {
        return apply("", json, 0);
    }

    private JsonNode apply(String name, JsonNode value, int depth) {
        if (depth > MAX_DEPTH || (value.isTextual() && SECRET_NAME.matcher(name).find())) {
            return TextNode.valueOf(HIDDEN);
        }
        if (value.isObject()) {
            boolean headers = this == STRICT && name.equals("headers");
            ObjectNode copy = Json.object();
            value.forEachEntry((key, field) -> copy.set(key, apply(headers ? "secret" : key, field, depth + 1)));
            return copy;
        }
        if (value.isArray()) {
            return Json.array()
                    .addAll(value.valueStream()
                            .map(item -> apply(name, item, depth + 1))
                            .toList());
        }
        return value.isTextual() && value.asText().contains("://")
                ? TextNode.valueOf(URL.matcher(value.asText())
                        .replaceAll(url -> Matcher.quoteReplacement(url.group(1) + url.group(2) + rest(url))))
                : value;
    }

    private String rest(MatchResult url) {
        if (url.group(3) == null) {
            return "";
        }
        return this == STRICT || WEBHOOK_HOST.matcher(url.group(2)).matches()
                ? "/…"
                : PARAMETER
                        .matcher(url.group(3))
                        .replaceAll(found -> Matcher.quoteReplacement(
                                SECRET_NAME.matcher(found.group(2)).find() ? found.group(1) + HIDDEN : found.group()));
    }
}
