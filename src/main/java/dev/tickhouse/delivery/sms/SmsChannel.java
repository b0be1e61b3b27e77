package dev.tickhouse.delivery.sms;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.config.Config;
import dev.tickhouse.delivery.Channel;
import dev.tickhouse.delivery.ChannelHttp;
import dev.tickhouse.delivery.ChannelSettings;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.delivery.DeliveryText;
import dev.tickhouse.delivery.SendFailure;
import dev.tickhouse.net.GuardedResponse;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.Map;

/** Sends a delivery through Twilio's Messages API. */
public record SmsChannel(Config config, ChannelHttp http) implements Channel {
    /** Twilio queues messages itself, but refuses too many requests at once. */
    @Override
    public int maxAddresses() {
        return 32;
    }

    @Override
    public void send(Delivery delivery, SendProgress progress) throws SendFailure {
        String account = config.get(ChannelSettings.SMS_ACCOUNT);
        String token = config.get(ChannelSettings.SMS_TOKEN);
        String from = config.get(ChannelSettings.SMS_FROM);
        String form = String.join(
                "&",
                field("To", delivery.target().address()),
                field(from.matches("MG\\p{XDigit}{32}") ? "MessagingServiceSid" : "From", from),
                field("Body", SmsText.of(DeliveryText.of(delivery))));
        GuardedResponse answer = http.post(
                config.get(ChannelSettings.SMS_URL) + "/2010-04-01/Accounts/" + account + "/Messages.json",
                Map.of(
                        "Content-Type",
                        "application/x-www-form-urlencoded",
                        "Authorization",
                        "Basic " + Base64.getEncoder().encodeToString((account + ":" + token).getBytes(UTF_8))),
                form,
                delivery.id(),
                ChannelHttp.TIMEOUT);
        if (!answer.ok()) {
            JsonNode error = ChannelHttp.json(answer);
            String detail = error.has("message")
                    ? ": %s (error %s)"
                            .formatted(
                                    error.path("message").asText(),
                                    error.path("code").asText())
                    : "";
            String message = "Twilio answered " + answer.status() + detail.replace(token, "[token]");
            SendFailure failure = answer.status() == 429 || answer.status() >= 500
                    ? SendFailure.passing(message, ChannelHttp.retryAfter(answer))
                    : SendFailure.permanent(message);
            throw failure.ofServiceIf(ChannelHttp.failsEveryAddress(answer.status()));
        }
    }

    private static String field(String name, String value) {
        return name + "=" + URLEncoder.encode(value, UTF_8);
    }
}
