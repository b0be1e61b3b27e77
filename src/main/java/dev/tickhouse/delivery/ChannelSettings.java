package dev.tickhouse.delivery;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.access.Users;
import dev.tickhouse.config.Config;
import dev.tickhouse.config.Setting;
import dev.tickhouse.net.GuardedRequest;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Target;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The channels as the operator has set them up. docs/channels.md explains each setting. */
public record ChannelSettings(Config config) {
    public static final Setting<String> TELEGRAM_TOKEN = formed(
            "telegram.token", "[\\w:-]*", "must be a bot's token as BotFather gives it, for example 123456:ABC-def");
    public static final Setting<String> TELEGRAM_URL = url("telegram.url", "https://api.telegram.org");
    public static final Setting<Map<String, String>> ALLOW_FROM =
            new Setting<>("telegram.allow_from", Map.of(), ChannelSettings::chats);
    public static final Setting<String> EMAIL_HOST = Setting.text("email.host", "");
    public static final Setting<Integer> EMAIL_PORT = Setting.integer("email.port", 0, 0, 65_535);
    public static final Setting<String> EMAIL_TLS =
            formed("email.tls", "(starttls|implicit|none)?", "must be starttls, implicit or none");
    public static final Setting<String> EMAIL_TRUST = Setting.text("email.trust", "");
    public static final Setting<String> EMAIL_USER = Setting.text("email.user", "");
    public static final Setting<String> EMAIL_PASSWORD = Setting.text("email.password", "");
    public static final Setting<String> EMAIL_FROM = Setting.text("email.from", "");
    public static final Setting<String> EMAIL_MODEL = Setting.text("email.model", "");
    public static final Setting<String> SMS_ACCOUNT =
            formed("sms.account_sid", "\\w*", "must be a Twilio account SID, which begins with AC");
    public static final Setting<String> SMS_TOKEN = Setting.text("sms.auth_token", "");
    public static final Setting<String> SMS_FROM = Setting.text("sms.from", "");
    public static final Setting<String> SMS_URL = url("sms.url", "https://api.twilio.com");
    public static final Setting<String> PUBLIC_URL = url("public_url", "");

    private static final Pattern ALLOWED_CHAT = Pattern.compile("(-?\\d{1,16}(?::[1-9]\\d{0,9}(?=:))?)(?::(.+))?");
    private static final Setting<String> WEBHOOK_SECRET = Setting.text("webhook.secret", "");
    private static final Setting<List<String>> CURATOR = Setting.list("notify.curator");
    private static final Setting<Integer> ATTEMPTS = Setting.integer("notify.attempts", 12, 1, 1_000);
    private static final Setting<Duration> BACKOFF =
            Setting.duration("notify.backoff", Duration.ofSeconds(5), Duration.ofSeconds(1));

    public static final List<Setting<?>> ALL = List.of(
            TELEGRAM_TOKEN,
            TELEGRAM_URL,
            ALLOW_FROM,
            EMAIL_HOST,
            EMAIL_PORT,
            EMAIL_TLS,
            EMAIL_TRUST,
            EMAIL_USER,
            EMAIL_PASSWORD,
            EMAIL_FROM,
            EMAIL_MODEL,
            SMS_ACCOUNT,
            SMS_TOKEN,
            SMS_FROM,
            SMS_URL,
            WEBHOOK_SECRET,
            CURATOR,
            ATTEMPTS,
            BACKOFF,
            PUBLIC_URL);

    /** Refuses a channel that is half set up. */
    public void validate() {
        needs(EMAIL_HOST, EMAIL_FROM);
        needs(EMAIL_FROM, EMAIL_HOST);
        needs(EMAIL_USER, EMAIL_PASSWORD);
        needs(EMAIL_PASSWORD, EMAIL_USER);
        needs(SMS_ACCOUNT, SMS_TOKEN);
        needs(SMS_ACCOUNT, SMS_FROM);
        needs(SMS_TOKEN, SMS_ACCOUNT);
        if (has(Target.ChannelType.WEBHOOK)) {
            var _ = webhookKeys();
        }
        for (Target target : curator()) {
            if (target.address().isEmpty() || !has(target.type())) {
                throw Refusal.invalid(
                        CURATOR.key(),
                        target.address().isEmpty()
                                ? "each entry needs its address, for example email:ops@example.com"
                                : "needs the setting "
                                        + switchOf(target.type()).orElseThrow().key());
            }
        }
    }

    public boolean has(Target.ChannelType type) {
        return switchOf(type).map(setting -> !config.get(setting).isEmpty()).orElse(true);
    }

    /** The setting that turns a channel on, unless it is always on. */
    public static Optional<Setting<String>> switchOf(Target.ChannelType type) {
        return switch (type) {
            case TELEGRAM -> Optional.of(TELEGRAM_TOKEN);
            case EMAIL -> Optional.of(EMAIL_HOST);
            case SMS -> Optional.of(SMS_ACCOUNT);
            case WEBHOOK -> Optional.of(WEBHOOK_SECRET);
            case SLACK, DISCORD -> Optional.empty();
        };
    }

    public List<Target> curator() {
        try {
            return config.get(CURATOR).stream().map(Target::parse).toList();
        } catch (Refusal refusal) {
            throw refusal.about(CURATOR.key());
        }
    }

    public Backoff backoff() {
        return new Backoff(config.get(ATTEMPTS), config.get(BACKOFF));
    }

    public WebhookKeys webhookKeys() {
        return Fields.parsing(WEBHOOK_SECRET.key(), () -> new WebhookKeys(config.get(WEBHOOK_SECRET)));
    }

    private void needs(Setting<String> given, Setting<String> needed) {
        if (!config.get(given).isEmpty() && config.get(needed).isEmpty()) {
            throw Refusal.invalid(needed.key(), "is needed with " + given.key() + "; set " + needed.variable());
        }
    }

    private static Setting<String> formed(String key, String form, String advice) {
        return checked(key, "", text -> {
            if (!text.matches(form)) {
                throw new IllegalArgumentException(advice);
            }
            return text;
        });
    }

    private static Setting<String> url(String key, String fallback) {
        return checked(
                key, fallback, text -> GuardedRequest.parseUrl(text).toString().replaceFirst("/+$", ""));
    }

    private static Setting<String> checked(String key, String fallback, UnaryOperator<String> check) {
        return new Setting<>(key, fallback, Setting.text(key, fallback).parser().andThen(check));
    }

    /**
     * A mapping of chats or topics to users, or a list of {@code chat}, {@code chat:user} or {@code chat:topic:user}. A bare
     * chat is the first operator's.
     */
    private static Map<String, String> chats(JsonNode setting) {
        JsonNode json = setting.isTextual() && setting.asText().strip().matches("(?s)[\\[{].*")
                ? Json.parse(setting.asText())
                : setting;
        List<String> entries = json.isObject()
                ? json.propertyStream()
                        .map(entry -> entry.getKey() + ":" + entry.getValue().asText(""))
                        .toList()
                : Setting.list("").parser().apply(json);
        Map<String, String> chats = new LinkedHashMap<>();
        for (String entry : entries) {
            Matcher parts = ALLOWED_CHAT.matcher(entry);
            if (!parts.matches()) {
                throw new IllegalArgumentException(
                        Refusal.quote(entry) + " is not a chat id and its user, for example 123456789:operator");
            }
            String address = TelegramAddress.parse(parts.group(1)).toString();
            String user = Objects.requireNonNullElse(parts.group(2), Users.OPERATOR);
            if (chats.put(address, user.strip()) != null) {
                throw new IllegalArgumentException("has the chat " + address + " twice; a chat belongs to one user");
            }
        }
        return chats;
    }
}
