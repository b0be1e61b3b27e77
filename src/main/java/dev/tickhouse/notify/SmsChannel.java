package dev.tickhouse.notify;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.config.Config;
import dev.tickhouse.net.Answered;
import dev.tickhouse.support.Text;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.Map;

/** Sends a delivery through Twilio's Messages API. The output is cut to fit; what is said about the run is not. */
record SmsChannel(Config config, Http http) implements Channel {
    private static final int MAX_BODY = 1_600;

    @Override
    public void send(Delivery delivery, Progress progress) throws SendFailure {
        String account = config.get(ChannelSettings.SMS_ACCOUNT);
        String token = config.get(ChannelSettings.SMS_TOKEN);
        String from = config.get(ChannelSettings.SMS_FROM);
        String form = String.join(
                "&",
                field("To", delivery.target().address()),
                field(from.matches("MG\\p{XDigit}{32}") ? "MessagingServiceSid" : "From", from),
                field("Body", body(Letter.of(delivery))));
        Answered answer = http.post(
                config.get(ChannelSettings.SMS_URL) + "/2010-04-01/Accounts/" + account + "/Messages.json",
                Map.of(
                        "Content-Type",
                        "application/x-www-form-urlencoded",
                        "Authorization",
                        "Basic " + Base64.getEncoder().encodeToString((account + ":" + token).getBytes(UTF_8))),
                form,
                delivery.id(),
                Http.PATIENCE);
        if (!answer.ok()) {
            JsonNode error = Http.json(answer);
            String detail = error.has("message")
                    ? ": %s (error %s)"
                            .formatted(
                                    error.path("message").asText(),
                                    error.path("code").asText())
                    : "";
            String message = "Twilio answered " + answer.status() + detail.replace(token, "[token]");
            throw answer.status() == 429 || answer.status() >= 500
                    ? SendFailure.passing(message, Http.retryAfter(answer))
                    : SendFailure.permanent(message);
        }
    }

    private static String body(Letter letter) {
        int room = MAX_BODY - Letter.lines(letter.title(), letter.details()).length() - 1;
        return Letter.lines(letter.title(), Text.abbreviate(letter.body(), Math.max(2, room)), letter.details());
    }

    private static String field(String name, String value) {
        return name + "=" + URLEncoder.encode(value, UTF_8);
    }
}
