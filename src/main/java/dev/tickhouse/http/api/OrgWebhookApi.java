package dev.tickhouse.http.api;

import dev.tickhouse.access.Role;
import dev.tickhouse.delivery.webhook.OrgWebhookService;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import io.helidon.http.Method;
import java.util.List;

/** The endpoints for the webhook that gets the results of all of an org's users. */
public record OrgWebhookApi(OrgWebhookService webhooks) implements Api {
    private static final String PATH = "/api/v1/orgs/{org}/webhook";
    private static final String EXAMPLE = "{\"url\": \"" + OrgWebhookService.EXAMPLE_URL + "\"}";

    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                new Endpoint(
                        Method.GET,
                        PATH,
                        Role.ADMIN,
                        "Show an org's webhook and its secret",
                        call -> Reply.ok(webhooks.show(call.caller(), call.path("org")))),
                new Endpoint(
                        Method.PUT,
                        PATH,
                        Role.ADMIN,
                        "Send the results of all of an org's users to one webhook",
                        call -> Reply.ok(webhooks.set(
                                call.caller(), call.path("org"), call.fields(EXAMPLE, "url", "rotate_secret")))),
                new Endpoint(
                        Method.DELETE,
                        PATH,
                        Role.ADMIN,
                        "Remove an org's webhook",
                        call -> Reply.ok(webhooks.remove(call.caller(), call.path("org")))));
    }
}
