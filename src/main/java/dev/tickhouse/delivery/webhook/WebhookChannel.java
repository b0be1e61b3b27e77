package dev.tickhouse.delivery.webhook;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.delivery.Channel;
import dev.tickhouse.delivery.ChannelHttp;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.delivery.SendFailure;
import dev.tickhouse.delivery.WebhookKeys;
import dev.tickhouse.event.Event;
import dev.tickhouse.net.GuardedResponse;
import dev.tickhouse.support.Json;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** Posts a delivery as the Standard Webhooks specification says. Its id and body are the same on every attempt. */
public record WebhookChannel(WebhookKeys keys, OrgWebhooks orgs, ChannelHttp http) implements Channel {
    private record Receiver(String url, String secret) {}

    @Override
    public int maxAddresses() {
        return 4_000;
    }

    @Override
    public boolean readByPeople() {
        return false;
    }

    @Override
    public void send(Delivery delivery, SendProgress progress) throws SendFailure {
        Receiver receiver = receiver(delivery);
        ObjectNode data = (ObjectNode) Json.parse(delivery.subject().payload());
        String type = delivery.subject().eventType();
        ObjectNode envelope = Json.object()
                .put(
                        "type",
                        type.equals(Event.REPORT) || type.equals(Event.RUN_DONE)
                                ? "run." + data.path("status").asText()
                                : type.replace('_', '.'));
        envelope.set("timestamp", data.remove("timestamp"));
        String body = Json.text(envelope.set("data", data));
        // The receiver compares this with its own clock.
        long now = Instant.now().getEpochSecond();
        GuardedResponse answer = http.post(
                receiver.url(),
                Map.of(
                        "Content-Type", "application/json",
                        "webhook-id", delivery.id(),
                        "webhook-timestamp", String.valueOf(now),
                        "webhook-signature", keys.sign(receiver.secret(), delivery.id(), now, body)),
                body,
                delivery.id(),
                ChannelHttp.TIMEOUT);
        // The answer's body is left out, as it may repeat the URL's secret part.
        String message = "the webhook answered " + answer.status();
        if (answer.status() == 410) {
            throw SendFailure.permanent(message + ", so it wants no more; "
                    + (delivery.target().org().isPresent()
                            ? "remove the org's webhook"
                            : "take it out of notification_targets"));
        } else if (answer.status() / 100 == 3) {
            throw SendFailure.permanent(message + ", and redirects are not followed; give the new URL");
        } else if (!answer.ok()) {
            throw SendFailure.passing(message, ChannelHttp.retryAfter(answer));
        }
    }

    /** An org's URL is looked up at each attempt, and so is stored with no user's delivery. */
    private Receiver receiver(Delivery delivery) throws SendFailure {
        Optional<String> org = delivery.target().org();
        if (org.isEmpty()) {
            return new Receiver(delivery.target().address(), keys.secretOf(delivery.owner()));
        }
        return org.flatMap(orgs::loaded)
                .map(hook -> new Receiver(hook.url(), keys.secretOfOrg(hook.org(), hook.nonce())))
                .orElseThrow(() -> SendFailure.permanent("the org's webhook has been removed"));
    }
}
