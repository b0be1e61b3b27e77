package dev.tickhouse.delivery.teamchat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.delivery.DeliveryText;
import dev.tickhouse.net.GuardedResponse;
import java.time.Duration;
import java.util.List;

/** What differs between the services whose incoming webhooks post to a team's chat. */
public sealed interface TeamChat permits Slack, Discord {
    /** As its users know it. */
    String name();

    /** The messages that make up a delivery, in order. Each is within the service's limits, and pings nobody. */
    List<ObjectNode> messages(DeliveryText content);

    /** Where to post, given the URL that the user copied. */
    String url(String address);

    /** How long the webhook must be left alone after this answer. */
    Duration pauseAfter(GuardedResponse answer);

    /** The service's own code for a refusal, or empty. Free text is left out, since it may repeat the URL. */
    String errorCode(GuardedResponse answer);
}
