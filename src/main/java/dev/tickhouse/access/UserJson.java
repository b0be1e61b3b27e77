package dev.tickhouse.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.schedule.Schedules;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Converts users to and from the API's JSON. */
public final class UserJson {
    static final List<String> LIMITS = Stream.concat(
                    Stream.of("max_tasks", "min_interval", "daily_token_budget"),
                    Stream.of(LimitKind.values()).map(LimitKind::wire))
            .toList();

    private static final Pattern EMAIL =
            Pattern.compile("[\\p{L}\\p{N}.!#$%&'*+/=?^_`{|}~-]{1,64}@[\\p{L}\\p{N}.-]{1,255}");

    private UserJson() {}

    public static ObjectNode of(User user) {
        ObjectNode json = Json.object()
                .put("name", user.name())
                .put("org", user.org())
                .put("role", Text.wire(user.role()))
                .put("timezone", user.zone().getId())
                .put("email", Json.orNull(user.email()))
                .put("external_id", Json.orNull(user.externalId()))
                .setAll(of(user.limits()));
        json.putArray("tokens").addAll(user.tokens().stream().map(UserJson::of).toList());
        return json.put("created_at", user.createdAt().toString());
    }

    /** With the times at which their tokens were last used. */
    public static ObjectNode of(User user, Map<String, Instant> lastUsed) {
        ObjectNode json = of(user);
        json.path("tokens")
                .forEach(token -> ((ObjectNode) token)
                        .put(
                                "last_used_at",
                                Json.instant(lastUsed.get(token.path("id").asText()))));
        return json;
    }

    /** Omits the token's hash. */
    public static ObjectNode of(User.Token token) {
        return token.credential()
                .toJson()
                .put("label", token.label())
                .put("agent", Json.orNull(token.agent()))
                .put("created_at", token.createdAt().toString())
                .putNull("last_used_at");
    }

    static ObjectNode of(User.UserLimits limits) {
        ObjectNode json = Json.object()
                .put("max_tasks", limits.maxTasks())
                .put("min_interval", limits.minInterval() == null ? null : Durations.format(limits.minInterval()))
                .put("daily_token_budget", limits.dailyTokenBudget());
        for (LimitKind kind : LimitKind.values()) {
            json.put(kind.wire(), limits.overrides().get(kind));
        }
        return json;
    }

    /** Applies the fields that are present to {@code base}. A null resets a field to its default. */
    static User patch(User base, Fields fields) {
        Fields all = fields.over(of(base));
        String zone = Objects.requireNonNullElse(all.text("timezone", "Europe/Berlin"), "UTC");
        String email = Objects.requireNonNullElse(all.text("email", "ops@example.com"), "")
                .strip();
        if (!email.isEmpty() && !EMAIL.matcher(email).matches()) {
            throw Refusal.invalid("email", Refusal.quote(email) + " is not an address such as \"ops@example.com\"");
        }
        return new User(
                base.name(),
                base.org(),
                Role.parse(all.requiredText("role", "member")),
                Fields.parsing("timezone", () -> Schedules.zone(zone)),
                email,
                Objects.requireNonNullElse(all.text("external_id", "auth0|42", 1024), ""),
                limits(all),
                base.tokens(),
                base.createdAt());
    }

    static User.UserLimits limits(Fields fields) {
        String interval = fields.text("min_interval", "5m");
        Map<LimitKind, Long> overrides = new EnumMap<>(LimitKind.class);
        for (LimitKind kind : LimitKind.values()) {
            JsonNode value = fields.node(kind.wire());
            if (value != null) {
                overrides.put(kind, Fields.parsing(kind.wire(), () -> kind.parse(value)));
            }
        }
        return new User.UserLimits(
                count(fields, "max_tasks", 100),
                interval == null ? null : Fields.parsing("min_interval", () -> Durations.parse(interval)),
                count(fields, "daily_token_budget", 1_000_000),
                Map.copyOf(overrides));
    }

    private static @Nullable Integer count(Fields fields, String name, int example) {
        return fields.node(name) == null ? null : Integer.valueOf(fields.integer(name, 0, Integer.MAX_VALUE, example));
    }
}
