package dev.tickhouse.delivery.teamchat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.tickhouse.delivery.Channel;
import dev.tickhouse.delivery.ChannelHttp;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.delivery.DeliveryText;
import dev.tickhouse.delivery.SendFailure;
import dev.tickhouse.net.GuardedResponse;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Posts a delivery to an incoming webhook, as one message or several in order. A retry goes on with the part that failed. */
public final class TeamChatChannel implements Channel {
    /** A longer pause is not waited out in a sender. The service then answers 429, and the delivery waits in the table. */
    private static final Duration LONGEST_PACE = Duration.ofSeconds(5);

    private final TeamChat service;
    private final ChannelHttp http;

    /** When each webhook may get its next message, by {@link System#nanoTime}. */
    private final Cache<String, Long> readyAt =
            Caffeine.newBuilder().expireAfterWrite(LONGEST_PACE).build();

    public TeamChatChannel(TeamChat service, ChannelHttp http) {
        this.service = service;
        this.http = http;
    }

    @Override
    public int maxAddresses() {
        return 256;
    }

    @Override
    public void send(Delivery delivery, SendProgress progress) throws SendFailure {
        String url;
        try {
            url = service.url(delivery.target().address());
        } catch (IllegalArgumentException e) {
            throw SendFailure.permanent("the target " + Text.describe(e));
        }
        List<ObjectNode> messages = service.messages(DeliveryText.of(delivery));
        for (int i = delivery.state().partsSent(); i < messages.size(); i++) {
            post(url, messages.get(i), delivery.id() + "-" + i);
            if (i + 1 < messages.size()) {
                progress.partsSent(i + 1);
            }
        }
    }

    private void post(String url, ObjectNode message, String key) throws SendFailure {
        Long ready = readyAt.getIfPresent(url);
        if (ready != null) {
            Threads.pause(Duration.ofNanos(ready - System.nanoTime()));
        }
        GuardedResponse answer = http.post(
                url, Map.of("Content-Type", "application/json"), Json.text(message), key, ChannelHttp.TIMEOUT);
        Duration pause = service.pauseAfter(answer);
        if (!answer.ok()) {
            throw failure(answer, pause);
        }
        readyAt.put(url, System.nanoTime() + Math.min(pause.toNanos(), LONGEST_PACE.toNanos()));
    }

    private SendFailure failure(GuardedResponse answer, Duration pause) {
        String code = service.errorCode(answer);
        String message = service.name() + " answered " + answer.status() + (code.isEmpty() ? "" : " (" + code + ")");
        if (answer.status() == 408 || answer.status() == 429 || answer.status() >= 500) {
            return SendFailure.passing(message, pause);
        }
        return SendFailure.permanent(
                answer.status() == 400 ? message : message + "; check that the webhook and its channel still exist");
    }
}
