package dev.tickhouse.agent.model;

import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Refusal;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A model as the operator configured it.
 *
 * @param id what the provider calls it
 * @param maxTokens the longest answer
 * @param historyTokens how much of a thread is sent before it is compacted
 * @param timeout for each HTTP call
 */
public record ModelSpec(
        String name,
        Provider provider,
        URI url,
        String id,
        String key,
        int maxTokens,
        int historyTokens,
        Duration timeout) {
    static final Duration TIMEOUT = Duration.ofMinutes(2);

    public enum Provider {
        OPENAI("https://api.openai.com/v1"),
        ANTHROPIC("https://api.anthropic.com/v1");

        private final String usualUrl;

        Provider(String usualUrl) {
            this.usualUrl = usualUrl;
        }
    }

    static ModelSpec parse(String name, Fields fields, Map<String, String> environment) {
        fields.only(List.of("provider", "url", "model", "key", "key_env", "max_tokens", "history_tokens", "timeout"));
        Provider provider = fields.choice("provider", Provider.OPENAI);
        String timeout = fields.text("timeout", "2m");
        URI url = url(Objects.requireNonNullElse(fields.text("url", provider.usualUrl), provider.usualUrl));
        return new ModelSpec(
                name,
                provider,
                url.getPath().isEmpty() ? url.resolve("/v1") : url,
                fields.requiredText("model", "llama3.2"),
                key(fields, environment),
                fields.integer("max_tokens", 1, 1_000_000, 4_096),
                fields.integer("history_tokens", 100, 10_000_000, 8_000),
                timeout == null ? TIMEOUT : Fields.parsing("timeout", () -> Durations.parse(timeout)));
    }

    /** Leaves the key out. */
    @Override
    public String toString() {
        return name.equals(id) ? "%s at %s".formatted(id, url) : "%s (%s at %s)".formatted(name, id, url);
    }

    /** The text is not quoted back, since a key may have been pasted into it. */
    private static URI url(String text) {
        Refusal refusal = Refusal.invalid(
                "url",
                "must be an http or https address without a user or a query, for example \"http://localhost:11434/v1\"");
        try {
            URI url = new URI(text.strip().replaceFirst("(/chat/completions|/messages)?/*$", ""));
            boolean web = "http".equals(url.getScheme()) || "https".equals(url.getScheme());
            if (web && url.getHost() != null && url.getUserInfo() == null && url.getQuery() == null) {
                return url;
            }
        } catch (URISyntaxException e) {
            throw refusal;
        }
        throw refusal;
    }

    private static String key(Fields fields, Map<String, String> environment) {
        String variable = fields.text("key_env", "ANTHROPIC_API_KEY");
        String key = variable == null
                ? Objects.requireNonNullElse(fields.text("key", "sk-..."), "")
                : environment.get(variable);
        if (key == null) {
            throw Refusal.invalid("key_env", "names an environment variable that is not set");
        }
        // The HTTP client would refuse such a header with a message that quotes it.
        if (!key.strip().matches("\\p{Graph}*")) {
            throw Refusal.invalid("key", "may hold only visible ASCII characters");
        }
        return key.strip();
    }
}
