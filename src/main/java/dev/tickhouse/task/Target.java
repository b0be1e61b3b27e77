package dev.tickhouse.task;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NumericNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.net.GuardedRequest;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Secrets;
import dev.tickhouse.support.Text;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Somewhere that a message can be sent.
 *
 * @param address empty for the owner's own email address or Telegram chats
 */
public record Target(ChannelType type, String address) {
    private static final int MAX_TARGETS = 10;

    /** Stands where the secret part of a URL was. */
    private static final String HIDDEN = "/hidden-";

    private static final Pattern HIDDEN_URL = Pattern.compile("https?://[^/]*" + HIDDEN + "\\p{XDigit}{12}");
    private static final Pattern ORG_QUEUE = Pattern.compile("(?s)org:\\d+:(.*)");
    private static final String EXAMPLE = "{\"type\": \"email\", \"target\": \"ops@example.com\"}";

    public enum ChannelType {
        TELEGRAM("-?\\d{1,16}(:[1-9]\\d{0,9})?", "a chat id, or CHAT:TOPIC", "123456789"),
        EMAIL(
                "[\\w!#$%&'*+/=?^`{|}~-][\\w.!#$%&'*+/=?^`{|}~-]{0,63}@[\\p{L}\\p{N}.-]{1,255}",
                "one address", "ops@example.com"),
        SMS("\\+[1-9]\\d{5,14}", "a number with its country code", "+14155550100"),
        WEBHOOK("(?i)https?://\\S+", "an http or https URL", "https://example.com/hook"),
        SLACK("(?i)https?://\\S+", "the URL of an incoming webhook", "https://hooks.slack.com/services/T0/B0/KEY"),
        DISCORD("(?i)https?://\\S+", "the URL of a webhook", "https://discord.com/api/webhooks/1/KEY");

        private final Pattern form;
        private final String kind;
        private final String example;

        ChannelType(String form, String kind, String example) {
            this.form = Pattern.compile(form);
            this.kind = kind;
            this.example = example;
        }

        boolean isAddress(String text) {
            return form.matcher(text).matches();
        }

        /** Whether a user has addresses of this type without naming them. */
        public boolean hasDefault() {
            return this == TELEGRAM || this == EMAIL;
        }

        /** Whether an address is a URL that a user chooses, and that may hold a key. */
        public boolean takesUrl() {
            return this == WEBHOOK || isTeamChat();
        }

        public boolean isTeamChat() {
            return this == SLACK || this == DISCORD;
        }
    }

    /** Reads {@code email} or {@code sms:+14155550100}. */
    public static Target parse(String text) {
        String[] parts = text.split(":", 2);
        return read(Json.object().put("type", parts[0]).put("target", parts.length > 1 ? parts[1] : null));
    }

    /** The {@code notification_targets} of the fields, each once. */
    public static List<Target> listIn(Fields fields) {
        String name = "notification_targets";
        JsonNode list = Objects.requireNonNullElse(fields.node(name), Json.array());
        if (!list.isArray() || list.size() > MAX_TARGETS) {
            throw Refusal.invalid(
                    name, "must be a list of up to %d targets, for example [%s]".formatted(MAX_TARGETS, EXAMPLE));
        }
        Set<Target> targets = new LinkedHashSet<>();
        for (int i = 0; i < list.size(); i++) {
            try {
                targets.add(read(list.get(i)));
            } catch (Refusal refusal) {
                throw refusal.under(name + "[" + i + "]");
            }
        }
        return List.copyOf(targets);
    }

    /** One of the queues of an org's webhook. No user can write such an address. */
    public static Target ofOrg(String org, int queue) {
        return new Target(ChannelType.WEBHOOK, "org:" + queue + ":" + org);
    }

    /** The org whose webhook this is, if it is one. */
    public Optional<String> org() {
        Matcher parts = ORG_QUEUE.matcher(address);
        return type == ChannelType.WEBHOOK && parts.matches() ? Optional.of(parts.group(1)) : Optional.empty();
    }

    /** As a task shows it. A team chat's URL is its origin and a digest, by which {@link #revealed} finds it again. */
    public Target hidden() {
        return type.isTeamChat() && !isHidden()
                ? new Target(
                        type,
                        withoutSecret().address() + HIDDEN + HexFormat.of().formatHex(Secrets.sha256(address), 0, 6))
                : this;
    }

    public boolean isHidden() {
        return type.isTeamChat() && HIDDEN_URL.matcher(address).matches();
    }

    /** The targets, with each hidden one replaced by the one of {@code known} that it stands for. */
    public static List<Target> revealed(List<Target> targets, List<Target> known) {
        return targets.stream()
                .map(target -> known.stream()
                        .filter(candidate -> candidate.hidden().equals(target))
                        .findFirst()
                        .orElse(target))
                .distinct()
                .toList();
    }

    /** A URL is cut to its origin, since the rest may be a key. */
    public Target withoutSecret() {
        if (!type.takesUrl()) {
            return this;
        }
        Optional<String> org = org();
        if (org.isPresent()) {
            return new Target(type, "org:" + org.get());
        }
        try {
            return new Target(type, GuardedRequest.origin(GuardedRequest.parseUrl(address)));
        } catch (IllegalArgumentException unreadable) {
            return new Target(type, "");
        }
    }

    public ObjectNode toJson() {
        return Json.object().put("type", Text.wire(type)).put("target", Json.orNull(address));
    }

    private static Target read(JsonNode json) {
        Fields fields = Fields.of(json, EXAMPLE).only(List.of("type", "target"));
        fields.requiredText("type", "email");
        ChannelType type = fields.choice("type", ChannelType.EMAIL);
        String address = fields.node("target") instanceof NumericNode chat
                ? chat.asText()
                : Objects.requireNonNullElse(fields.text("target", type.example, 8 * 1024), "")
                        .strip();
        // The text is not repeated, as a URL may hold a key.
        if (address.isEmpty() ? !type.hasDefault() : !type.isAddress(address)) {
            throw Refusal.invalid("target", "must be %s, for example \"%s\"".formatted(type.kind, type.example));
        }
        return new Target(type, address);
    }
}
