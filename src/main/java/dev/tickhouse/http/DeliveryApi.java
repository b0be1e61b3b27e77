package dev.tickhouse.http;

import dev.tickhouse.access.Role;
import dev.tickhouse.notify.Delivery;
import dev.tickhouse.notify.DeliveryService;
import io.helidon.http.Method;
import java.util.List;

/** Deliveries and channels. */
public record DeliveryApi(DeliveryService deliveries) implements Api {
    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                new Endpoint(
                        Method.GET,
                        "/api/v1/channels",
                        Role.MEMBER,
                        "List the channels, with the caller's addresses",
                        this::channels),
                new Endpoint(
                        Method.GET, "/api/v1/deliveries", Role.MEMBER, "List deliveries, newest first", this::list),
                new Endpoint(
                        Method.POST,
                        "/api/v1/deliveries/{delivery}/resend",
                        Role.MEMBER,
                        "Send a failed delivery again",
                        this::resend));
    }

    private Reply channels(Call call) {
        return Reply.ok(deliveries.channels(call.caller()));
    }

    private Reply list(Call call) {
        return Reply.page(
                "deliveries",
                deliveries.list(call.caller(), call.query("status"), call.query("cursor"), call.limit()),
                Delivery::toJson);
    }

    private Reply resend(Call call) {
        return Reply.json(
                202, deliveries.resend(call.caller(), call.path("delivery")).toJson());
    }
}
