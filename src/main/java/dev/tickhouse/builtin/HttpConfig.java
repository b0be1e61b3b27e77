package dev.tickhouse.builtin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.net.GuardedRequest;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.secret.NamedSecrets;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** Turns the config of an {@code http} call into its request. Secrets have a field of their own, so no text is ever scanned for them. */
final class HttpConfig {
    private static final Duration LONGEST = Duration.ofMinutes(10);

    /** A word of a header's name that says that it holds a credential, as in {@code X-Auth-Token} or {@code Cookie}. */
    private static final Pattern CREDENTIAL_NAME = Pattern.compile("(?i)(.*[-_.])?("
            + "authori[sz]ation|o?auth(entication)?|\\w*token|\\w*secret|\\w*pass(word|wd|phrase)|credentials?|cookie2?|jwt|bearer"
            + "|(api|access|app|application|auth|client|functions|license|master|private|service|session|subscription|rapidapi|x)[-_]?key"
            + ")([-_.](key|value|v?\\d+))?");

    private static final Pattern CREDENTIAL_VALUE = Pattern.compile(
            "(?i)\\s*(bearer\\s+\\S{8,}|basic\\s+[a-z0-9+/]{12,}={0,2}|eyJ[\\w-]+\\.[\\w-]+\\.[\\w-]*)\\s*");

    /** Tokens that say where to go on, or which request this is, and open nothing. */
    private static final Pattern HARMLESS_NAME =
            Pattern.compile("(?i).*(page|next|continuation|sync|idempotency)[-_]?token");

    private HttpConfig() {}

    static URI url(JsonNode config) {
        return Fields.parsing(
                "url", () -> GuardedRequest.parseUrl(config.path("url").asText()));
    }

    /** {@code key} gives the idempotency key of a method and a URL. */
    static GuardedRequest request(Caller caller, JsonNode config, NamedSecrets secrets, UnaryOperator<String> key) {
        Duration timeout = timeout(config);
        Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        JsonNode body = config.path("body");
        if (config.hasNonNull("body")) {
            headers.put("Content-Type", body.isTextual() ? "text/plain; charset=utf-8" : "application/json");
        }
        config.path("headers").forEachEntry((name, value) -> put(headers, "headers", name, value.asText()));
        URI plain = url(config);
        String path = plain.getRawPath();
        StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
        Optional.ofNullable(plain.getRawQuery()).ifPresent(query::add);
        for (JsonNode use : config.path("secrets")) {
            String value = secrets.reveal(caller, use.path("name").asText(), plain);
            switch (use.path("in").asText("header")) {
                case "path" -> path = (path.isEmpty() ? "/" : path) + NamedSecrets.inPath(value);
                case "query" -> query.add(NamedSecrets.inQuery(parameter(use)) + "=" + NamedSecrets.inQuery(value));
                default ->
                    put(
                            headers,
                            "secrets",
                            use.path("key").asText("Authorization"),
                            use.path("prefix").asText(use.has("key") ? "" : "Bearer ") + value);
            }
        }
        String method = config.path("method").asText("GET");
        return new GuardedRequest(
                method,
                config.path("secrets").isEmpty() ? plain : URI.create(GuardedRequest.origin(plain) + path + query),
                headers,
                !config.hasNonNull("body") ? null : body.isTextual() ? body.asText() : Json.text(body),
                key.apply(method + " " + plain),
                timeout);
    }

    /** A credential written into a task would be stored and shown. One that an earlier step fetches is not written. */
    static void refuseCredentials(JsonNode config) {
        config.path("headers").forEachEntry((name, value) -> {
            if (isCredential(name, value.asText()) && !value.asText().contains("$step_")) {
                throw Refusal.invalid(
                        "secrets",
                        "must supply the " + name
                                + " header, so that no credential is stored in a task; for example [{\"name\": \"github\""
                                + (name.equalsIgnoreCase("Authorization") ? "" : ", \"key\": " + Refusal.quote(name))
                                + "}]");
            }
        });
    }

    static boolean isCredential(String name, String value) {
        String shortName = Text.abbreviate(name, 100);
        return (CREDENTIAL_NAME.matcher(shortName).matches()
                        && !HARMLESS_NAME.matcher(shortName).matches())
                || CREDENTIAL_VALUE.matcher(value).matches();
    }

    private static void put(Map<String, String> headers, String field, String name, String value) {
        headers.put(name, Fields.parsing(field, () -> {
            GuardedRequest.checkHeader(name, value);
            return value;
        }));
    }

    private static String parameter(JsonNode use) {
        if (use.path("key").asText().isEmpty()) {
            throw Refusal.invalid("secrets", "a secret in the query needs a key, for example \"api_key\"");
        }
        return use.path("key").asText();
    }

    private static Duration timeout(JsonNode config) {
        Duration timeout = config.hasNonNull("timeout")
                ? Fields.parsing(
                        "timeout", () -> Durations.parse(config.path("timeout").asText()))
                : Duration.ofSeconds(30);
        if (timeout.toSeconds() < 1 || timeout.compareTo(LONGEST) > 0) {
            throw Refusal.invalid("timeout", "must be from 1s to 10m, for example \"30s\"");
        }
        return timeout;
    }
}
