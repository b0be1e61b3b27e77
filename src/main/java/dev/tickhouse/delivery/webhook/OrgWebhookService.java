package dev.tickhouse.delivery.webhook;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.delivery.AddressBook;
import dev.tickhouse.delivery.ChannelSettings;
import dev.tickhouse.delivery.webhook.OrgWebhooks.OrgWebhook;
import dev.tickhouse.event.Event;
import dev.tickhouse.event.EventLog;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Secrets;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.Target;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Sets, shows and removes an org's webhook. It reaches the channel only through tables, so it may run on any server. */
public record OrgWebhookService(OrgWebhooks hooks, AddressBook book, EventLog events, InstantSource clock) {
    /** Tells the channel to read the webhooks again. */
    public static final String CHANGED = "org_webhook_changed";

    public static final String EXAMPLE_URL = "https://example.com/results";

    public ObjectNode show(Caller caller, String org) {
        authorize(caller, org);
        return toJson(require(org));
    }

    /** Another URL keeps the secret, and takes over the deliveries that are pending. */
    public ObjectNode set(Caller caller, String org, Fields fields) {
        authorize(caller, org);
        book.requireConfigured(Target.ChannelType.WEBHOOK);
        String url = fields.requiredText("url", EXAMPLE_URL).strip();
        book.checkUrl("url", url);
        boolean rotate = Objects.equals(fields.bool("rotate_secret"), true);
        Optional<OrgWebhook> before = hooks.find(org);
        if (before.isEmpty()
                && book.users().all().stream().noneMatch(user -> user.org().equals(org))) {
            throw new Refusal(Refusal.Kind.NOT_FOUND, "no user is in the org " + Refusal.quote(org));
        }
        OrgWebhook hook = new OrgWebhook(
                org,
                url,
                before.filter(_ -> !rotate).map(OrgWebhook::nonce).orElseGet(Secrets::generate),
                before.map(OrgWebhook::since).orElseGet(() -> events.stream("1").head()),
                now());
        store(hook);
        return toJson(hook);
    }

    public ObjectNode remove(Caller caller, String org) {
        authorize(caller, org);
        store(new OrgWebhook(org, "", "", require(org).since(), now()));
        return Json.object().put("org", org).put("deleted", true);
    }

    private static void authorize(Caller caller, String org) {
        if (caller.role() != Role.OPERATOR
                && !(caller.role() == Role.ADMIN && caller.org().equals(org))) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "only an org's admin or an operator may manage its webhook");
        }
    }

    private OrgWebhook require(String org) {
        return hooks.find(org)
                .orElseThrow(
                        () -> new Refusal(Refusal.Kind.NOT_FOUND, "the org " + Refusal.quote(org) + " has no webhook"));
    }

    private void store(OrgWebhook hook) {
        hooks.write(hook);
        Instant at = hook.updatedAt();
        String payload = Json.object().put("org", hook.org()).toString();
        events.append(List.of(
                new Event(Ulid.next(at), at, CHANGED, "deliveries", "info", payload, List.of("webhook"), "", "")));
    }

    private ObjectNode toJson(OrgWebhook hook) {
        ChannelSettings settings = book.settings();
        return Json.object()
                .put("org", hook.org())
                .put(
                        "target",
                        new Target(Target.ChannelType.WEBHOOK, hook.url())
                                .withoutSecret()
                                .address())
                .put(
                        "secret",
                        settings.has(Target.ChannelType.WEBHOOK)
                                ? settings.webhookKeys().secretOfOrg(hook.org(), hook.nonce())
                                : null)
                .put("updated_at", hook.updatedAt().toString());
    }

    private Instant now() {
        return clock.instant().truncatedTo(ChronoUnit.MILLIS);
    }
}
