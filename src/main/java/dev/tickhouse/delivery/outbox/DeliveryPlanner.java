package dev.tickhouse.delivery.outbox;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.User;
import dev.tickhouse.access.Users;
import dev.tickhouse.db.stream.StreamEntry;
import dev.tickhouse.delivery.AddressBook;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.delivery.TelegramAddress;
import dev.tickhouse.delivery.telegram.TelegramChats;
import dev.tickhouse.delivery.webhook.OrgWebhooks;
import dev.tickhouse.event.Event;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.ReplyTo;
import dev.tickhouse.task.Target;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskOptions;
import dev.tickhouse.task.service.TaskQueries;
import dev.tickhouse.task.store.TaskStore;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides which deliveries an event gives on a channel. */
record DeliveryPlanner(
        AddressBook book,
        TelegramChats chats,
        TaskStore tasks,
        TaskQueries queries,
        String baseUrl,
        InstantSource clock) {
    private static final Logger LOG = LoggerFactory.getLogger(DeliveryPlanner.class);
    private static final int OFFSET_BITS = 24;

    /** An org's webhook has this many queues, each with a sender of its own. An owner's deliveries are all in one. */
    private static final int ORG_QUEUES = 16;

    /** The events that may concern a channel, as a condition for the database. Most never leave it. */
    static String filter(Target.ChannelType channel) {
        String results = channel == Target.ChannelType.TELEGRAM
                ? "NOT has(tags, '" + Event.DIRECT + "')"
                : "source != '" + Event.EXECUTOR + "'";
        return "(has(tags, '%s') OR event_type IN ('%s', '%s') OR (event_type = '%s' AND %s))"
                .formatted(Text.wire(channel), Event.WARNING, Event.BROKEN, Event.NOTIFICATION, results);
    }

    List<Delivery> plan(Target.ChannelType channel, StreamEntry<Event> entry) {
        Event event = entry.row();
        if (!isNotice(event) && reachesNobody(event)) {
            return List.of();
        }
        ObjectNode fields = event.fields();
        Optional<Task> task = task(event, fields);
        Map<String, String> owners = new LinkedHashMap<>();
        addresses(channel, event, fields, task).forEach(address -> owners.put(address, event.owner()));
        if (isNotice(event)) {
            resolve(channel, "", book.settings().curator()).forEach(address -> owners.put(address, ""));
        }
        if (owners.isEmpty()) {
            return List.of();
        }
        Delivery.Subject subject = subject(event, fields, task);
        return owners.entrySet().stream()
                .map(to -> delivery(entry, new Target(channel, to.getKey()), to.getValue(), subject))
                .toList();
    }

    /** The deliveries to the webhooks of the owners' orgs. An operator's events go to none. */
    List<Delivery> planForOrgs(List<StreamEntry<Event>> entries, OrgWebhooks hooks) {
        record Wanted(StreamEntry<Event> entry, ObjectNode fields, Target target) {}
        List<Wanted> wanted = entries.stream()
                .flatMap(entry -> book
                        .users()
                        .find(entry.row().owner())
                        .filter(user -> user.role() != Role.OPERATOR)
                        .flatMap(user -> hooks.loaded(user.org()))
                        .filter(hook -> entry.cursor().isAfter(hook.since()))
                        .map(hook -> Target.ofOrg(
                                hook.org(), Math.floorMod(entry.row().owner().hashCode(), ORG_QUEUES)))
                        .map(target -> new Wanted(entry, entry.row().fields(), target))
                        .stream())
                .toList();
        Map<String, Task> found = tasks.getAll(wanted.stream()
                .map(each -> each.fields().path("task_id").asText(""))
                .filter(id -> !id.isEmpty())
                .distinct()
                .toList());
        return wanted.stream()
                .map(each -> {
                    Event event = each.entry().row();
                    Optional<Task> task = Optional.ofNullable(
                                    found.get(each.fields().path("task_id").asText("")))
                            .filter(named -> named.owner().equals(event.owner()));
                    return delivery(each.entry(), each.target(), event.owner(), subject(event, each.fields(), task));
                })
                .toList();
    }

    private Delivery delivery(StreamEntry<Event> entry, Target target, String owner, Delivery.Subject subject) {
        Event event = entry.row();
        Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
        Instant at = Collections.max(List.of(event.timestamp(), Instant.EPOCH));
        return new Delivery(
                Ulid.derive(at, event.id() + "/" + target.type() + "/" + target.address()),
                target,
                owner,
                book.users().find(owner).map(User::org).orElse(""),
                subject,
                (entry.cursor().block() << OFFSET_BITS) + entry.cursor().offset(),
                now,
                Delivery.State.fresh(now));
    }

    /** Spares the results of users without a chat from being read at all. */
    private boolean reachesNobody(Event event) {
        boolean result = event.source().equals(Event.EXECUTOR) && event.tags().equals(Event.BROADCAST);
        return (result ? chats.active(event.owner()) : book.people(event.owner())).isEmpty();
    }

    private List<String> addresses(Target.ChannelType channel, Event event, ObjectNode fields, Optional<Task> task) {
        TaskOptions options = task.map(found -> found.spec().options()).orElse(TaskOptions.DEFAULT);
        String owner = event.owner();
        Target own = new Target(channel, "");
        List<Target> chosen = event.replyTo()
                .map(replyTo ->
                        ReplyTo.telegramChat(replyTo)
                                .map(chat -> new Target(Target.ChannelType.TELEGRAM, chat))
                                .stream()
                                .toList())
                .orElse(List.of(own));
        return switch (event.type()) {
            case Event.REPORT -> task.isEmpty() ? List.of() : resolve(channel, owner, options.reportTargets());
            case Event.WARNING, Event.BROKEN, Event.RESPONSE -> resolve(channel, owner, chosen);
            case Event.NOTIFICATION -> {
                if (!event.source().equals(Event.EXECUTOR)) {
                    yield resolve(
                            channel,
                            owner,
                            Stream.of(chosen, options.targets(), listed(event, fields))
                                    .flatMap(List::stream)
                                    .toList());
                }
                // A chat that gets the run's report has the result in that.
                List<String> reported = options.outputMode() == TaskOptions.OutputMode.NOTIFY_ALWAYS
                        ? resolve(channel, owner, options.reportTargets())
                        : List.of();
                yield resolve(channel, owner, chosen).stream()
                        .filter(address -> !reported.contains(address))
                        .toList();
            }
            default -> List.of();
        };
    }

    private List<String> resolve(Target.ChannelType channel, String owner, List<Target> targets) {
        return targets.stream()
                .filter(target -> target.type() == channel)
                .flatMap(target ->
                        target.address().isEmpty() ? own(channel, owner).stream() : Stream.of(target.address()))
                .map(address -> channel == Target.ChannelType.TELEGRAM
                        ? TelegramAddress.parse(address).toString()
                        : address)
                .toList();
    }

    private List<String> own(Target.ChannelType channel, String owner) {
        return channel == Target.ChannelType.TELEGRAM ? chats.active(owner) : book.addresses(owner, channel);
    }

    /** Another program may name the task in any way, but reaches only a task of the event's owner. */
    private Optional<Task> task(Event event, ObjectNode fields) {
        String name = fields.path("task_name").asText("");
        try {
            return tasks.get(fields.path("task_id").asText(""))
                    .or(() -> book.users()
                            .byName(event.owner().isEmpty() ? Users.OPERATOR : event.owner())
                            .filter(_ -> !name.isBlank() && !fields.has("task_id"))
                            .flatMap(owner -> queries.findLive(owner, Text.abbreviate(name, 256))))
                    .filter(task -> book.people(event.owner()).stream()
                                    .anyMatch(user -> user.name().equals(task.owner()))
                            || task.owner().equals(event.owner()));
        } catch (Refusal ambiguous) {
            return Optional.empty();
        }
    }

    private Delivery.Subject subject(Event event, ObjectNode fields, Optional<Task> task) {
        String runId = fields.path("run_id").asText("");
        String threadId = fields.path("thread_id").asText("");
        String name = task.map(Task::name).orElse(fields.path("task_name").asText(""));
        ObjectNode payload =
                fields.deepCopy().put("timestamp", event.timestamp().toString());
        payload.remove("notification_targets");
        if (!payload.has(Event.METADATA) && !event.source().equals(Event.EXECUTOR)) {
            task.ifPresent(found -> payload.set(
                    Event.METADATA, Json.parse(found.spec().options().metadata())));
        }
        event.addOwner(payload, book.users());
        payload.put(
                "display_name", task.map(found -> found.spec().displayName()).orElse(name));
        if (Ulid.isValid(runId)) {
            payload.put("link", baseUrl + (Ulid.isValid(threadId) ? "/#/threads/" + threadId : "/#/runs/" + runId));
        }
        return new Delivery.Subject(
                event.id(), event.type(), task.map(Task::id).orElse(""), name, runId, Json.text(payload));
    }

    private static List<Target> listed(Event event, ObjectNode fields) {
        try {
            return Target.listIn(Fields.of(fields, "{}"));
        } catch (Refusal wrong) {
            LOG.warn("The targets of the event {} are passed over: {}", Refusal.quote(event.id()), wrong.getMessage());
            return List.of();
        }
    }

    private static boolean isNotice(Event event) {
        return event.type().equals(Event.WARNING) || event.type().equals(Event.BROKEN);
    }
}
