package dev.tickhouse.delivery;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.tickhouse.net.AddressGuard;
import dev.tickhouse.net.BlockedAddressException;
import dev.tickhouse.net.GuardedClient;
import dev.tickhouse.net.GuardedRequest;
import dev.tickhouse.net.GuardedResponse;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;

/** The channels' requests. None follows a redirect, which would turn a POST into a GET that seems to succeed. */
public record ChannelHttp(GuardedClient client) {
    /** For the services whose address the operator sets. */
    public static final AddressGuard ANYWHERE = new AddressGuard(List.of("0.0.0.0/0", "::/0"));

    public static final Duration TIMEOUT = Duration.ofSeconds(20);

    public GuardedResponse post(String url, Map<String, String> headers, String body, String key, Duration timeout)
            throws SendFailure {
        URI parsed;
        try {
            parsed = GuardedRequest.parseUrl(url);
        } catch (IllegalArgumentException e) {
            throw SendFailure.permanent("the target " + Text.describe(e));
        }
        try {
            return client.sendDirect(new GuardedRequest("POST", parsed, headers, body, key, timeout));
        } catch (BlockedAddressException e) {
            throw SendFailure.permanent(Text.describe(e));
        } catch (IOException e) {
            throw SendFailure.passing(GuardedRequest.origin(parsed) + " gave no answer: " + Text.describe(e))
                    .ofServiceIf(client.guard().equals(ANYWHERE));
        } catch (InterruptedException e) {
            throw Threads.cancelled();
        }
    }

    /** For a service that the operator sets: whether the status means a wrong key, a wrong URL or an outage. */
    public static boolean failsEveryAddress(int status) {
        return status == 401 || status == 404 || status >= 500;
    }

    /** The body, or the missing node if it is not JSON, as a proxy's error page is not. */
    public static JsonNode json(GuardedResponse answer) {
        try {
            return Json.parse(answer.body());
        } catch (Refusal notJson) {
            return MissingNode.getInstance();
        }
    }

    /** The pause that {@code Retry-After} asks for, in seconds or as a date; zero if none. */
    public static Duration retryAfter(GuardedResponse answer) {
        String value = answer.headers().getOrDefault("retry-after", "0").strip();
        try {
            return value.matches("\\d{1,9}")
                    ? Duration.ofSeconds(Long.parseLong(value))
                    : Duration.between(Instant.now(), DateTimeFormatter.RFC_1123_DATE_TIME.parse(value, Instant::from));
        } catch (DateTimeParseException unreadable) {
            return Duration.ZERO;
        }
    }
}
